"""The dates of a standing offer."""

from collections.abc import Iterator
from datetime import date

from market.documents.offers import Standing, StandingOffer
from market.portfolio import Context, Unit
from market.rules.engine import Fault, rule
from market.vocabulary import DayType


def _dates(offer: StandingOffer, context: Context) -> tuple[date, date]:
    """The date that the offer carries, and the first that it could."""
    return offer.starts(context.now, context.timetable), context.timetable.first_standing_date(context.now)


def _too_early(given: date, first: date, *values: object) -> Fault:
    message = f"EA has already opened for {given}, so a standing offer can start on {first} at the earliest."
    return Fault("trading_date", message, given, first, *values)


def _has_all_offer(unit: Unit) -> bool:
    return any(held.day_type is DayType.ALL for held in unit.standing)


@rule(
    "standing-too-early",
    market="Invalid trading_date {0}. The trading_date must be greater than or equal to {1} for standing bid with day "
    "type as {2}",
)
def weekday_offer_starts_after_the_open_days(offer: StandingOffer, context: Context) -> Iterator[Fault]:
    given, first = _dates(offer, context)
    if not offer.is_for_all_days and given < first:
        yield _too_early(given, first, offer.standing.type)


@rule(
    "new-all-too-early",
    market="Invalid trading_date {0}. The trading_date must be greater than or equal to {1} for an new standing bid "
    "with day type as ALL",
)
def first_all_offer_starts_after_the_open_days(offer: StandingOffer, unit: Unit, context: Context) -> Iterator[Fault]:
    given, first = _dates(offer, context)
    if offer.is_for_all_days and not _has_all_offer(unit) and given < first:
        yield _too_early(given, first)


@rule(
    "all-update-date",
    market="Invalid trading_date {0}. The trading_date must be equal to {1} for an existing standing bid with day type "
    "as ALL. Please contact a Market Operator for clarification and assistance",
)
def all_offer_is_updated_from_the_first_date(offer: StandingOffer, unit: Unit, context: Context) -> Iterator[Fault]:
    given, first = _dates(offer, context)
    if offer.is_for_all_days and _has_all_offer(unit) and given != first:
        message = f"An update to the ALL offer starts on {first}, the first day that is not open, and not on {given}."
        yield Fault("trading_date", message, given, first)


@rule(
    "standing-conflict",
    market="Submitted Standing Data with type {0} conflicts with existing Standing Data with type {1} for "
    "trading_date {2}",
)
def all_and_weekday_offers_start_on_different_days(offer: StandingOffer, unit: Unit) -> Iterator[Fault]:
    for held in unit.standing:
        if held.trading_date == offer.trading_date and (held.day_type is DayType.ALL) != offer.is_for_all_days:
            message = f"The {held.day_type} offer also starts on {held.trading_date}, and the two cannot share a date."
            yield Fault("trading_date", message, offer.standing.type, held.day_type, held.trading_date)


@rule("expiry-on-all", market="The expiry_date attribute must not present when day type is ALL")
def all_offer_never_expires(standing: Standing) -> Iterator[Fault]:
    if standing.expiry_date and standing.type is DayType.ALL:
        yield Fault("expiry_date", "An ALL offer cannot expire: the market always needs a default.")


@rule("expiry-past", market="The expiry_date {0} must be in the future")
def expiry_is_in_the_future(standing: Standing, context: Context) -> Iterator[Fault]:
    if (expiry := standing.expiry_date) and expiry <= context.today:
        yield Fault("expiry_date", f"The expiry date ({expiry}) must be after today.", expiry)


@rule("expiry-before-start", market="The expiry_date {0} must be greater than or equal to trading_date {1}")
def offer_starts_before_it_expires(standing: Standing, offer: StandingOffer, context: Context) -> Iterator[Fault]:
    starts, _ = _dates(offer, context)
    if (expiry := standing.expiry_date) and expiry < starts:
        yield Fault("expiry_date", f"The offer starts on {starts}, so it cannot expire on {expiry}.", expiry, starts)
