from datetime import date, datetime

from django.db import transaction
from django.urls import reverse

from accounts.models import Participant, Role, User
from accounts.queries import people_with, require_role
from accounts.refusals import Conflict
from accounts.services.audit import record
from accounts.services.notifications import notify
from approvals.services.moves import amend
from approvals.snapshot import Snapshot
from market.calendar import DAY, day_text, days_from, trading_day_at
from market.documents.offers import StandingOffer
from market.gates import Gate
from offers.models import CancelledRun, TradingDayOffer, UnitUnderTest
from offers.queries.shapes import Misfit, misfits, remedy, shape_on

_LONGEST_LOOK_AHEAD = 62 * DAY


def flag_misfits(test: UnitUnderTest, snapshot: Snapshot) -> None:
    """Tells the writer of each offer that the test's new status has left with the wrong parts."""
    first = max(test.start_date, trading_day_at(snapshot.now))
    offered = TradingDayOffer.objects.filter(unit=test.unit, trading_date__range=(first, test.end_date))
    days = {
        *days_from(first, min(test.end_date, first + _LONGEST_LOOK_AHEAD)),
        *offered.values_list("trading_date", flat=True),
    }
    for day in sorted(days):
        for misfit in misfits(snapshot, test.unit, day):
            _flag(misfit, test, snapshot)


def _flag(misfit: Misfit, test: UnitUnderTest, snapshot: Snapshot) -> None:
    change, participant = misfit.change, snapshot.participant
    if change.is_open:
        amend(change, findings=[each.as_json() for each in change.kind.judge(change.document, snapshot, change)])
    traders = people_with(participant, Role.TRADER)
    # A standing offer may have been written long ago, for every day alike, so it is the whole desk's.
    writers = (
        traders.none()
        if isinstance(change.document, StandingOffer)
        else traders.filter(pk__in=change.contributors.all())
    )
    text = (
        f"The {misfit.gate} offer of {test.unit} for {day_text(misfit.day)} now has the wrong shape. "
        f"{remedy(shape_on(snapshot, test.unit, misfit.day))}."
    )
    link = reverse("offers:offer", args=[participant.code, test.unit.name, misfit.day, misfit.gate])
    notify(writers or traders, participant, text, link, now=snapshot.now)


@transaction.atomic
def record_ea2_run(user: User, participant: Participant, day: date, *, cancelled: bool, now: datetime) -> None:
    """The operator announces a cancelled run outside this interface, so someone at the desk records it."""
    require_role(user, participant, Role.TRADER, Role.MANAGER)
    participant.lock()
    run = CancelledRun(participant=participant, trading_date=day, gate=Gate.EA2)
    known = participant.cancelled_runs.filter(trading_date=day, gate=Gate.EA2)
    if known.exists() == cancelled:
        raise Conflict(f"The {run} is already recorded as {'cancelled' if cancelled else 'going ahead'}.")
    if cancelled:
        run.save()
    else:
        known.delete()
    record(participant, user, "run cancelled" if cancelled else "run restored", run, now=now)
