"""What the tests need from the machine."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


def without_settings():
    ours = ("SEMPORTAL_", "DATABASE_URL", "REDIS_URL", "CELERY_")
    return {name: value for name, value in os.environ.items() if not name.startswith(ours)}


def for_a_command(**settings):
    environment = without_settings()
    for name in ("DJANGO_SETTINGS_MODULE", "PYTHONDONTWRITEBYTECODE"):
        environment.pop(name, None)
    return environment | {name: str(value) for name, value in settings.items()}


def find(what, *names, also_in=()):
    """The program's path. Without one the test is skipped."""
    places = os.pathsep.join([os.environ.get("PATH", ""), *map(str, also_in)])
    for name in names:
        if path := shutil.which(name, path=places):
            return Path(path)
    pytest.skip(f"{what} is not installed: there is no {' or '.join(names)} on the PATH.")
