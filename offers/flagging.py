"""Tells traders of offers that a test, a new registration or new price limits have made invalid."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from django.dispatch import receiver
from django.urls import reverse

from accounts.models import Role
from accounts.queries import people_with
from accounts.services.notifications import notify
from approvals.models import Change
from approvals.services.moves import amend
from approvals.snapshot import Snapshot
from market.calendar import DAY, LAST_DATE, day_text, days_from, trading_day_at
from market.documents.offers import StandingOffer
from market.documents.resources import Resource
from offers import models
from offers.models import TradingDayOffer, UnitUnderTest
from offers.queries.objections import Objection, is_priced_out, objections
from registration.queries.records import record_of
from registration.queries.units import unit_on, units
from registration.signals import limits_changed, unit_changed

_LOOK_AHEAD = 62 * DAY


def flag_for_test(test: UnitUnderTest, snapshot: Snapshot) -> None:
    for objection in _objections(snapshot, test.unit.name, test.start_date, test.end_date):
        _flag(objection, test.unit.name, "now has the wrong shape", snapshot)


@receiver(unit_changed)
def flag_for_registration(version: Resource, snapshot: Snapshot, **kwargs: Any) -> None:
    name, first = version.res_name, max(version.eff_date, trading_day_at(snapshot.now))
    unit = unit_on(snapshot, name, first)
    if not (unit and unit.makes_offers and unit.is_effective(first)):
        _tell_of_ending(name, first, snapshot)
    elif record_of(snapshot, *version.record).has_changed:
        _flag_each_once(_objections(snapshot, name, first, LAST_DATE), name, "the unit's registration", snapshot)


@receiver(limits_changed)
def flag_for_limits(since: date, snapshot: Snapshot, **kwargs: Any) -> None:
    for unit in units(snapshot):
        found = _objections(snapshot, unit.name, since, LAST_DATE)
        priced_out = (each for each in found if is_priced_out(snapshot, unit, each.day, each.change.document))
        _flag_each_once(priced_out, unit.name, "the price range", snapshot)


def _tell_of_ending(name: str, first: date, snapshot: Snapshot) -> None:
    participant = snapshot.participant
    own = {"participant": participant, "unit__name": name}
    if TradingDayOffer.objects.filter(**own).exists() or models.StandingOffer.objects.filter(**own).exists():
        text = f"{name} is no longer registered to make offers for {day_text(first)}, or after."
        link = reverse("registration:overview", args=[participant.code])
        notify(people_with(participant, Role.TRADER), participant, text, link, now=snapshot.now)


def _flag_each_once(found: Iterable[Objection], name: str, cause: str, snapshot: Snapshot) -> None:
    """A standing offer is flagged on the first day that it fails."""
    firsts: dict[Change, Objection] = {}
    for objection in found:
        firsts.setdefault(objection.change, objection)
    for objection in firsts.values():
        _flag(objection, name, f"does not fit {cause} as it now stands", snapshot)


def _objections(snapshot: Snapshot, name: str, first: date, last: date) -> Iterator[Objection]:
    """For the next two months, which shows every standing offer, and for any later day with an offer of its own."""
    first = max(first, trading_day_at(snapshot.now))
    offered = TradingDayOffer.objects.filter(
        participant=snapshot.participant, unit__name=name, trading_date__range=(first, last)
    )
    soon = days_from(first, min(last, first + _LOOK_AHEAD))
    for day in sorted({*soon, *offered.values_list("trading_date", flat=True)}):
        if not ((unit := unit_on(snapshot, name, day)) and unit.makes_offers):
            continue
        for objection in objections(snapshot, unit, day):
            # A standing offer simply lapses with its unit.
            if unit.is_effective(day) or not isinstance(objection.change.document, StandingOffer):
                yield objection


def _flag(objection: Objection, name: str, verdict: str, snapshot: Snapshot) -> None:
    change, participant = objection.change, snapshot.participant
    if change.is_open:
        amend(change, findings=[each.as_json() for each in change.kind.judge(change.document, snapshot, change)])
    traders = people_with(participant, Role.TRADER)
    # A standing offer may have been written long ago, for every day alike, so it is the whole desk's.
    is_standing = isinstance(change.document, StandingOffer)
    writers = traders.none() if is_standing else traders.filter(pk__in=change.contributors.all())
    text = f"The {objection.gate} offer of {name} for {day_text(objection.day)} {verdict}. {objection.reason}"
    if is_standing:
        text += f" It comes from the {change.title.removeprefix(f'{name} ')}."
    link = reverse("offers:offer", args=[participant.code, name, objection.day, objection.gate])
    notify(writers or traders, participant, text, link, now=snapshot.now)
