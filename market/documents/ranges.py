"""Values that vary by half hour, and the hour ranges that carry them."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, Any, TypeVar

from pydantic import Field

from market.calendar import ALL_PERIODS, Period
from market.documents.base import Element
from market.values import Hour, Interval

RANGE_FIELDS = frozenset({"start_hr", "start_int", "end_hr", "end_int"})
_IN_NUMBER_ORDER = tuple(sorted(ALL_PERIODS))
_POSITION = {period: position for position, period in enumerate(_IN_NUMBER_ORDER)}


class Ranged(Element):
    """Ranges run in number order, not time order: a normal day is 1:1 to 24:2."""

    start_hr: Hour
    start_int: Interval
    end_hr: Hour
    end_int: Interval

    @property
    def periods(self) -> tuple[Period, ...]:
        return _IN_NUMBER_ORDER[2 * self.start_hr + self.start_int - 3 : 2 * self.end_hr + self.end_int - 2]

    @property
    def bounds(self) -> tuple[int, int, int, int]:
        return self.start_hr, self.start_int, self.end_hr, self.end_int


R = TypeVar("R", bound=Ranged)
V = TypeVar("V")
Ranges = Annotated[tuple[R, ...], Field(max_length=100)]


def by_period(ranges: Iterable[R]) -> dict[Period, R]:
    return {period: item for item in ranges for period in item.periods}


def spread(ranges: Iterable[Ranged]) -> dict[Period, dict[str, Any]]:
    """Each period's values as JSON."""
    return {
        period: values
        for item in ranges
        for values in [{name: value for name, value in item.as_json().items() if name not in RANGE_FIELDS}]
        for period in item.periods
    }


def gather(values: Mapping[Period, Mapping[str, Any]]) -> list[dict[str, Any]]:
    """The fewest ranges that say the same as `values`; the reverse of `spread`."""
    return [{**range_of(run[0], run[-1]), **values[run[0]]} for run in runs(values)]


def range_of(first: Period, last: Period) -> dict[str, int]:
    return {"start_hr": first.hour, "start_int": first.interval, "end_hr": last.hour, "end_int": last.interval}


def runs(values: Mapping[Period, V]) -> Iterator[list[Period]]:
    """Periods that follow each other in number and hold equal values."""
    run: list[Period] = []
    for period in sorted(values):
        if run and (_POSITION[period] != _POSITION[run[-1]] + 1 or values[period] != values[run[-1]]):
            yield run
            run = []
        run.append(period)
    if run:
        yield run
