"""What people do with a change: ask for approval, approve, decline, withdraw."""

from datetime import datetime
from typing import Any

from django.db import transaction

from accounts.models import Role, User
from accounts.queries import require_role
from accounts.refusals import Conflict, NotAllowed
from approvals.models import Change
from approvals.prose import read_prose
from approvals.services import outcomes
from approvals.services.moves import move, note, require_state, supersede_earlier, take, tell_those_involved
from approvals.signals import change_approved
from approvals.snapshot import Snapshot
from approvals.states import UNSENT, State
from market.findings import Invalid, errors_in


@transaction.atomic
def request_approval(user: User, change: Change, *, now: datetime) -> Change:
    require_role(user, change.participant, change.kind.written_by)
    take(change)
    require_state(change, "put up for approval", State.DRAFT)
    findings = _require_valid(change, now)
    supersede_earlier(change, State.PENDING, user, now=now)
    change.contributors.add(user)
    move(change, State.PENDING, user, now=now, findings=findings)
    return change


@transaction.atomic
def approve(user: User, change: Change, digest: str, comment: str = "", *, now: datetime) -> Change:
    _take_for_decision(user, change, "approved")
    if digest != change.digest:
        raise Conflict(f"The digest is not that of {change}. Look at it again before you approve it.")
    findings, comment = _require_valid(change, now), read_prose(comment, "comment")
    supersede_earlier(change, State.APPROVED, user, now=now)
    decision = {"decided_by": user, "decided_at": now, "comment": comment, "approved_digest": digest}
    detail = f"{comment}\nDigest {digest}".lstrip()
    move(change, State.APPROVED, user, now=now, detail=detail, findings=findings, **decision)
    change_approved.send(Change, change=change)
    return change


@transaction.atomic
def decline(user: User, change: Change, comment: str, *, now: datetime) -> Change:
    _take_for_decision(user, change, "declined")
    if not (comment := read_prose(comment, "comment")):
        raise Invalid.because("missing-value", "Say why you decline it, so that it can be mended.")
    move(change, State.DECLINED, user, now=now, detail=comment, decided_by=user, decided_at=now, comment=comment)
    tell_those_involved(change, f"was declined by {user}: {comment}", now=now, but=user)
    return change


@transaction.atomic
def withdraw(user: User, change: Change, *, now: datetime) -> Change:
    """Until it is sent. A manager may also take back an approval."""
    take(change)
    roles = (change.kind.written_by, Role.MANAGER) if change.was_approved else (change.kind.written_by,)
    require_role(user, change.participant, *roles)
    require_state(change, "withdrawn", *UNSENT)
    if change.was_approved:
        tell_those_involved(change, f"was withdrawn by {user}, and will not be sent.", now=now, but=user)
    move(change, State.WITHDRAWN, user, now=now)
    return change


@transaction.atomic
def settle_by_hand(user: User, change: Change, comment: str, *, arrived: bool, now: datetime) -> Change:
    """For a change with no reply whose day the market no longer answers queries about."""
    require_role(user, change.participant, Role.MANAGER)
    take(change)
    require_state(change, "settled by hand", State.UNKNOWN)
    note(change, user, "checked by hand", now=now, detail=read_prose(comment, "comment"))
    if arrived:
        outcomes.accept(change, "", (), now=now, how=f"{user} found that the market holds it.")
    else:
        outcomes.put_back(change, f"{user} found that the market does not hold it.", now=now)
    return change


def _take_for_decision(user: User, change: Change, verb: str) -> None:
    require_role(user, change.participant, Role.MANAGER)
    take(change)
    if change.contributors.contains(user):
        raise NotAllowed(f"You had a hand in {change}, so another manager must decide it.")
    require_state(change, verb, State.PENDING)


def _require_valid(change: Change, now: datetime) -> list[dict[str, Any]]:
    findings = change.kind.judge(change.document, Snapshot(change.participant, now), change)
    if errors := errors_in(findings):
        raise Invalid(errors)
    return [finding.as_json() for finding in findings]
