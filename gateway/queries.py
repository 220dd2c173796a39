from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import Exists, OuterRef, Q, QuerySet

from accounts.models import Participant
from approvals.models import Change, ChangeQuerySet
from approvals.states import IN_FLIGHT, State
from gateway.models import Certificate, Inquiry, Link
from market.calendar import local_text

_OVERDUE = timedelta(seconds=30)
_EXPIRY_NOTICE = timedelta(days=14)


def sendable(now: datetime) -> ChangeQuerySet:
    """Approved, with its window open, and with no earlier revision that might yet land after it."""
    earlier = Change.objects.filter(subject=OuterRef("subject"), state__in=IN_FLIGHT)
    return Change.objects.filter(Q(opens_at=None) | Q(opens_at__lte=now), ~Exists(earlier), state=State.APPROVED)


def due_for_checking(now: datetime) -> ChangeQuerySet:
    return Change.objects.filter(next_check_at__lte=now)


def waiting_inquiries(now: datetime) -> QuerySet[Inquiry]:
    return Inquiry.objects.filter(state=Inquiry.State.WAITING, asked_at__lte=now)


def resting(now: datetime) -> QuerySet[Link]:
    return Link.objects.filter(retry_at__gt=now)


def with_work(now: datetime) -> QuerySet[Participant]:
    work = (sendable(now), due_for_checking(now), Change.objects.filter(state=State.SENDING), waiting_inquiries(now))
    has_work = Q.create([Q(pk__in=each.values("participant")) for each in work], Q.OR)
    return Participant.objects.filter(has_work).exclude(pk__in=resting(now).values("participant"))


@dataclass(frozen=True)
class Trouble:
    participant: Participant
    text: str


def link_troubles(participants: Sequence[Participant], now: datetime) -> list[Trouble]:
    """Whatever would keep an approved change from reaching the market."""
    links = {link.participant_id: link for link in Link.objects.filter(participant__in=participants)}
    expiries = dict(Certificate.objects.filter(participant__in=participants).values_list("participant", "expires_at"))
    late = sendable(now - _OVERDUE).filter(participant__in=participants, decided_at__lte=now - _OVERDUE)
    stuck = set(late.values_list("participant", flat=True))
    return [
        Trouble(participant, text)
        for participant in participants
        for text in _troubles(links.get(participant.pk), expiries.get(participant.pk), participant.pk in stuck, now)
    ]


def _troubles(link: Link | None, expiry: datetime | None, is_stuck: bool, now: datetime) -> Iterator[str]:
    if not settings.MARKET_URL:
        yield "Nothing can be sent: the market's address is not set (SEMPORTAL_MARKET_URL)."
    elif not expiry:
        yield "Nothing can be sent until an admin uploads the certificate."
    elif link and link.last_error:
        yield f"The last call to the market failed. {link.last_error}"
    elif is_stuck:
        yield "Approved changes are waiting, and no worker has sent them. Check that the worker is running."
    if expiry and expiry - now < _EXPIRY_NOTICE:
        yield f"The certificate {'expired' if expiry <= now else 'expires'} at {local_text(expiry)}."
