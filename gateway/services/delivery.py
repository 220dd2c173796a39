"""Sends the most urgent approved changes, and records what the market says of each."""

from collections.abc import Sequence
from datetime import datetime

from django.conf import settings

from approvals.models import Change
from approvals.services import outcomes
from approvals.services.moves import move
from approvals.snapshot import Snapshot
from approvals.states import State
from gateway.models import Transaction
from gateway.queries import sendable
from gateway.services.calls import Caller
from gateway.wire import Result
from market.documents.base import Heading
from market.xml.replies import Answer, Reply

LARGEST_BATCH = 200


def deliver_batch(caller: Caller) -> None:
    with caller.locked() as now:
        if not (batch := _next_batch(Snapshot(caller.participant, now))):
            return
        heading = _heading(batch[0], now)
        requests = [(change.document.stamped(now, settings.TIMETABLE), change.external_id) for change in batch]
        call = caller.prepare(Transaction.Purpose.DELIVERY, heading, requests, batch)
        for change in batch:
            move(change, State.SENDING, None, now=now, detail=f"In transaction {call.pk}.", header_date=heading.date)
    result = caller.make(call)
    with caller.locked() as now:
        _record(batch, result, now)


def abandon_lost_calls(caller: Caller) -> None:
    """Whatever is still being sent when a lease is taken was left by a worker that died."""
    why = "The worker stopped before it recorded a reply."
    with caller.locked() as now:
        lost = caller.participant.transactions.filter(outcome=Transaction.Outcome.SENDING)
        lost.update(outcome=Transaction.Outcome.UNANSWERED, problem=why, finished_at=now)
        for change in caller.participant.changes.filter(state=State.SENDING):
            outcomes.lose_track(change, why, now=now, check_at=now)


def _next_batch(snapshot: Snapshot) -> list[Change]:
    """The most urgent change that is still valid, and those that can share its header."""
    batch: list[Change] = []
    for change in sendable(snapshot.now).filter(participant=snapshot.participant).by_urgency():
        change.participant = snapshot.participant
        if batch and (change.closes_at != batch[0].closes_at or len(batch) == LARGEST_BATCH):
            break
        if batch and outcomes.is_intact(change) and not _can_share(batch[0], change, snapshot.now):
            continue
        if outcomes.clear_for_sending(change, snapshot):
            batch.append(change)
    return sorted(batch, key=lambda change: change.document.sequence)


def _can_share(first: Change, other: Change, now: datetime) -> bool:
    goes_alone = any(change.send_alone or change.document.travels_alone for change in (first, other))
    return not goes_alone and _heading(first, now) == _heading(other, now)


def _heading(change: Change, now: datetime) -> Heading:
    return change.document.heading(now, settings.TIMETABLE)


def _record(batch: Sequence[Change], result: Result, now: datetime) -> None:
    answers = _answers(batch, result.reply) if result.reply else {}
    for change in batch:
        if result.outcome == Transaction.Outcome.UNDELIVERED:
            outcomes.put_back(change, result.problem, now=now)
        elif result.reply and result.reply.refused and len(batch) > 1:
            outcomes.put_back(change, "The market refused its whole batch, so it will go alone.", now=now, alone=True)
        elif result.reply and (result.reply.refused or change in answers):
            _record_verdict(change, result.reply, answers.get(change), now)
        else:
            why = result.problem or "The market's reply does not mention it."
            outcomes.lose_track(change, why, now=now, check_at=now + settings.MARKET_SETTLE_DELAY)


def _answers(batch: Sequence[Change], reply: Reply) -> dict[Change, Answer]:
    """By external id. A reply that carries none is read by position."""
    by_id = {answer.external_id: answer for answer in reply.answers if answer.external_id}
    if not by_id and [answer.element for answer in reply.answers] == [change.document.element for change in batch]:
        return dict(zip(batch, reply.answers, strict=True))
    return {change: by_id[change.external_id] for change in batch if change.external_id in by_id}


def _record_verdict(change: Change, reply: Reply, answer: Answer | None, now: datetime) -> None:
    messages, transaction_id = (*reply.messages, *(answer.messages if answer else ())), reply.transaction_id or ""
    if answer and answer.accepted and not reply.refused:
        outcomes.accept(change, transaction_id, messages, now=now)
    elif change.header_date != _heading(change, now).date:
        outcomes.put_back(change, "The date that it must carry moved while it was being sent.", now=now)
    else:
        outcomes.reject(change, transaction_id, messages, now=now)
