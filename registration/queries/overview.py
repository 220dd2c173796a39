"""The whole registration at a glance."""

from dataclasses import dataclass
from typing import Any

from approvals.models import Change
from approvals.registry import KINDS, Kind
from approvals.snapshot import Snapshot
from market.calendar import trading_day_at
from market.documents.registration import Registration
from market.timeline import Span, nearest
from registration.queries.records import Record, records, version_in
from registration.queries.units import RegisteredUnit, unit_on

_PARTS = {
    "resource": ("Units", ("generator", "demand_unit", "netting_generator")),
    "application": ("Company", ("application",)),
    "bank": ("Bank account", ("bank",)),
    "contact": ("Contacts", ("contact",)),
    "user": ("Users at the market", ("market_user",)),
    "transfer": ("Facility transfers", ("facility_transfer",)),
}


_ONE_EACH = ("application", "bank")


@dataclass(frozen=True)
class Line:
    record: Record
    latest: Change
    """The version in force or next, or else the last that was tried."""
    span: Span[Any] | None
    unit: RegisteredUnit | None

    @property
    def document(self) -> Registration:
        return version_in(self.latest).masked()

    @property
    def later(self) -> list[Span[Any]]:
        return [each for each in self.record.spans if self.span and each.first > self.span.first]


@dataclass(frozen=True)
class Group:
    part: str
    title: str
    lines: list[Line]
    kinds: list[Kind[Any]]
    """Those of which a record can be added."""


def groups(snapshot: Snapshot) -> list[Group]:
    found = []
    for part, (title, kinds) in _PARTS.items():
        lines = [_line(record, snapshot) for record in records(snapshot).values() if record.part == part]
        found.append(Group(part, title, lines, [] if lines and part in _ONE_EACH else [KINDS[name] for name in kinds]))
    return found


def _line(record: Record, snapshot: Snapshot) -> Line:
    today = trading_day_at(snapshot.now)
    return Line(
        record,
        record.nearest(today) or record.versions[-1].changes[-1],
        nearest(record.spans, today) if record.spans else None,
        unit_on(snapshot, record.key, None) if record.part == "resource" else None,
    )
