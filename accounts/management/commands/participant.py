from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import CommandError
from django.utils import timezone

from accounts.management.base import DatabaseCommand
from accounts.models import Participant
from accounts.services.people import add_participant


class Command(DatabaseCommand):
    help = "Adds a participant and its first admin, who does the rest in the browser."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("code", help="its name at the market, such as PT_400900")
        parser.add_argument("--name", required=True, help="the company's name")
        parser.add_argument("--market-user", required=True, help="the user to whom its certificate was issued")
        parser.add_argument("--admin", required=True, help="a new or existing user of the portal")

    def handle(self, *args: Any, code: str, name: str, market_user: str, admin: str, **options: Any) -> None:
        try:
            participant = Participant(code=code, name=name, market_user=market_user)
            password = add_participant(participant, admin, now=timezone.now())
        except ValidationError as error:
            problems = (f"{field}: {' '.join(messages)}" for field, messages in error.message_dict.items())
            raise CommandError(" ".join(problems)) from None
        self.stdout.write(f"Added {code}. {admin} signs in with {password or 'their usual password'}")
