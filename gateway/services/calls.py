"""Records a call, makes it outside any database transaction, and records how it ended."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime

from django.conf import settings
from django.db import transaction

from accounts.models import Participant
from approvals.models import Change
from gateway.models import Inquiry, Transaction
from gateway.services.leases import Lease
from gateway.wire import Line, Result
from market.documents.base import Document, Heading, Held
from market.findings import Invalid
from market.xml.transactions import write_transaction

Clock = Callable[[], datetime]


class NoAnswer(Exception):
    """A query that settled nothing. That is not the same as one that found nothing."""


@dataclass(frozen=True)
class Caller:
    """A worker's turn on a participant's link."""

    lease: Lease
    line: Line
    clock: Clock

    @property
    def participant(self) -> Participant:
        return self.lease.participant

    @contextmanager
    def locked(self) -> Iterator[datetime]:
        """A database transaction that only the lease's holder gets into."""
        with transaction.atomic():
            self.participant.lock()
            self.lease.renew(now := self.clock())
            yield now

    def prepare(
        self,
        purpose: Transaction.Purpose,
        heading: Heading,
        requests: Sequence[tuple[Document, str | None]],
        changes: Sequence[Change] = (),
        inquiry: Inquiry | None = None,
    ) -> Transaction:
        payload = write_transaction(heading, self.participant.code, self.participant.market_user, requests)
        call = Transaction(
            participant=self.participant,
            purpose=purpose,
            inquiry=inquiry,
            url=self.line.url,
            sent_at=self.clock(),
            is_secret=any(document.is_secret for document, _ in requests),
        )
        call.request, call.request_envelope = call.stored(payload), call.stored(self.line.wrap(payload, heading))
        call.save()
        call.changes.set(changes)
        return call

    def make(self, call: Transaction) -> Result:
        """The reply is kept even if the lease has been lost meanwhile."""
        result = self.line.call(call.body("request_envelope"))
        if result.http_status:
            result = replace(result, problem=_sayable(result.problem, call))
        Transaction.objects.filter(pk=call.pk).update(
            outcome=result.outcome,
            finished_at=(now := self.clock()),
            http_status=result.http_status,
            reply=call.stored(result.payload),
            reply_envelope=call.stored(result.reply_envelope),
            market_id=(result.reply and result.reply.transaction_id) or "",
            problem=result.problem,
        )
        if result.reply:
            self.lease.note_reply(now)
        else:
            self.lease.note_failure(result.problem, now)
        return result

    def ask(
        self,
        purpose: Transaction.Purpose,
        queries: Sequence[Document],
        changes: Sequence[Change] = (),
        inquiry: Inquiry | None = None,
    ) -> list[Held]:
        records = []
        for heading, together in _by_heading(queries, self.clock()):
            with self.locked():
                call = self.prepare(purpose, heading, [(query, None) for query in together], changes, inquiry)
            if not (result := self.make(call)).reply:
                raise NoAnswer(result.problem)
            try:
                records += result.reply.held()
            except Invalid as invalid:
                Transaction.objects.filter(pk=call.pk).update(problem=(problem := _sayable(str(invalid), call)))
                raise NoAnswer(problem) from None
        return records


def _by_heading(queries: Sequence[Document], now: datetime) -> list[tuple[Heading, list[Document]]]:
    groups: dict[tuple[Heading, Document | None], list[Document]] = {}
    for query in queries:
        groups.setdefault((query.heading(now, settings.TIMETABLE), query if query.travels_alone else None), []).append(
            query
        )
    return [(heading, together) for (heading, _), together in groups.items()]


def _sayable(problem: str, call: Transaction) -> str:
    """A problem may quote the reply, and is shown to everyone."""
    return (
        f"The market's answer is not usable. An admin can read it in {call}." if problem and call.is_secret else problem
    )
