from tests.market.cases import HEADER, REQUEST, asking, case
from tests.market.registrations import registering
from tests.market.rules.table import Row

MAKER, DEMAND, LINK = case("gen-price-maker"), case("demand-price-maker"), case("interconnector")
SRA, VTOD, ALL = case("sra"), case("vtod-demand"), case("standing-all")
WITH_A_CLERK = MAKER.portfolio(users_without_trading=["CLERK01"])
IDENTIFIER, STANDING = '<identifier external_id="A1"/>', '<standing type="ALL"/>'
OFFER_QUERY = asking("query", '<sem_gen_offer standing_flag="false" version_no="1.0"/>')
SET_QUERY = asking("query", '<sem_gen_technical_offer status="APPROVED" version_no="1.0"/>').set(
    HEADER, trading_date=None, date="2027-01-11", date_type="SUBMISSION"
)
NO_ACCESS = "does not have system access privileges to participate in Market Trading for trading_date 2027-01-12."

ROWS = [
    Row(
        "unknown-user",
        MAKER.set(HEADER, user_name="TRADER02"),
        MAKER.set(HEADER, user_name="TRADER02").portfolio(users=["TRADER02"]),
        "Invalid combination of participant_name PT_400900 and user_name TRADER02 for trading_date 2027-01-12",
    ),
    Row(
        "no-trading-privileges",
        WITH_A_CLERK.set(HEADER, user_name="CLERK01"),
        WITH_A_CLERK,
        f"The user_name CLERK01 for participant_name PT_400900 {NO_ACCESS}",
    ),
    Row(
        "no-trading-privileges",
        MAKER.set(HEADER, participant_name="PT_400901"),
        MAKER,
        f"The user_name TRADER01 for participant_name PT_400901 {NO_ACCESS}",
    ),
    Row(
        "no-trading-privileges",
        WITH_A_CLERK.set(HEADER, user_name="CLERK01"),
        registering().portfolio(users_without_trading=["CLERK01"]).set(HEADER, user_name="CLERK01"),
        f"The user_name CLERK01 for participant_name PT_400900 {NO_ACCESS}",
    ),
    Row("empty-transaction", MAKER.drop(REQUEST), MAKER),
    Row("header-date", MAKER.set(HEADER, trading_date=None), MAKER.set(HEADER, gate_window=None)),
    Row("header-date", VTOD.set(HEADER, date_type=None), VTOD.set(HEADER, gate_window="EA")),
    Row("header-date", DEMAND.then(VTOD), case("vtod-every-element").then(VTOD)),
    Row("element-order", DEMAND.then(MAKER), MAKER.then(DEMAND).then(case("choice")).then(SRA).then(LINK)),
    Row("version", MAKER.set(REQUEST, version_no=None), case("under-test")),
    Row("identifier-in-query", OFFER_QUERY.add(REQUEST, IDENTIFIER), SET_QUERY.add(REQUEST, IDENTIFIER)),
    Row(
        "standing-element-missing",
        ALL.drop("standing"),
        ALL,
        "Standing Element must be present when standing_flag is set to true",
    ),
    Row(
        "standing-flag-missing",
        ALL.set(REQUEST, standing_flag="false"),
        ALL.set(REQUEST, standing_flag=1),
        "The standing_flag must be set to true when Standing Element is present",
    ),
    Row(
        "standing-flag-not-allowed",
        LINK.set(REQUEST, standing_flag="true"),
        LINK.set(REQUEST, standing_flag="false"),
        "Could not submit a standing bid for Interconnector Offer.",
    ),
    Row(
        "standing-flag-not-allowed",
        SRA.set(REQUEST, standing_flag="true"),
        SRA.set(REQUEST, standing_flag=None),
        "Could not submit a standing bid for settlement reallocation.",
    ),
    Row(
        "standing-element-not-allowed",
        LINK.add(REQUEST, STANDING),
        LINK,
        "The Standing Element could not be presented in Interconnector Offer submit",
    ),
    Row(
        "standing-element-not-allowed",
        SRA.add(REQUEST, STANDING),
        SRA,
        "The Standing Element could not be presented in settlement reallocation submit",
    ),
]
