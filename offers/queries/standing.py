"""Standing offers through a week, and the open days that a standing change cannot reach."""

from dataclasses import dataclass
from datetime import date
from typing import cast

from approvals.histories import History
from approvals.models import Change
from approvals.registry import kind_of
from approvals.snapshot import Snapshot
from market.calendar import DAY, days_from, trading_day_at
from market.documents.offers import DayOffer, StandingOffer
from market.findings import errors_in
from market.gates import Gate
from market.vocabulary import DayType
from offers import models
from offers.queries import holdings
from offers.queries.in_force import OfferInForce, Origin, Source, for_day, offer_in_force, standing_source
from registration.queries.units import RegisteredUnit, unit_called, units

DAY_TYPES = (DayType.ALL, *(each for each in DayType if each is not DayType.ALL))


@dataclass(frozen=True)
class WeekLine:
    unit: RegisteredUnit
    applying: list[tuple[DayType, Source]]
    """For each day of the week: the offer that applies, under its day type."""
    offers: list[tuple[DayType, History[models.StandingOffer] | None]]


def week(snapshot: Snapshot, days: list[date]) -> list[WeekLine]:
    def applying(unit: RegisteredUnit, day: date) -> tuple[DayType, Source]:
        source = standing_source(snapshot, unit, day)
        return DayType.of(day) if source.origin is Origin.WEEKDAY_STANDING else DayType.ALL, source

    held = holdings.standing_offers(snapshot)
    return [
        WeekLine(unit, [applying(unit, day) for day in days], [(each, held.get((unit.pk, each))) for each in DAY_TYPES])
        for unit in units(snapshot, min(days[0], trading_day_at(snapshot.now)))
        if unit.has_defaults
    ]


@dataclass(frozen=True)
class OpenDay:
    offer: DayOffer
    """The standing values, for the first gate of the day that has not closed."""
    in_force: OfferInForce
    in_hand: list[Change]
    version: int
    obstacle: str
    is_suggested: bool

    @property
    def key(self) -> str:
        return f"{self.offer.trading_date}:{self.offer.gate_window}:{self.version}"


def open_days(snapshot: Snapshot, change: Change) -> list[OpenDay]:
    standing, timetable = cast(StandingOffer, change.document), snapshot.timetable
    last = min(timetable.first_standing_date(snapshot.now) - DAY, standing.standing.expiry_date or date.max)
    return [
        _open_day(snapshot, standing, day, gate)
        for day in days_from(trading_day_at(snapshot.now), last)
        if standing.standing.type in (DayType.ALL, DayType.of(day))
        and (gate := next((each for each in Gate if snapshot.now < timetable.window(day, each).closes), None))
    ]


def _open_day(snapshot: Snapshot, standing: StandingOffer, day: date, gate: Gate) -> OpenDay:
    unit = unit_called(snapshot, standing.resource_name, day)
    offer = for_day(standing, day, gate, set(snapshot.timetable.trading_window(day, gate)))
    in_force = offer_in_force(snapshot, unit, day, gate)
    history = holdings.day_offers(snapshot, day).get((unit.pk, gate))
    in_hand = history.in_hand if history else []
    obstacle = next((error.message for error in errors_in(kind_of(offer).judge(offer, snapshot))), "")
    # Someone chose a day's own offer, and a weekday's outranks ALL, so replacing either takes a tick.
    outranked = (Origin.NONE, Origin.ALL_STANDING, *([] if standing.is_for_all_days else [Origin.WEEKDAY_STANDING]))
    is_wanted_now = (standing.trading_date or day) <= max(day, snapshot.timetable.first_standing_date(snapshot.now))
    is_suggested = is_wanted_now and not obstacle and not in_hand and in_force.source.origin in outranked
    return OpenDay(offer, in_force, in_hand, history.subject.version if history else 0, obstacle, is_suggested)
