from tests.market.cases import REQUEST, asking, case, forecast, hours
from tests.market.rules.table import Row

MAKER, ALL, MONDAY = case("gen-price-maker"), case("standing-all"), case("standing-weekday")
SATURDAY = MONDAY.set("standing", type="SAT")
LONG_DAY = MAKER.on("2027-10-30").at("2027-10-28T12:00:00Z")
SHORT_DAY = MAKER.on("2027-03-27").at("2027-03-25T12:00:00Z").set("forecast", start_hr=3)
WD1 = MAKER.on("2027-01-12", "WD1").at("2027-01-11T12:00:00Z").set("forecast", end_hr=6)
EVENING = WD1.add(REQUEST, forecast("19:1", "24:2"))
LINK_IN_WD1 = case("interconnector").on("2027-01-12", "WD1").at("2027-01-11T12:00:00Z")
EVENING_CAPACITY = (
    f"<interconnector_capacity {hours('19:1', '24:2')} "
    'maximum_import_capacity_mw="100" maximum_export_capacity_mw="-80"/>'
)
QUERY = asking("query", f'<sem_gen_offer {hours("7:1", "7:2")} standing_flag="false" version_no="1.0"/>')
STANDING_QUERY = QUERY.set(REQUEST, standing_flag="true").add(REQUEST, '<standing type="ALL"/>')
COVER = "in forecast element, submission must cover the entire Trading Window from"
STANDING = (
    "in forecast element. In standing bid submission: the hours must be from 1 to 25 with day type as ALL, the hour 25 "
    "is optional in other day types. The submission must cover the entire Trading Day"
)
DIFFER = "The following Hours and Intervals did not match between the forecast element and the fuel_use element:"


def fuel(first: str, last: str) -> str:
    return f'<fuel_use {hours(first, last)} type="PRIMARY"/>'


def too_far(day: str) -> str:
    return f"The trading_date {day} is invalid. It must fall within the past 7 days and future 28 days"


ROWS = [
    Row(
        "hours-backwards",
        MAKER.set("forecast", start_hr=7, end_hr=6),
        MAKER.set("forecast", end_hr=23).add(REQUEST, forecast("24:1", "24:2")),
        "The start_hr of 7 must be less than or equal to the end_hr of 6 in forecast element",
    ),
    Row(
        "hours-backwards",
        QUERY.set(REQUEST, end_hr=6),
        QUERY,
        "The start_hr of 7 must be less than or equal to the end_hr of 6 in sem_gen_offer element",
    ),
    Row(
        "intervals-backwards",
        MAKER.add(REQUEST, forecast("24:2", "24:1")),
        MAKER.set("forecast", end_hr=23, end_int=1).add(REQUEST, forecast("23:2", "24:1") + forecast("24:2", "24:2")),
        "The start_int of 2 must be less than or equal to the end_int of 1 in forecast element",
    ),
    Row(
        "missing-period",
        MAKER.set("forecast", end_int=1),
        MAKER,
        f"Missing hour 24 and interval 2 {COVER} start_hr 7, start_int 1 to end_hr 6, end_int 2",
    ),
    Row(
        "missing-period",
        LONG_DAY.set("forecast", end_hr=25, end_int=1),
        LONG_DAY.set("forecast", end_hr=25),
        f"Missing hour 25 and interval 2 {COVER} start_hr 7, start_int 1 to end_hr 6, end_int 2",
    ),
    Row(
        "missing-period",
        WD1.add(REQUEST, forecast("19:2", "24:2")),
        EVENING,
        f"Missing hour 19 and interval 1 {COVER} start_hr 19, start_int 1 to end_hr 6, end_int 2",
    ),
    Row(
        "missing-standing-period", ALL.set("forecast", end_hr=24), MONDAY, f"Missing hour 25 and interval 1 {STANDING}"
    ),
    Row(
        "missing-standing-period",
        MONDAY.set("forecast", end_hr=25, end_int=1),
        MONDAY.set("forecast", end_hr=25),
        f"Missing hour 25 and interval 2 {STANDING}",
    ),
    Row(
        "missing-standing-period",
        MONDAY.set("forecast", start_int=2),
        MONDAY,
        f"Missing hour 1 and interval 1 {STANDING}",
    ),
    Row("no-hour-25", SATURDAY, SATURDAY.set("forecast", end_hr=25)),
    Row("no-hour-25", SATURDAY, MONDAY.set("standing", type="SUN")),
    Row(
        "outside-window",
        WD1.add(REQUEST, forecast("18:2", "24:2")),
        EVENING,
        "The hour 18 and interval 2 in forecast element will not be utilized because they are outside the relevant "
        "Trading Window from start_hr 19, start_int 1 to end_hr 6, and end_int 2.",
    ),
    Row(
        "no-such-period",
        MAKER.set("forecast", end_hr=25, end_int=1),
        LONG_DAY.set("forecast", end_hr=25),
        "Could not submit hour 25 and interval 1 in forecast element for normal day 2027-01-12",
    ),
    Row(
        "no-such-period",
        SHORT_DAY.add(REQUEST, forecast("1:1", "2:1")),
        SHORT_DAY.add(REQUEST, forecast("1:1", "1:2")),
        "Could not submit hour 2 and interval 1 in forecast element for short day 2027-03-27",
    ),
    Row(
        "no-such-period",
        case("sra").set("reallocation_detail", start_hr=25, end_hr=25),
        case("sra").set("reallocation_detail", start_hr=25, end_hr=25).on("2027-10-30").at("2027-10-28T12:00:00Z"),
        "Could not submit hour 25 and interval 2 in reallocation_detail element for normal day 2027-01-12",
    ),
    Row(
        "overlapping-periods",
        MAKER.add(REQUEST, forecast("24:2", "24:2")),
        MAKER.set("forecast", end_int=1).add(REQUEST, forecast("24:2", "24:2")),
        "The hours and intervals are overlapping for forecast in following 24:2",
    ),
    Row(
        "periods-differ",
        MONDAY.add(REQUEST, fuel("1:1", "25:2")),
        MONDAY.add(REQUEST, fuel("1:1", "24:2")),
        f"{DIFFER} 25:1, 25:2",
    ),
    Row(
        "periods-differ",
        EVENING.add(REQUEST, fuel("1:1", "7:1") + fuel("19:1", "24:2")),
        LINK_IN_WD1.set("interconnector_capacity", end_hr=6).add(REQUEST, EVENING_CAPACITY),
        f"{DIFFER} 7:1",
    ),
    Row("query-date", QUERY.on("2027-01-03"), QUERY.on("2027-01-04"), too_far("2027-01-03")),
    Row("query-date", QUERY.on("2027-02-09"), QUERY.on("2027-02-08"), too_far("2027-02-09")),
    Row("query-date", QUERY.on("2027-02-09"), STANDING_QUERY.on("2027-02-09"), too_far("2027-02-09")),
    *(
        Row(
            "query-hour",
            QUERY.set(REQUEST, end_hr=25),
            query.set(REQUEST, end_hr=25),
            "Could not submit hour 25 and interval 2 in sem_gen_offer element for normal day 2027-01-12",
        )
        for query in (QUERY.on("2027-10-30").at("2027-10-28T12:00:00Z"), STANDING_QUERY)
    ),
]
