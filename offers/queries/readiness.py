"""What a unit still needs before it can trade."""

from dataclasses import dataclass

from approvals.models import Change
from approvals.snapshot import Snapshot
from market.calendar import trading_day_at
from market.documents.vtod import DEFAULT_SET
from market.vocabulary import DayType
from offers.queries import holdings
from registration.queries.records import Record, records
from registration.queries.units import RegisteredUnit, unit_on


@dataclass(frozen=True)
class Need:
    is_met: bool
    in_hand: list[Change]


@dataclass(frozen=True)
class Checklist:
    record: Record
    unit: RegisteredUnit | None
    """None until the operator has accepted it."""
    standing: Need | None = None
    vtod: Need | None = None

    @property
    def is_ready(self) -> bool:
        return bool(self.unit) and all(need.is_met for need in (self.standing, self.vtod) if need)


def checklists(snapshot: Snapshot) -> list[Checklist]:
    """Without units whose registration has expired."""
    today = trading_day_at(snapshot.now)
    own = (record for record in records(snapshot).values() if record.part == "resource")
    return [_checklist(snapshot, each) for each in own if not each.spans or each.spans[-1].lasts_to(today)]


def _checklist(snapshot: Snapshot, record: Record) -> Checklist:
    if not (unit := unit_on(snapshot, record.key, None)) or not unit.has_defaults:
        return Checklist(record, unit)
    standing = holdings.standing_offers(snapshot).get((unit.pk, DayType.ALL))
    vtod = holdings.vtod_sets(snapshot).get((unit.pk, DEFAULT_SET))
    return Checklist(
        record,
        unit,
        Need(bool(standing and standing.held), standing.in_hand if standing else []),
        Need(bool(holdings.approved_version(vtod)), holdings.successors(vtod)),
    )
