"""Reads settings from the environment, and names any that cannot be used."""

import logging
from datetime import timedelta
from pathlib import Path
from typing import Any

import environ
from cryptography.fernet import Fernet
from django.core.exceptions import ImproperlyConfigured

from market.findings import Invalid
from market.gates import Timetable
from market.setup import read_timetable
from semportal.home import data_directory, kept_secret

env = environ.Env()
_LONGEST_WAIT = 24 * 60 * 60


def usable_data_directory() -> Path:
    directory = data_directory()
    try:
        directory.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(f"SEMPORTAL_DATA_DIR ({directory}) cannot be used: {error.strerror}.") from None
    return directory


def seconds(name: str, default: float) -> timedelta:
    try:
        if 0 < (count := float(env.str(name, "") or default)) <= _LONGEST_WAIT:
            return timedelta(seconds=count)
    except ValueError:
        pass
    raise ImproperlyConfigured(f"{name} must be a number of seconds above 0, and at most {_LONGEST_WAIT}.")


def https_url(name: str) -> str:
    url: str = env.str(name, "")
    if url and not url.startswith("https://"):
        raise ImproperlyConfigured(f"{name} must start with https://.")
    return url


def timetable(name: str) -> Timetable:
    try:
        return read_timetable(env.str(name, "") or "{}", name)
    except Invalid as error:
        raise ImproperlyConfigured(str(error)) from None


def encryption_keys(name: str, kept_in: Path) -> list[str]:
    keys: list[str] = env.list(name, default=[]) or [kept_secret(kept_in, lambda: Fernet.generate_key().decode())]
    try:
        for key in keys:
            Fernet(key)
    except ValueError:
        raise ImproperlyConfigured(f"Each key in {name} must be 32 bytes in URL-safe base64.") from None
    return keys


def log_level(name: str) -> str:
    level: str = env.str(name, "").upper() or "WARNING"
    if level not in logging.getLevelNamesMapping():
        raise ImproperlyConfigured(f"{name} must be DEBUG, INFO, WARNING or ERROR.")
    return level


def database(name: str, default_file: Path) -> dict[str, Any]:
    if not (url := env.str(name, "")):
        return {"ENGINE": "django.db.backends.sqlite3", "NAME": default_file}
    if not url.startswith(("postgres://", "postgresql://", "sqlite://")):
        raise ImproperlyConfigured(f"{name} must start with postgres:// or sqlite://.")
    return dict(env.db_url_config(url))
