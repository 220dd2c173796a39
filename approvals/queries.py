from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import Any

from django.db.models import Q, QuerySet

from accounts.desk import Desk
from accounts.models import AuditEntry, Participant, Role, User
from approvals.models import Change, ChangeQuerySet
from approvals.registry import KINDS
from approvals.snapshot import Snapshot
from approvals.states import UNSENT, State


def awaiting_decision(user: User) -> ChangeQuerySet:
    """What this person may approve, the earliest closure first."""
    in_an_open_role = [
        Q(kind_name__in=[name for name, kind in KINDS.items() if role in kind.approvers])
        & Q(participant__in=Participant.objects.open_to(user, role))
        & ~Q(approvals__role=role)
        for role in dict.fromkeys(role for kind in KINDS.values() for role in kind.approvers)
    ]
    pending = Change.objects.filter(reduce(or_, in_an_open_role), state=State.PENDING)
    return pending.exclude(contributors=user).exclude(approvals__by=user).by_urgency()


def open_roles(change: Change) -> list[Role]:
    """Those whose approval it still needs."""
    given = set(change.approvals.values_list("role", flat=True))
    return [role for role in change.kind.approvers if role not in given]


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
    writes, approves = change.kind.written_by in desk.roles, not desk.roles.isdisjoint(change.kind.approvers)
    return Choices(
        edit=writes,
        request=writes and change.state == State.DRAFT,
        decide=approves and awaiting_decision(desk.user).contains(change),
        withdraw=(writes and change.state in UNSENT) or (approves and change.state == State.APPROVED),
        settle=approves and change.state == State.UNKNOWN,
        is_own=change.contributors.contains(desk.user),
    )
