"""How far back and ahead the market answers."""

from collections.abc import Iterator

from market.calendar import DAY
from market.documents.queries import DatedQuery, OfferQuery
from market.portfolio import Context
from market.rules.engine import Fault, rule

_DAYS_BACK, _DAYS_AHEAD = 7, 28


@rule("query-date", market="The trading_date {0} is invalid. It must fall within the past {1} days and future {2} days")
def queried_day_is_near(query: DatedQuery, context: Context) -> Iterator[Fault]:
    day, first, last = query.trading_date, context.today - _DAYS_BACK * DAY, context.today + _DAYS_AHEAD * DAY
    if not (isinstance(query, OfferQuery) and query.standing) and not first <= day <= last:
        message = f"The market answers for Trading Days from {first} to {last}, not for {day}."
        yield Fault("trading_date", message, day, _DAYS_BACK, _DAYS_AHEAD)
