"""Tells traders of offers that a test or a new registration has made invalid."""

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
from offers.models import TradingDayOffer, UnitUnderTest
from offers.queries.objections import Objection, objections
from registration.queries.records import record_of
from registration.queries.units import unit_on
from registration.signals import unit_changed

_LOOK_AHEAD = 62 * DAY


def flag_for_test(test: UnitUnderTest, snapshot: Snapshot) -> None:
    for objection in _objections(snapshot, test.unit.name, test.start_date, test.end_date):
        _flag(objection, test.unit.name, "now has the wrong shape", snapshot)


@receiver(unit_changed)
def flag_for_registration(version: Resource, snapshot: Snapshot, **kwargs: Any) -> None:
    """A standing offer is flagged once, on the first day that it fails."""
    if not record_of(snapshot, *version.record).has_changed:
        return
    firsts: dict[Change, Objection] = {}
    for objection in _objections(snapshot, version.res_name, version.eff_date, LAST_DATE):
        firsts.setdefault(objection.change, objection)
    for objection in firsts.values():
        _flag(objection, version.res_name, "does not fit the unit's registration as it now stands", snapshot)


def _objections(snapshot: Snapshot, name: str, first: date, last: date) -> Iterator[Objection]:
    """For the next two months, which shows every standing offer, and for any later day with an offer of its own."""
    first = max(first, trading_day_at(snapshot.now))
    offered = TradingDayOffer.objects.filter(
        participant=snapshot.participant, unit__name=name, trading_date__range=(first, last)
    )
    for day in sorted(
        {*days_from(first, min(last, first + _LOOK_AHEAD)), *offered.values_list("trading_date", flat=True)}
    ):
        if (unit := unit_on(snapshot, name, day)) and unit.makes_offers:
            found: Iterable[Objection] = objections(snapshot, unit, day)
            # A standing offer simply lapses with its unit.
            yield from (
                each for each in found if unit.is_effective(day) or not isinstance(each.change.document, StandingOffer)
            )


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
