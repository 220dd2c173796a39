"""A worker's turn at one participant's outbox."""

from contextlib import suppress
from datetime import datetime

from accounts.models import Participant
from approvals.services.outcomes import expire_overdue
from approvals.states import State
from gateway import queries
from gateway.services import checking, delivery, inquiries
from gateway.services.calls import Caller, Clock
from gateway.services.leases import Lease, LeaseLost, lease_on
from gateway.wire import NotConnected, line_for


def serve(participant: Participant, clock: Clock) -> None:
    # Work that came as the lease was being released woke a worker that found it taken, so look again after.
    while queries.with_work(clock()).filter(pk=participant.pk).exists():
        with lease_on(participant, clock()) as lease, suppress(LeaseLost):
            if not lease:
                return
            _use(lease, clock)


def sweep(*, now: datetime) -> list[int]:
    """Ends what has run out of time, and returns the participants that have work due."""
    expire_overdue(now=now)
    inquiries.give_up_on_old(now=now)
    return list(queries.with_work(now).values_list("pk", flat=True))


def _use(lease: Lease, clock: Clock) -> None:
    try:
        caller = Caller(lease, line_for(lease.participant), clock)
    except NotConnected as lack:
        lease.note_failure(str(lack), clock())
        return
    delivery.abandon_lost_calls(caller)
    while not queries.resting(clock()).filter(participant=lease.participant).exists() and _take_a_step(caller):
        pass


def _take_a_step(caller: Caller) -> bool:
    """Deliveries come first, the earliest closure before the rest."""
    now, participant = caller.clock(), caller.participant
    checks = queries.due_for_checking(now).filter(participant=participant)
    urgent = checks.filter(state=State.UNKNOWN) | queries.sendable(now).filter(participant=participant)
    if change := urgent.by_urgency().first():
        if change.state == State.UNKNOWN:
            checking.settle_unknown(caller, change)
        else:
            delivery.deliver_batch(caller)
    elif inquiry := queries.waiting_inquiries(now).filter(participant=participant).last():
        inquiries.answer(caller, inquiry)
    elif change := checks.order_by("next_check_at").first():
        checking.poll_operator(caller, change)
    else:
        return False
    return True
