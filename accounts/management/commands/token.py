from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError
from django.utils import timezone

from accounts.management.base import DatabaseCommand
from accounts.models import User
from accounts.services.tokens import issue_token


class Command(DatabaseCommand):
    help = "Prints a new API token for a user. Send it as Authorization: Bearer TOKEN."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("user")

    def handle(self, *args: Any, user: str, **options: Any) -> None:
        if not (person := User.objects.filter(username__iexact=user, is_active=True).first()):
            raise CommandError(f"There is no active user called {user}.")
        self.stdout.write(issue_token(person, "the command line", now=timezone.now()))
