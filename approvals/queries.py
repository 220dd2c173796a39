from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from accounts.desk import Desk
from accounts.models import AuditEntry, Participant, Role, User
from approvals.models import Change, ChangeQuerySet
from approvals.snapshot import Snapshot
from approvals.states import UNSENT, State


def awaiting_decision(user: User) -> ChangeQuerySet:
    """What this person may approve, the earliest closure first."""
    managed = Participant.objects.open_to(user, Role.MANAGER)
    return Change.objects.filter(state=State.PENDING, participant__in=managed).exclude(contributors=user).by_urgency()


def awaiting_others(user: User) -> ChangeQuerySet:
    pending = Change.objects.open_to(user).filter(state=State.PENDING)
    return pending.exclude(pk__in=awaiting_decision(user)).by_urgency()


def audit_trail(change: Change) -> QuerySet[AuditEntry]:
    entries = change.participant.audit_trail.filter(link=change.get_absolute_url())
    return entries.select_related("actor").order_by("pk")


def current_findings(change: Change, snapshot: Snapshot) -> list[dict[str, Any]]:
    """Until a change is sent, the time and the portfolio move under it."""
    if change.state not in UNSENT:
        return list(change.findings)
    return [finding.as_json() for finding in change.kind.judge(change.document, snapshot, change)]


@dataclass(frozen=True)
class Choices:
    """What a page offers to do with a change. The services decide for themselves."""

    edit: bool
    request: bool
    decide: bool
    withdraw: bool
    settle: bool
    is_own: bool


def choices_for(desk: Desk, change: Change) -> Choices:
    writes, manages = change.kind.written_by in desk.roles, Role.MANAGER in desk.roles
    is_own = change.contributors.contains(desk.user)
    return Choices(
        edit=writes,
        request=writes and change.state == State.DRAFT,
        decide=manages and not is_own and change.state == State.PENDING,
        withdraw=(writes and change.state in UNSENT) or (manages and change.state == State.APPROVED),
        settle=manages and change.state == State.UNKNOWN,
        is_own=is_own,
    )
