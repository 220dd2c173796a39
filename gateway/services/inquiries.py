"""Questions to the market. They change nothing, so they need no approval."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db import transaction

from accounts.models import Participant, Role, User
from accounts.queries import require_role
from accounts.services.audit import record
from approvals.registry import kind_asked_by, kind_of
from approvals.snapshot import Snapshot
from gateway.models import Inquiry, Link, Transaction
from gateway.services.calls import Caller, NoAnswer
from gateway.services.reconciling import reconcile
from gateway.signals import inquiry_made
from gateway.storing import store_document, store_held
from market.documents.base import Document
from market.documents.registration import RegistrationQuery
from market.findings import Invalid, errors_in
from market.rules import check

MOST_QUERIES = 20
PATIENCE = timedelta(minutes=5)


def ask_about(user: User, participant: Participant, document: Document, *, now: datetime) -> Inquiry:
    """Asks for the market's copy of the document's subject."""
    kind = kind_of(document)
    about = {"title": kind.title(document), "about_kind": kind.name, "about_content": document.naming().as_json()}
    return ask(user, participant, document.queries(now, settings.TIMETABLE), now=now, **about)


def try_connection(user: User, participant: Participant, *, now: datetime) -> Inquiry:
    """A harmless query that needs the address, the certificate and the market user all to be right."""
    query = RegistrationQuery.of("application")
    return ask(user, participant, [query], now=now, title="Connection test", purpose=Inquiry.Purpose.TEST)


@transaction.atomic
def ask(user: User, participant: Participant, queries: Sequence[Document], *, now: datetime, **fields: Any) -> Inquiry:
    require_role(user, participant, *Role)
    if not 1 <= len(queries) <= MOST_QUERIES:
        raise Invalid.because(
            "bad-value", f"An inquiry takes 1 to {MOST_QUERIES} queries, and this has {len(queries)}."
        )
    snapshot = Snapshot(participant, now)
    findings = (each for query in queries for each in check(query, kind_asked_by(query).registration(snapshot)))
    if errors := errors_in(findings):
        raise Invalid(dict.fromkeys(errors))
    fields.setdefault("title", f"Query: {', '.join(sorted({query.noun for query in queries}))}")
    inquiry = Inquiry.objects.create(
        participant=participant,
        asked_by=user,
        asked_at=now,
        stored_queries=[store_document(query) for query in queries],
        **fields,
    )
    record(participant, user, "asked the market", inquiry, link=inquiry.get_absolute_url(), now=now)
    # Whoever asks has often just mended something, and should not wait out the pause after a failure.
    Link.objects.filter(participant=participant).update(retry_at=None)
    inquiry_made.send(Inquiry, inquiry=inquiry)
    return inquiry


def answer(caller: Caller, inquiry: Inquiry) -> None:
    try:
        records = caller.ask(Transaction.Purpose.INQUIRY, inquiry.queries, inquiry=inquiry)
    except NoAnswer as problem:
        outcome: dict[str, Any] = {"state": Inquiry.State.FAILED, "problem": str(problem)}
    else:
        stored = [
            store_held(replace(each, document=each.document.unstamped(inquiry.asked_at, settings.TIMETABLE)))
            for each in records
            if not inquiry.about or inquiry.about.concerns(each.document)
        ]
        outcome = {"state": Inquiry.State.ANSWERED, "stored_records": stored, "problem": ""}
    with caller.locked() as now:
        Inquiry.objects.filter(pk=inquiry.pk).update(answered_at=now, **outcome)
        inquiry.refresh_from_db()
        if inquiry.state == Inquiry.State.ANSWERED and inquiry.purpose in (
            Inquiry.Purpose.PULL,
            Inquiry.Purpose.READ_BACK,
        ):
            reconcile(inquiry, now=now)


def give_up_on_old(*, now: datetime) -> None:
    Inquiry.objects.filter(state=Inquiry.State.WAITING, asked_at__lt=now - PATIENCE).update(
        state=Inquiry.State.FAILED, problem="The portal could not reach the market in time.", answered_at=now
    )
