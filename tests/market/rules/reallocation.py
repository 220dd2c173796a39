from tests.market.cases import REQUEST, asking, case, hours
from tests.market.rules.table import Row, not_open

SRA = case("sra")
CAPACITY = SRA.set(REQUEST, reallocation_type="CAPACITY_PAYMENTS")
DETAIL = "reallocation_detail"
AGREEMENT = 'sem_settlement_reallocation credited_participant_name="PT_400901" reallocation_type="ENERGY_PAYMENT"'
QUERY = asking("query", f'<{AGREEMENT} {hours("1:1", "1:1")} standing_flag="false" version_no="1.0"/>')
CANCEL = asking("cancel", f'<{AGREEMENT} agreement_name="HEDGE_A"/>')
FULL_DAY = SRA.on("2027-01-13")
TEN_LODGED = FULL_DAY.context.portfolio.reallocations
# The May holiday, on the 3rd, is in the count of Working Days after Saturday the 1st.
AROUND_A_HOLIDAY = SRA.on("2027-04-27")


def out_of_range(day: str, first: str, last: str) -> str:
    return (
        f"Invalid trading_date {day}. The trading_date must be between {first} and {last} for Settlement Reallocation "
        "Submission."
    )


ROWS = [
    Row(
        "reallocation-date",
        SRA.on("2027-02-10"),
        SRA.on("2027-02-09"),
        out_of_range("2027-02-10", "2026-12-02", "2027-02-09"),
    ),
    Row(
        "reallocation-date",
        CAPACITY.on("2026-12-01"),
        CAPACITY.on("2026-12-01").at("2027-01-07T09:59:59Z"),
        out_of_range("2026-12-01", "2026-12-02", "2027-02-09"),
    ),
    Row(
        "reallocation-not-open", SRA.at("2026-12-14T05:59:59Z"), SRA.at("2026-12-14T06:00:00Z"), not_open("2027-01-12")
    ),
    Row(
        "reallocation-not-open", SRA.at("2027-01-21T10:00:00Z"), SRA.at("2027-01-21T09:59:59Z"), not_open("2027-01-12")
    ),
    Row(
        "reallocation-not-open",
        CAPACITY.at("2027-02-05T10:00:00Z"),
        CAPACITY.at("2027-02-05T09:59:59Z"),
        not_open("2027-01-12"),
    ),
    Row(
        "reallocation-not-open",
        AROUND_A_HOLIDAY.at("2027-05-07T09:00:00Z"),
        AROUND_A_HOLIDAY.at("2027-05-07T08:59:59Z"),
        not_open("2027-04-27"),
    ),
    Row(
        "unknown-counterparty",
        SRA.set(REQUEST, credited_participant_name="PT_400903"),
        SRA.set(REQUEST, credited_participant_name="PT_400902"),
        "Invalid participant_name PT_400903 in sem_settlement_reallocation element",
    ),
    Row(
        "reallocation-to-self",
        SRA.set(REQUEST, credited_participant_name="PT_400900"),
        SRA,
        "The participant_name PT_400900 in sem_settlement_reallocation element can not be the same as the "
        "participant_name in market_submit element",
    ),
    Row(
        "reallocation-hours",
        SRA.set(DETAIL, end_hr=19),
        SRA,
        "The start_hr of 18 must be equal to the end_hr of 19 in reallocation_detail element",
    ),
    Row(
        "reallocation-hours",
        QUERY.set(REQUEST, end_hr=2),
        QUERY.set(REQUEST, end_hr=None),
        "The start_hour of 1 must be equal to the end_hour of 2 in sem_settlement_reallocation query element",
    ),
    Row(
        "reallocation-intervals",
        SRA.set(DETAIL, start_int=1),
        SRA,
        "The start_int of 1 must be equal to the end_int of 2 in reallocation_detail element",
    ),
    Row(
        "reallocation-intervals",
        QUERY.set(REQUEST, start_int=2),
        QUERY.set(REQUEST, end_int=None),
        "The start_int of 2 must be equal to the end_int of 1 in sem_settlement_reallocation query element",
    ),
    Row(
        "reallocation-value",
        SRA.set(DETAIL, monetary_value=0),
        SRA.set(DETAIL, monetary_value=0.01),
        "The monetary_value value of 0 must be greater than 0 from start_hr 18, start_int 2 to end_hr 18, end_int 2",
    ),
    Row(
        "reallocation-duplicate",
        SRA.set(DETAIL, agreement_name="HEDGE_A"),
        CAPACITY.set(DETAIL, agreement_name="HEDGE_A"),
        "An identical SRA already exists for Participant PT_400900, Credit Participant PT_400901, Trading Day "
        "2027-01-12, Type ENERGY_PAYMENT and Agreement Name HEDGE_A. Please modify SRA and re-submit",
    ),
    Row("reallocation-limit", FULL_DAY, FULL_DAY.portfolio(reallocations=TEN_LODGED[:-1])),
    Row("reallocation-limit", FULL_DAY.set(REQUEST, credited_participant_name="PT_400902"), CAPACITY.on("2027-01-13")),
    Row("no-such-reallocation", CANCEL.on("2027-01-13"), CANCEL),
    Row(
        "one-reallocation",
        SRA.then(CAPACITY),
        case("gen-price-maker").then(SRA),
        "Only one sem_settlement_reallocation element is allowed per submission",
    ),
]
