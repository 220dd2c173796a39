from typing import Any

from django.core.management.base import BaseCommand

from semportal.celery import app


class Command(BaseCommand):
    help = "Runs Celery's scheduler, which has a worker sweep for due work every few seconds."

    def handle(self, *args: Any, **options: Any) -> None:
        app.start(["--quiet", "beat"])
