"""What the market and the clock do with a change. The gateway calls these with the participant locked."""

from collections.abc import Iterable
from datetime import datetime

from django.db import transaction

from accounts.models import Participant
from approvals.models import Change
from approvals.services.moves import amend, move, note, supersede, tell_those_involved
from approvals.snapshot import Snapshot
from approvals.states import UNSENT, MarketStatus, State
from market.calendar import local_text
from market.findings import Finding, Invalid, errors_in
from market.xml.replies import Message


def clear_for_sending(change: Change, snapshot: Snapshot) -> bool:
    """The last look before it leaves. A change that fails it is ended, and its people are told."""
    if _has_closed(change, snapshot.now):
        _expire(change, snapshot.now)
        return False
    findings = _last_findings(change, snapshot)
    amend(change, findings=[finding.as_json() for finding in findings])
    if errors := errors_in(findings):
        why = " ".join(error.message for error in errors)
        move(change, State.REJECTED, None, now=snapshot.now, detail=f"Not sent. {why}")
        tell_those_involved(change, f"was not sent, because it is no longer valid. {why}", now=snapshot.now)
    return not errors


def is_intact(change: Change) -> bool:
    try:
        return change.document.digest == change.approved_digest
    except Invalid:
        return False


def _last_findings(change: Change, snapshot: Snapshot) -> list[Finding]:
    if not is_intact(change):
        return [Finding("error", "not-as-approved", "Its stored values are not those that were approved.")]
    return change.kind.judge(change.document, snapshot, change)


def accept(change: Change, transaction_id: str, messages: Iterable[Message], *, now: datetime, how: str = "") -> None:
    needs_operator = change.document.needs_operator
    move(
        change,
        State.ACCEPTED,
        None,
        now=now,
        detail=how or f"The market's transaction id is {transaction_id or 'missing'}.",
        transaction_id=transaction_id,
        messages=_as_json(messages),
        accepted_at=now,
        market_status=MarketStatus.RECEIVED if needs_operator else "",
        next_check_at=now if needs_operator else None,
    )
    change.kind.took_effect(change, Snapshot(change.participant, now))


def reject(change: Change, transaction_id: str, messages: Iterable[Message], *, now: datetime) -> None:
    said = _as_json(messages)
    why = " ".join(each["text"] for each in said if each["level"] in ("error", "fatal")) or "It gave no reason."
    move(change, State.REJECTED, None, now=now, detail=why, transaction_id=transaction_id, messages=said)
    tell_those_involved(change, f"was rejected by the market. {why}", now=now)


def lose_track(change: Change, why: str, *, now: datetime, check_at: datetime) -> None:
    move(change, State.UNKNOWN, None, now=now, detail=why, next_check_at=check_at)
    tell_those_involved(change, "got no reply. The portal will ask the market whether it arrived.", now=now)


def put_back(change: Change, why: str, *, now: datetime, alone: bool = False) -> None:
    """For a change that the market is known not to hold."""
    if newer := Change.objects.filter(subject=change.subject_id, state=State.APPROVED).first():
        supersede(change, newer, None, now=now)
    elif _has_closed(change, now):
        _expire(change, now)
    else:
        move(
            change, State.APPROVED, None, now=now, detail=why, next_check_at=None, send_alone=alone or change.send_alone
        )


def record_decision(change: Change, status: MarketStatus, *, now: datetime) -> None:
    amend(change, market_status=status, next_check_at=None)
    note(change, None, status.label, now=now)
    if status != MarketStatus.REPLACED:
        tell_those_involved(change, f"was {status.label}.", now=now)
    change.kind.took_effect(change, Snapshot(change.participant, now))


def expire_overdue(*, now: datetime) -> None:
    overdue = Change.objects.filter(state__in=UNSENT, closes_at__lte=now)
    for participant in Participant.objects.filter(pk__in=overdue.values("participant")):
        with transaction.atomic():
            participant.lock()
            for change in overdue.filter(participant=participant):
                _expire(change, now)


def _has_closed(change: Change, now: datetime) -> bool:
    return change.closes_at is not None and change.closes_at <= now


def _expire(change: Change, now: datetime) -> None:
    why = f"Its window closed at {local_text(change.closes_at or now)}."
    move(change, State.EXPIRED, None, now=now, detail=why, next_check_at=None)
    tell_those_involved(change, f"expired, and the market does not have it. {why}", now=now)


def _as_json(messages: Iterable[Message]) -> list[dict[str, str]]:
    return [{"level": message.level, "text": message.text} for message in messages]
