"""Asking the market about a change: whether one without a reply arrived, and what the operator decided."""

from collections.abc import Sequence

from django.conf import settings

from approvals.models import Change
from approvals.services import outcomes
from approvals.services.moves import amend
from approvals.states import MarketStatus, State
from gateway.models import Transaction
from gateway.services.calls import Caller, NoAnswer
from market.documents.base import Held
from market.vocabulary import OperatorStatus


def settle_unknown(caller: Caller, change: Change) -> None:
    records = _records_about(caller, change, Transaction.Purpose.CHECK)
    with caller.locked() as now:
        change.refresh_from_db()
        if change.state != State.UNKNOWN:  # A manager has settled it by hand.
            return
        if records is None:
            # Less often as time passes, since the market answers for some days only once they are nearer.
            checks = change.transactions.filter(purpose=Transaction.Purpose.CHECK).count()
            amend(change, next_check_at=now + min(checks, 30) * settings.MARKET_SETTLE_DELAY)
        elif change.document.took_effect(records, str(change.external_id)):
            outcomes.accept(change, "", (), now=now, how="A query shows that the market holds it.")
        else:
            outcomes.put_back(change, "A query shows that the market does not hold it.", now=now)


def poll_operator(caller: Caller, change: Change) -> None:
    records = _records_about(caller, change, Transaction.Purpose.POLL)
    with caller.locked() as now:
        if records is not None and (status := _decision(change, records)):
            outcomes.record_decision(change, status, now=now)
        else:
            amend(change, next_check_at=now + settings.MARKET_POLL_INTERVAL)


def _records_about(caller: Caller, change: Change, purpose: Transaction.Purpose) -> list[Held] | None:
    """None if the market would not say."""
    try:
        records = caller.ask(purpose, change.document.queries(caller.clock(), settings.TIMETABLE), [change])
    except NoAnswer:
        return None
    return [record for record in records if change.document.concerns(record.document)]


def _record_of(change: Change, records: Sequence[Held]) -> Held | None:
    """The market's copy: by our external id, or by its terms if it carries none."""
    named = (record for record in records if record.external_id == str(change.external_id))
    alike = (each for each in reversed(records) if not each.external_id and change.document.same_terms(each.document))
    return next(named, None) or next(alike, None)


def _decision(change: Change, records: Sequence[Held]) -> MarketStatus | None:
    record = _record_of(change, records)
    if record and record.status and record.status is not OperatorStatus.RECEIVED:
        return MarketStatus(record.status)
    successors = Change.objects.accepted().filter(subject=change.subject_id, revision__gt=change.revision)
    return MarketStatus.REPLACED if not record and successors.exists() else None
