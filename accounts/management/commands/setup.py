import sys
from argparse import ArgumentParser
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError

from accounts.models import Participant

_QUESTIONS = {
    "code": "The participant's name at the market, such as PT_400900",
    "name": "The company's name",
    "market_user": "The market user to whom its certificate was issued",
    "admin": "A username for the first admin",
}


class Command(BaseCommand):
    help = "Creates the database, the first participant and its admin. It asks for whatever is not given."

    def add_arguments(self, parser: ArgumentParser) -> None:
        for name, meaning in _QUESTIONS.items():
            parser.add_argument(f"--{name.replace('_', '-')}", help=meaning)

    def handle(self, *args: Any, **options: Any) -> None:
        call_command("migrate", verbosity=0)
        if first := Participant.objects.first():
            raise CommandError(
                f"This installation is already set up, for {first}. `semportal participant` adds another."
            )
        answers = {name: options[name] or self._ask(name) for name in _QUESTIONS}
        call_command("participant", answers.pop("code"), stdout=self.stdout, **answers)
        self.stdout.write("Now run `semportal start`, and sign in. The home page leads through the rest.")

    def _ask(self, name: str) -> str:
        self.stdout.write(f"{_QUESTIONS[name]}: ", ending="")
        self.stdout.flush()
        if not (answer := sys.stdin.readline().strip()):
            raise CommandError(f"Nothing was set up. Answer the question, or give --{name.replace('_', '-')}.")
        return answer
