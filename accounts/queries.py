from django.db.models import QuerySet

from accounts.models import Participant, Role, User
from accounts.refusals import NotAllowed


def roles_of(user: User, participant: Participant) -> frozenset[Role]:
    return frozenset(map(Role, user.memberships.filter(participant=participant).values_list("role", flat=True)))


def require_role(user: User, participant: Participant, *roles: Role) -> None:
    """Any one of the roles will do."""
    if not user.is_active or roles_of(user, participant).isdisjoint(roles):
        raise NotAllowed(f"That takes the {' or '.join(roles)} role at {participant}, which {user} does not have.")


def people_with(participant: Participant, role: Role) -> QuerySet[User]:
    return User.objects.filter(is_active=True, memberships__participant=participant, memberships__role=role)


def members(participant: Participant) -> dict[User, list[str]]:
    found: dict[User, list[str]] = {}
    for membership in participant.memberships.select_related("user").order_by("user__username"):
        found.setdefault(membership.user, []).append(membership.role)
    return found
