import hashlib
import secrets
from datetime import datetime

from django.db import transaction

from accounts.models import ApiToken, User
from accounts.services.audit import record_everywhere


@transaction.atomic
def issue_token(user: User, name: str, *, now: datetime) -> str:
    """The token itself, which is not kept."""
    secret = f"sem_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(user=user, name=name, digest=_digest(secret), created_at=now)
    record_everywhere(user, "token issued", detail=name, now=now)
    return secret


@transaction.atomic
def revoke_token(token: ApiToken, *, now: datetime) -> None:
    token.delete()
    record_everywhere(token.user, "token revoked", detail=token.name, now=now)


def bearer_of(secret: str) -> User | None:
    return User.objects.filter(is_active=True, tokens__digest=_digest(secret)).first()


def _digest(secret: str) -> str:
    # 256 random bits cannot be guessed, so a slow password hash would add nothing.
    return hashlib.sha256(secret.encode()).hexdigest()
