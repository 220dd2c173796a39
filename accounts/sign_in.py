from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.signals import password_changed, user_logged_in
from django.dispatch import receiver
from django.http import HttpRequest
from django.utils import timezone

from accounts.models import User
from accounts.services.audit import record_everywhere


class ClosedAdapter(DefaultAccountAdapter):  # type: ignore[misc]
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False


@receiver(user_logged_in)
def record_sign_in(user: User, **kwargs: Any) -> None:
    record_everywhere(user, "signed in", now=timezone.now())


@receiver(password_changed)
def record_new_password(user: User, **kwargs: Any) -> None:
    record_everywhere(user, "password changed", now=timezone.now())
