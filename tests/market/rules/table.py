from dataclasses import dataclass

from tests.market.cases import Case


@dataclass(frozen=True)
class Row:
    """A case that trips a rule, the nearest case that is valid without tripping it, and the market's message."""

    code: str
    trips: Case
    boundary: Case
    says: str | None = None


WHOLE_DAY = "from start_hr 1, start_int 1 to end_hr 24, end_int 2"


def not_open(day: str) -> str:
    return f"Market Window for normal bid is not open for trading_date {day} and application_type DAM"
