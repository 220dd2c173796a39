"""One participant's data at one moment, read once however many documents are judged against it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from datetime import datetime
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

from django.conf import settings
from django.utils import timezone

from accounts.desk import Desk
from accounts.models import Participant
from market.gates import Timetable

P = ParamSpec("P")
T = TypeVar("T")


@dataclass(frozen=True)
class Snapshot:
    participant: Participant
    now: datetime
    loaded: dict[Hashable, Any] = field(default_factory=dict, repr=False, compare=False)

    @property
    def timetable(self) -> Timetable:
        return settings.TIMETABLE


def look(desk: Desk) -> Snapshot:
    """For a page. A service is told the time instead."""
    return Snapshot(desk.participant, timezone.now())


def once_per_snapshot(load: Callable[Concatenate[Snapshot, P], T]) -> Callable[Concatenate[Snapshot, P], T]:
    @wraps(load)
    def remembered(snapshot: Snapshot, /, *args: P.args, **kwargs: P.kwargs) -> T:
        key = load, args, tuple(kwargs.items())
        if key not in snapshot.loaded:
            snapshot.loaded[key] = load(snapshot, *args, **kwargs)
        return cast(T, snapshot.loaded[key])

    return remembered
