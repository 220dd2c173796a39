"""Asking the market about a change: whether one without a reply arrived, and what the operator decided."""

from collections.abc import Sequence

from django.conf import settings

from approvals.models import Change
from approvals.services import outcomes
from approvals.services.moves import amend
from approvals.snapshot import Snapshot
from approvals.states import MarketStatus, State
from gateway.models import Transaction
from gateway.services.calls import Caller, NoAnswer
from gateway.services.reconciling import look_again_later
from market.documents.base import Held


def settle_unknown(caller: Caller, change: Change) -> None:
    records = _answer(caller, Transaction.Purpose.CHECK, [change])
    with caller.locked() as now:
        change.refresh_from_db()
        if change.state != State.UNKNOWN:  # A manager has settled it by hand.
            return
        if records is None:
            # Less often as time passes, since the market answers for some days only once they are nearer.
            checks = change.transactions.filter(purpose=Transaction.Purpose.CHECK).count()
            amend(change, next_check_at=now + min(checks, 30) * settings.MARKET_SETTLE_DELAY)
        elif change.document.took_effect(_about(change, records), change.external_id):
            outcomes.accept(change, "", (), now=now, how="A query shows that the market holds it.")
        else:
            outcomes.not_held(change, "A query shows that the market does not hold it.", now=now)
            look_again_later(change, now=now)


def poll_operator(caller: Caller, change: Change) -> None:
    """One answer serves every change that would soon have asked the same."""
    now = caller.clock()
    queries, soon = change.document.queries(now, settings.TIMETABLE), now + settings.MARKET_POLL_INTERVAL
    watched = caller.participant.changes.accepted().filter(next_check_at__lte=soon)
    alike = [each for each in watched if each.document.queries(now, settings.TIMETABLE) == queries]
    records = _answer(caller, Transaction.Purpose.POLL, alike)
    with caller.locked() as now:
        for each in alike:
            each.refresh_from_db()
            if records is not None and (decision := _decision(each, _about(each, records))):
                outcomes.record_decision(each, *decision, now=now)
        snapshot = Snapshot(caller.participant, now)
        for each in alike:
            each.refresh_from_db()
            outcomes.plan_next_poll(each, snapshot)


def _answer(caller: Caller, purpose: Transaction.Purpose, changes: Sequence[Change]) -> list[Held] | None:
    """None if the market would not say."""
    try:
        return caller.ask(purpose, changes[0].document.queries(caller.clock(), settings.TIMETABLE), changes)
    except NoAnswer:
        return None


def _about(change: Change, records: Sequence[Held]) -> list[Held]:
    return [record for record in records if change.document.concerns(record.document)]


def _record_of(change: Change, records: Sequence[Held]) -> Held | None:
    """The market's copy: by our external id, or by its terms if it carries none or was not sent from here."""
    named = (record for record in records if record.external_id == change.external_id)
    unnamed = (record for record in reversed(records) if not (record.external_id and change.author_id))
    return next(named, None) or next((each for each in unnamed if change.document.same_terms(each.document)), None)


def _decision(change: Change, records: Sequence[Held]) -> tuple[MarketStatus, str] | None:
    if record := _record_of(change, records):
        return (MarketStatus(record.status), record.comment or "") if record.status else None
    successors = Change.objects.accepted().filter(subject=change.subject_id, revision__gt=change.revision)
    return (MarketStatus.REPLACED, "") if successors.exists() else None
