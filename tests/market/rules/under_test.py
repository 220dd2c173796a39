from tests.market.cases import REQUEST, Case, asking, case
from tests.market.rules.table import Row

CANCEL = asking(
    "cancel", '<sem_unit_under_test resource_name="GU_400902" start_date="2027-02-01" end_date="2027-02-03"/>'
)
QUERY = asking("query", '<sem_unit_under_test resource_name="GU_400902"/>')
OVERLAP = "The start date and end date given must not overlap with existing submissions."


def running(start: str, end: str) -> Case:
    return case("under-test").set(REQUEST, start_date=f"2027-{start}", end_date=f"2027-{end}")


def holding(request: Case, *statuses: str) -> Case:
    return request.units(
        under_test=[{"start_date": "2027-02-01", "end_date": "2027-02-03", "status": each} for each in statuses]
    )


ROWS = [
    Row(
        "test-dates-backwards",
        running("01-25", "01-24"),
        running("01-25", "01-25"),
        "The start date must be less than or equal to end date",
    ),
    Row(
        "test-too-soon",
        running("01-12", "01-25"),
        running("01-13", "01-25"),
        "The start date for a new submission must be in future i.e. (Today + 2 or more days)",
    ),
    Row("test-short-notice", running("01-17", "01-25"), running("01-18", "01-18")),
    Row(
        "test-overlap",
        holding(running("02-03", "02-05"), "APPROVED"),
        holding(running("02-04", "02-05"), "APPROVED"),
        OVERLAP,
    ),
    Row(
        "test-overlap",
        holding(running("01-25", "02-01"), "RECEIVED"),
        holding(running("01-25", "02-01"), "DENIED", "CANCELLED"),
        OVERLAP,
    ),
    Row(
        "test-overlap",
        running("01-25", "01-27").then(running("01-27", "01-28")),
        running("01-25", "01-27").then(running("01-28", "01-28")),
        OVERLAP,
    ),
    Row(
        "no-such-test",
        CANCEL.set(REQUEST, end_date="2027-02-02"),
        CANCEL,
        "The start date and end date combination must match with an existing record to cancel.",
    ),
    Row(
        "test-already-cancelled",
        holding(CANCEL, "CANCELLED"),
        holding(CANCEL, "CANCELLED", "APPROVED"),
        "Cannot cancel an already cancelled record.",
    ),
    Row("test-not-approved", holding(CANCEL, "RECEIVED"), holding(CANCEL, "DENIED", "APPROVED")),
    Row(
        "test-nearly-over",
        CANCEL.at("2027-02-02T00:00:00Z"),
        CANCEL.at("2027-02-01T23:59:59Z"),
        "The end date for an existing submission must be at least (Today + 2 or more days)",
    ),
    Row("query-status", QUERY.set(REQUEST, status="CANCELLED"), QUERY.set(REQUEST, status="DENIED")),
]
