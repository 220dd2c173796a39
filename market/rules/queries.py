"""What a query can ask about."""

from collections.abc import Iterator

from market.calendar import DAY, Period, period_starts
from market.documents.queries import DatedQuery, OfferQuery, PeriodQuery, UnderTestQuery
from market.portfolio import Context
from market.rules.engine import Fault, rule
from market.rules.wording import NO_SUCH_PERIOD, kind_of_day
from market.vocabulary import OperatorStatus

_DAYS_BACK, DAYS_AHEAD = 7, 28


def _is_standing(query: DatedQuery) -> bool:
    return isinstance(query, OfferQuery) and query.standing is not None


@rule("query-date", market="The trading_date {0} is invalid. It must fall within the past {1} days and future {2} days")
def queried_day_is_near(query: DatedQuery, context: Context) -> Iterator[Fault]:
    day, first, last = query.trading_date, context.today - _DAYS_BACK * DAY, context.today + DAYS_AHEAD * DAY
    if not _is_standing(query) and not first <= day <= last:
        message = f"The market answers for Trading Days from {first} to {last}, not for {day}."
        yield Fault("trading_date", message, day, _DAYS_BACK, DAYS_AHEAD)


@rule("query-hour", market=NO_SUCH_PERIOD)
def queried_hours_exist_on_the_day(query: PeriodQuery) -> Iterator[Fault]:
    day = query.trading_date
    for field, hour, interval in (
        ("start_hr", query.start_hr, query.start_int),
        ("end_hr", query.end_hr, query.end_int),
    ):
        if hour and not _is_standing(query) and (period := Period(hour, interval or 1)) not in period_starts(day):
            message = f"{day} is a {kind_of_day(day)}, and has no hour {hour}."
            yield Fault(field, message, *period, query.element, kind_of_day(day), day)


@rule("query-status")
def cancelled_tests_are_not_asked_for(query: UnderTestQuery) -> Iterator[Fault]:
    if query.status not in (None, OperatorStatus.RECEIVED, OperatorStatus.APPROVED, OperatorStatus.DENIED):
        yield Fault("status", "Ask for RECEIVED, APPROVED or DENIED, or leave the status out to get every test.")
