from tests.market.cases import REQUEST, case, hours
from tests.market.rules.table import WHOLE_DAY, Row, not_open

MAKER, TAKER, WIND = case("gen-price-maker"), case("gen-predictable-price-taker"), case("gen-variable-price-taker")
TESTED = case("gen-under-test")
EA2, WD1 = MAKER.on("2027-01-12", "EA2"), case("gate-wd1-evening-window")
MAKER_OF_TESTED = MAKER.set(REQUEST, resource_name="GU_400902")
TESTS_ON_THE_12TH = {"start_date": "2027-01-12", "end_date": "2027-01-12"}
NO_LOAD = '<no_load_cost value="0"/>'
NEEDS_MAKER = (
    'The price_maker_detail element must be present when resource_type is "PRED_PR_MAKER_GEN" or "VAR_PR_MAKER_GEN"'
)
NEEDS_TAKER = (
    'The price_taker_detail element must be present when resource_type is "PRED_PR_TAKER_GEN", '
    '"VAR_PR_TAKER_GEN" or Under Test is true'
)
IN_TAKER = "in price_taker_detail element when resource type is"
SHUT = not_open("2027-01-12")

ROWS = [
    Row("gate-not-open", MAKER.at("2026-12-14T09:59:59Z"), MAKER.at("2026-12-14T10:00:00Z"), SHUT),
    Row("gate-not-open", MAKER.at("2027-01-11T09:30:00Z"), MAKER.at("2027-01-11T09:29:59Z"), SHUT),
    Row("gate-not-open", EA2.at("2027-01-11T11:30:00Z"), EA2.at("2027-01-11T11:29:59Z"), SHUT),
    Row("gate-not-open", WD1.at("2027-01-12T08:00:00Z"), WD1.at("2027-01-12T07:59:59Z"), SHUT),
    Row("unknown-unit", MAKER.set(REQUEST, resource_name="gu_400901"), MAKER, "The resource name gu_400901 is invalid"),
    Row(
        "unit-type",
        WIND.set(REQUEST, resource_name="GU_400906", resource_type="AUTO_PR_TAKER_GEN"),
        WIND,
        "Invalid facility_type AUTO_PR_TAKER_GEN given for facility_name GU_400906, it must be PRED_PR_MAKER_GEN, "
        "PRED_PR_TAKER_GEN, VAR_PR_MAKER_GEN, or VAR_PR_TAKER_GEN",
    ),
    Row(
        "registered-type",
        MAKER.set(REQUEST, resource_type="VAR_PR_MAKER_GEN"),
        MAKER.set(REQUEST, resource_type="VAR_PR_MAKER_GEN", resource_name="GU_400904"),
        "The submitted resource_type value VAR_PR_MAKER_GEN does not match the value PRED_PR_MAKER_GEN registered for "
        "the resource GU_400901",
    ),
    Row("forecast-missing", TAKER.drop("forecast"), WIND, "The forecast element must be present"),
    Row("forecast-missing", TESTED.drop("forecast"), TESTED, "The forecast element must be present"),
    Row(
        "negative-forecast",
        MAKER.set("forecast", minimum_mw=-0.001),
        MAKER.set("forecast", minimum_mw=0, maximum_mw=0),
        f"The minimum_mw value of -0.001 must be greater than 0 {WHOLE_DAY}",
    ),
    Row(
        "maximum-below-minimum",
        MAKER.set("forecast", maximum_mw=179.999),
        MAKER.set("forecast", maximum_mw=180),
        f"The maximum_mw value of 179.999 must be greater than or equal to the minimum_mw value of 180 {WHOLE_DAY}",
    ),
    Row(
        "secondary-fuel",
        case("gen-secondary-fuel").units(secondary_fuel=None),
        MAKER.add(REQUEST, f'<fuel_use {hours("1:1", "24:2")} type="PRIMARY"/>').units(secondary_fuel=None),
    ),
    Row(
        "maker-and-taker",
        case("gen-maker-and-taker"),
        MAKER,
        "Only one price_maker_detail or price_taker_detail elements is allowed per Gen Offer",
    ),
    Row("maker-detail-missing", TESTED.on("2027-01-15"), TESTED.on("2027-01-14"), NEEDS_MAKER),
    *(
        Row("maker-detail-missing", MAKER.drop(part), MAKER, NEEDS_MAKER)
        for part in ("pq_curve", "startup_cost", "no_load_cost")
    ),
    Row("taker-detail-missing", MAKER_OF_TESTED.on("2027-02-01"), MAKER_OF_TESTED.on("2027-01-31"), NEEDS_TAKER),
    Row(
        "taker-detail-missing",
        MAKER.units(under_test=[TESTS_ON_THE_12TH | {"status": "APPROVED"}]),
        MAKER.units(under_test=[TESTS_ON_THE_12TH | {"status": "RECEIVED"}]),
        NEEDS_TAKER,
    ),
    Row(
        "taker-detail-missing",
        case("standing-weekday")
        .on("2027-02-15")
        .units(under_test=[{"start_date": "2027-02-15", "end_date": "2027-02-15", "status": "APPROVED"}]),
        case("standing-all").units(
            under_test=[{"start_date": "2027-02-01", "end_date": "2027-02-28", "status": "APPROVED"}]
        ),
        NEEDS_TAKER,
    ),
    *(
        Row(
            "taker-prices-missing",
            TAKER.drop(part),
            TAKER,
            f"The {part} element must be presented {IN_TAKER} PRED_PR_TAKER_GEN",
        )
        for part in ("pq_curve", "startup_cost", "no_load_cost")
    ),
    Row(
        "taker-prices-not-allowed",
        WIND.add("price_taker_detail", NO_LOAD),
        TESTED.add("price_taker_detail", NO_LOAD),
        f"The no_load_cost element can not be submitted {IN_TAKER} VAR_PR_TAKER_GEN",
    ),
    Row(
        "taker-prices-not-allowed",
        TESTED.add("price_taker_detail", '<startup_cost cold="0"/>'),
        TESTED,
        f"The startup_cost element can not be submitted {IN_TAKER} PRED_PR_MAKER_GEN",
    ),
    Row(
        "start-up-missing",
        MAKER.set("startup_cost", cold=None),
        MAKER.set("startup_cost", hot=None, warm=None),
        "Start-up costs for cold, warm or hot states. At least one and up to three values must be provided",
    ),
    Row(
        "negative-start-up",
        MAKER.set("startup_cost", hot=-0.01),
        MAKER.set("startup_cost", hot=0),
        "The hot value of -0.01 EUR must be greater than or equal to 0 EUR",
    ),
    Row(
        "start-up-order",
        MAKER.set("startup_cost", hot=34000.01),
        MAKER.set("startup_cost", hot=34000),
        "The warm start-up costs must be greater than or equal to hot start-up costs",
    ),
    Row(
        "start-up-order",
        MAKER.set("startup_cost", warm=None, cold=20999.99),
        MAKER.set("startup_cost", warm=None, cold=21000),
        "The cold start-up costs must be greater than or equal to hot start-up costs",
    ),
    Row(
        "negative-cost",
        MAKER.set("no_load_cost", value=-0.01),
        MAKER.set("no_load_cost", value=0),
        "The no_load_cost value of -0.01 EUR must be greater than or equal to 0 EUR",
    ),
    Row(
        "negative-cost",
        TAKER.set("no_load_cost", value=-0.01),
        TAKER.set("no_load_cost", value=0),
        "The no_load_cost value of -0.01 MWh must be greater than or equal to 0 MWh",
    ),
    Row(
        "nomination-missing",
        WIND.drop("nomination_profile"),
        WIND.set("nomination_profile", value=0),
        'The nomination_profile element must be present when resource_type is "PRED_PR_TAKER_GEN", "VAR_PR_TAKER_GEN" '
        "or unit under test",
    ),
    Row(
        "decremental-price-missing",
        WIND.drop("decremental_price"),
        WIND,
        "The decremental_price element must be present when resource_type is PRED_PR_TAKER_GEN, VAR_PR_TAKER_GEN or "
        "unit under test",
    ),
    Row(
        "decremental-price",
        WIND.set("decremental_price", value=-0.01),
        WIND.set("decremental_price", value="-0.00"),
        f"The decremental_price value of -0.01 must be equal to 0 {WHOLE_DAY}",
    ),
]
