"""One transaction in flight for each participant, however many workers there are."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import Q, QuerySet

from accounts.models import Participant
from gateway.models import Link

_MARGIN = timedelta(seconds=10)
_LONGEST_PAUSE = 30


class LeaseLost(Exception):
    """This worker was held up for so long that another has taken over."""


@dataclass(frozen=True)
class Lease:
    participant: Participant
    token: uuid.UUID

    @property
    def _link(self) -> QuerySet[Link]:
        return Link.objects.filter(participant=self.participant, lease=self.token)

    def renew(self, now: datetime) -> None:
        if not self._link.update(leased_until=_end_of_lease(now)):
            raise LeaseLost

    def note_reply(self, now: datetime) -> None:
        self._link.update(failures=0, retry_at=None, last_error="", last_reply_at=now)

    def note_failure(self, problem: str, now: datetime) -> None:
        """The link rests for 1, 2, 4… seconds."""
        for link in self._link:
            pause = timedelta(seconds=min(2 ** min(link.failures, 10), _LONGEST_PAUSE))
            self._link.update(failures=link.failures + 1, retry_at=now + pause, last_error=problem)

    def release(self) -> None:
        self._link.update(lease=None, leased_until=None)


@contextmanager
def lease_on(participant: Participant, now: datetime) -> Iterator[Lease | None]:
    """None if another worker holds it."""
    Link.objects.get_or_create(participant=participant)
    lease = Lease(participant, uuid.uuid4())
    free = Link.objects.filter(Q(lease=None) | Q(leased_until__lte=now), participant=participant)
    if not free.update(lease=lease.token, leased_until=_end_of_lease(now)):
        yield None
        return
    try:
        yield lease
    finally:
        lease.release()


def _end_of_lease(now: datetime) -> datetime:
    """A call can wait the whole timeout to connect, and again to be answered."""
    timeout: timedelta = settings.MARKET_TIMEOUT
    return now + 2 * timeout + _MARGIN
