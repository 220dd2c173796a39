"""Turns standing data into a Trading Day's offer."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, TypeVar

from market.calendar import REPEATED_HOUR, SKIPPED_HOUR, Period, periods_of
from market.documents.base import Document, Element, Held, children_of
from market.documents.demand import DemandOffer
from market.documents.generator import GeneratorOffer
from market.documents.offers import StandingOffer
from market.documents.ranges import Ranged, gather, spread
from market.vocabulary import DayType

D = TypeVar("D", bound=Document)
_DAY_OFFERS: dict[str, type[Document]] = {model.element: model for model in (GeneratorOffer, DemandOffer)}


def convert(standing: Sequence[Held], day: date) -> Held | None:
    """The day's starting offer, from a unit's standing offers in the order of their acceptance."""
    latest: dict[DayType, tuple[StandingOffer, str | None]] = {}
    for record in standing:
        if isinstance(offer := record.document, StandingOffer) and (offer.trading_date or day) <= day:
            latest[offer.standing.type] = offer, record.external_id
    for day_type in (DayType.of(day), DayType.ALL):
        if day_type in latest:
            offer, external_id = latest[day_type]
            if day <= (offer.standing.expiry_date or day):
                return Held(_day_offer(offer, day), external_id)
    return None


def cut_to(document: D, periods: Sequence[Period]) -> D:
    """The document with only those of its periods."""
    return document.read(_refitted(document, {period: (period,) for period in periods}))


def _day_offer(offer: StandingOffer, day: date) -> Document:
    terms = _refitted(offer, {period: _sources(period) for period in periods_of(day)})
    del terms["standing"]
    return _DAY_OFFERS[offer.element].read(terms | {"trading_date": day})


def _sources(period: Period) -> tuple[Period, ...]:
    return (period, Period(SKIPPED_HOUR, period.interval)) if period.hour == REPEATED_HOUR else (period,)


def _refitted(element: Element, sources: Mapping[Period, Sequence[Period]]) -> dict[str, Any]:
    """The element as JSON, where each period takes its values from the first of its sources that has any."""
    content = element.as_json()
    for name, child in children_of(type(element)).items():
        if not (value := getattr(element, name)):
            continue
        if not child.repeats:
            content[name] = _refitted(value, sources)
        elif issubclass(child.model, Ranged):
            content[name] = _refitted_ranges(value, sources)
    return content


def _refitted_ranges(ranges: Sequence[Ranged], sources: Mapping[Period, Sequence[Period]]) -> list[dict[str, Any]]:
    given = spread(ranges)
    found = {period: [given[source] for source in options if source in given] for period, options in sources.items()}
    return gather({period: values[0] for period, values in found.items() if values})
