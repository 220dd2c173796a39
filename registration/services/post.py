from datetime import datetime

from django.db import transaction

from accounts.models import Role, User
from accounts.queries import require_role
from accounts.refusals import Conflict
from approvals.services.moves import note, take, tell_those_involved
from approvals.states import State
from registration.models import PostalConfirmation


@transaction.atomic
def track_post(admin: User, confirmation: PostalConfirmation, *, now: datetime) -> None:
    change = confirmation.change
    require_role(admin, change.participant, Role.ADMIN)
    take(change)
    if change.state != State.ACCEPTED:
        raise Conflict(f"{change} has not reached the market, so there is nothing to confirm yet.")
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
