"""Phrases that several rules share."""

from collections.abc import Sequence
from datetime import date, datetime

from market.calendar import Period, local_text, period_starts
from market.gates import Window


def in_range(first: int) -> str:
    """How the market's messages name a range, from placeholder `first` on."""
    return f"from start_hr {{{first}}}, start_int {{{first + 1}}} to end_hr {{{first + 2}}}, end_int {{{first + 3}}}"


def span(periods: Sequence[Period]) -> str:
    first, last = periods[0], periods[-1]
    return (
        f"{first.clock} (period {first})"
        if first == last
        else f"{first.clock} to {last.ends:%H:%M} (periods {first} to {last})"
    )


def one_of(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])}, or {names[-1]}"


def why_shut(window: Window, now: datetime) -> str:
    return f"opens at {local_text(window.opens)}" if now < window.opens else f"closed at {local_text(window.closes)}"


def kind_of_day(day: date) -> str:
    return {46: "short day", 48: "normal day", 50: "long day"}[len(period_starts(day))]


NO_SUCH_PERIOD = "Could not submit hour {0} and interval {1} in {2} element for {3} {4}"
WINDOW_NOT_OPEN = "Market Window for normal bid is not open for trading_date {0} and application_type {1}"
