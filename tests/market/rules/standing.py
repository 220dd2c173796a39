from tests.market.cases import case
from tests.market.rules.table import Row

ALL, MONDAY = case("standing-all"), case("standing-weekday").on("2027-02-15")
FIRST_ALL = ALL.units(standing=[])
CONFLICT = "Submitted Standing Data with type {} conflicts with existing Standing Data with type {} for trading_date {}"


def held(day_type: str, day: str) -> list[dict[str, str]]:
    return [{"day_type": day_type, "trading_date": day}]


def must_equal(given: str, first: str) -> str:
    return (
        f"Invalid trading_date {given}. The trading_date must be equal to {first} for an existing standing bid with "
        "day type as ALL. Please contact a Market Operator for clarification and assistance"
    )


TOO_EARLY = "Invalid trading_date 2027-02-08. The trading_date must be greater than or equal to 2027-02-09 for"

ROWS = [
    Row(
        "standing-too-early",
        MONDAY.on("2027-02-08"),
        MONDAY.on("2027-02-09"),
        f"{TOO_EARLY} standing bid with day type as MON",
    ),
    Row(
        "new-all-too-early",
        FIRST_ALL.on("2027-02-08"),
        FIRST_ALL,
        f"{TOO_EARLY} an new standing bid with day type as ALL",
    ),
    Row("all-update-date", ALL.on("2027-02-10"), FIRST_ALL.on("2027-02-10"), must_equal("2027-02-10", "2027-02-09")),
    Row(
        "all-update-date",
        ALL.at("2027-01-11T10:00:00Z"),
        ALL.at("2027-01-11T09:59:59Z"),
        must_equal("2027-02-09", "2027-02-10"),
    ),
    Row(
        "standing-conflict",
        MONDAY.units(standing=held("ALL", "2027-02-15")),
        MONDAY.units(standing=held("ALL", "2027-02-14")),
        CONFLICT.format("MON", "ALL", "2027-02-15"),
    ),
    Row(
        "standing-conflict",
        ALL.units(standing=held("TUE", "2027-02-09")),
        ALL.units(standing=held("ALL", "2027-02-09")),
        CONFLICT.format("ALL", "TUE", "2027-02-09"),
    ),
    Row(
        "expiry-on-all",
        ALL.set("standing", expiry_date="2027-06-30"),
        ALL,
        "The expiry_date attribute must not present when day type is ALL",
    ),
    Row(
        "expiry-past",
        MONDAY.set("standing", expiry_date="2027-01-11"),
        MONDAY.on("2027-02-09").set("standing", expiry_date="2027-02-09"),
        "The expiry_date 2027-01-11 must be in the future",
    ),
    Row(
        "expiry-before-start",
        MONDAY.set("standing", expiry_date="2027-02-14"),
        MONDAY.set("standing", expiry_date="2027-02-15"),
        "The expiry_date 2027-02-14 must be greater than or equal to trading_date 2027-02-15",
    ),
]
