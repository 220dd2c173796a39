from datetime import datetime

from accounts.models import AuditEntry, Participant, User


def record(
    participant: Participant,
    actor: User | None,
    action: str,
    about: object,
    *,
    now: datetime,
    detail: str = "",
    link: str = "",
) -> None:
    AuditEntry.objects.create(
        participant=participant, at=now, actor=actor, action=action, about=str(about), detail=detail, link=link
    )


def record_everywhere(user: User, action: str, *, now: datetime, detail: str = "") -> None:
    """Something about a person, which each of their participants should be able to see."""
    for participant in Participant.objects.open_to(user):
        record(participant, user, action, user, detail=detail, now=now)
