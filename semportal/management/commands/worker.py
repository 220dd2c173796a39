from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from semportal.celery import app


class Command(BaseCommand):
    help = "Runs a Celery worker, which delivers approved changes to the market."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--threads", type=int, default=4, help="how many participants it serves at once")

    def handle(self, *args: Any, threads: int, **options: Any) -> None:
        alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        app.start(["--quiet", "worker", f"--concurrency={threads}", *alone])
