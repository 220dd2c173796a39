from datetime import date
from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, NotFound, ValidationError
from rest_framework.request import Request

from accounts.desk import signed_in
from accounts.models import Participant, User
from accounts.services.tokens import bearer_of
from market.values import BadValue, quoted, read_date

PARTICIPANT = OpenApiParameter("participant", description="Its code. Needed only by someone who works for several.")


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, None] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        if not (user := bearer_of(secret.strip())):
            raise AuthenticationFailed("This token is not known. It may have been revoked.")
        return user, None

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class BearerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


def participant_for(request: Request, default: str | None = None) -> Participant:
    """The one named in the query string, or by `default`, or else the caller's only one."""
    own = {participant.code: participant for participant in Participant.objects.open_to(signed_in(request))}
    if code := request.query_params.get("participant") or default:
        if code not in own:
            raise NotFound(f"You work for no participant called {quoted(code)}.")
        return own[code]
    if len(own) != 1:
        raise ValidationError({"participant": f"Name one of your participants: {', '.join(own) or 'you have none'}."})
    return own.popitem()[1]


class DayField(serializers.DateField):
    """A date within the years that the calendar covers."""

    def to_internal_value(self, value: Any) -> date:
        try:
            return read_date(value)
        except BadValue as problem:
            raise ValidationError(str(problem)) from None
