from datetime import datetime

from django.db import transaction

from accounts.models import Role, User
from accounts.queries import require_role
from accounts.refusals import Conflict
from approvals.services.moves import note, take, tell_those_involved
from approvals.states import State
from market.calendar import local_date
from registration.models import PostalConfirmation


@transaction.atomic
def track_post(admin: User, confirmation: PostalConfirmation, *, now: datetime) -> None:
    change = confirmation.change
    require_role(admin, change.participant, Role.ADMIN)
    take(change)
    if change.state != State.ACCEPTED:
        raise Conflict(f"{change} has not reached the market, so there is nothing to confirm yet.")
    approved, today = local_date(change.decided_at or change.created_at), local_date(now)
    if not approved <= confirmation.posted_on <= (confirmation.confirmed_on or today) <= today:
        raise Conflict(f"The dates must be from {approved}, when it was approved, to today.")
    confirmation.pk = PostalConfirmation.objects.filter(change=change).values_list("pk", flat=True).first()
    confirmation.save()
    note(
        change,
        admin,
        "authorisation form tracked",
        now=now,
        detail=f"{confirmation}. {confirmation.tracking_number}".strip(),
    )
    if confirmation.confirmed_on:
        tell_those_involved(change, "has had its signed form confirmed by the operator.", now=now, but=admin)
