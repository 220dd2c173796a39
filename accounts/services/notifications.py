from collections.abc import Iterable
from datetime import datetime

from accounts.models import Notification, Participant, User


def notify(people: Iterable[User], participant: Participant, text: str, link: str, *, now: datetime) -> None:
    Notification.objects.bulk_create(
        Notification(user=user, participant=participant, at=now, text=text, link=link) for user in set(people)
    )


def mark_read(user: User, *, up_to: int, now: datetime) -> None:
    """One that came after the page was drawn stays unread."""
    user.notifications.filter(read_at=None, pk__lte=up_to).update(read_at=now)
