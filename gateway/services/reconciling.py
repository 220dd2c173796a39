"""Taking the market's word for what it holds."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction

from accounts.models import Participant, Role, User
from accounts.queries import people_with, require_role
from accounts.refusals import Conflict
from accounts.services.audit import record
from accounts.services.notifications import notify
from approvals.models import Change
from approvals.registry import KINDS, kind_of
from approvals.services.drafting import adopt
from approvals.services.outcomes import record_decision
from approvals.snapshot import Snapshot
from approvals.states import IN_FLIGHT, MarketStatus
from gateway.matching import Match, matches
from gateway.models import Inquiry
from gateway.signals import inquiry_made
from gateway.storing import store_document
from market.documents.base import Document
from market.documents.registration import RegistrationQuery
from market.findings import Invalid
from market.vocabulary import OperatorStatus

SECOND_LOOKS = (timedelta(minutes=2), timedelta(minutes=10))
_OVERTAKEN = (
    "the market holds something other than what the portal showed, perhaps a request that it took late. "
    "The portal now shows the market's copy. Check it."
)


@transaction.atomic
def start_pull(admin: User, participant: Participant, *, now: datetime) -> Inquiry:
    """Registration comes first. The rest is asked for once its units are known."""
    require_role(admin, participant, Role.ADMIN)
    participant.lock()
    if participant.inquiries.filter(purpose=Inquiry.Purpose.PULL, state=Inquiry.State.WAITING).exists():
        raise Conflict("A pull is already under way.")
    query = RegistrationQuery.of("application", "user", "contact", "bank", "resource")
    first = _queue(participant, "Registration", [query], purpose=Inquiry.Purpose.PULL, asked_by=admin, asked_at=now)
    record(participant, admin, "pulled from the market", participant, now=now)
    inquiry_made.send(Inquiry, inquiry=first)
    return first


def look_again_later(change: Change, *, now: datetime) -> None:
    """A request that got no reply, and that the market did not hold when asked, may still be working its way in."""
    about = {"about_kind": change.kind_name, "about_content": change.document.naming().as_json()}
    queries = change.document.queries(now, settings.TIMETABLE)
    for delay in SECOND_LOOKS:
        _queue(
            change.participant, change.title, queries, purpose=Inquiry.Purpose.READ_BACK, asked_at=now + delay, **about
        )


def reconcile(inquiry: Inquiry, *, now: datetime) -> None:
    """Records whatever in the answer is news. The caller holds the lease and the participant's lock."""
    participant = inquiry.participant
    snapshot = Snapshot(participant, now)
    news = [change for match in matches(inquiry, snapshot) if (change := _record(match, snapshot))]
    if inquiry.purpose == Inquiry.Purpose.PULL and not inquiry.follows_id:
        news += _retire_what_is_not_there(inquiry, now)
    Inquiry.objects.filter(pk=inquiry.pk).update(recorded=len(news))
    if inquiry.purpose == Inquiry.Purpose.READ_BACK:
        for change in news:
            text = f"{change}: {_OVERTAKEN}"
            notify(
                people_with(participant, change.kind.written_by, *change.kind.approvers),
                participant,
                text,
                change.get_absolute_url(),
                now=now,
            )
    elif not inquiry.follows_id:
        _pull_the_rest(inquiry, Snapshot(participant, now))


def _record(match: Match, snapshot: Snapshot) -> Change | None:
    if match.agrees or not (theirs := match.theirs):
        return None
    status = MarketStatus(theirs.status) if theirs.status else None
    if match.ours and match.ours.change and match.has_same_terms:
        if not status:
            return None
        record_decision(match.ours.change, status, theirs.comment or "", now=snapshot.now)
        return match.ours.change
    if theirs.status not in (OperatorStatus.DENIED, OperatorStatus.CANCELLED):
        with suppress(Invalid):  # A unit that the portal does not know.
            subject = kind_of(theirs.document).find(theirs.document, snapshot)
            if not (subject and subject.changes.filter(state__in=IN_FLIGHT).exists()):
                return adopt(snapshot.participant, theirs, now=snapshot.now)
    return None


def _retire_what_is_not_there(inquiry: Inquiry, now: datetime) -> list[Change]:
    """The answer is the whole registration, so an imported version that it lacks was a mistake."""
    records, kinds = inquiry.records, [name for name, kind in KINDS.items() if kind.document.is_registration]
    unsent = inquiry.participant.changes.filter(kind_name__in=kinds, author=None, market_status=MarketStatus.APPROVED)
    missing = [change for change in unsent if not any(change.document.concerns(each.document) for each in records)]
    for change in missing:
        record_decision(change, MarketStatus.CANCELLED, "A pull found that the market does not hold this.", now=now)
    return missing


def _pull_the_rest(first: Inquiry, snapshot: Snapshot) -> None:
    """As many small inquiries, so that a delivery never waits long for its turn."""
    groups: dict[str, list[Document]] = {}
    for kind in sorted(KINDS.values(), key=lambda kind: kind.pull_order):
        for title, query in kind.pull_queries(snapshot):
            groups.setdefault(title, []).append(query)
    for title, queries in groups.items():
        details = {"purpose": first.purpose, "asked_by": first.asked_by, "asked_at": snapshot.now, "follows": first}
        _queue(snapshot.participant, title, queries, **details)


def _queue(participant: Participant, title: str, queries: Iterable[Document], **fields: object) -> Inquiry:
    return participant.inquiries.create(
        title=title, stored_queries=[store_document(each) for each in queries], **fields
    )
