"""What a request is judged against: the participant's registration, what the market holds, and the time."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING

from pydantic import BaseModel, ConfigDict

from market.calendar import local_date
from market.gates import Timetable
from market.vocabulary import DayType, Jurisdiction, OperatorStatus, ReallocationType, ResourceType

if TYPE_CHECKING:
    from market.documents.base import Document, Held


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class UnitTest(Record):
    start_date: date
    end_date: date
    status: OperatorStatus

    def overlaps(self, first: date, last: date) -> bool:
        return self.start_date <= last and first <= self.end_date


class StandingRecord(Record):
    day_type: DayType
    trading_date: date


class ReallocationRecord(Record):
    credited_participant: str
    type: ReallocationType
    trading_date: date
    agreement_name: str


class Unit(Record):
    name: str
    type: ResourceType
    jurisdiction: Jurisdiction = Jurisdiction.ROI
    fuel: str | None = None
    secondary_fuel: str | None = None
    max_gen_cap: Decimal | None = None
    disp_capacity: Decimal | None = None
    pump_storage: bool = False
    min_reservoir_cap: Decimal | None = None
    max_reservoir_cap: Decimal | None = None
    energy_limited: bool = False
    effective_from: date | None = None
    effective_to: date | None = None
    approved_sets: tuple[int, ...] = ()
    standing: tuple[StandingRecord, ...] = ()
    under_test: tuple[UnitTest, ...] = ()

    @property
    def currency(self) -> str:
        return self.jurisdiction.currency

    def is_under_test(self, day: date) -> bool:
        return any(test.status is OperatorStatus.APPROVED and test.overlaps(day, day) for test in self.under_test)


class Portfolio(Record):
    participant: str
    users: tuple[str, ...]
    users_without_trading: tuple[str, ...] = ()
    interconnector_user: bool = False
    counterparties: tuple[str, ...] = ()
    price_cap_eur: Decimal = Decimal(1000)
    price_floor_eur: Decimal = Decimal(-100)
    gbp_per_eur: Decimal | None = None
    units: tuple[Unit, ...] = ()
    reallocations: tuple[ReallocationRecord, ...] = ()

    def unit(self, name: str | None) -> Unit | None:
        return next((unit for unit in self.units if unit.name == name), None)

    def with_unit(self, changed: Unit) -> "Portfolio":
        units = (changed if unit.name == changed.name else unit for unit in self.units)
        return self.model_copy(update={"units": tuple(units)})

    def with_test(self, name: str, test: UnitTest) -> "Portfolio":
        unit = self.unit(name)
        return self.with_unit(unit.model_copy(update={"under_test": (*unit.under_test, test)})) if unit else self

    def price_limits(self, unit: Unit) -> tuple[Decimal, Decimal] | None:
        """The floor and the cap in the unit's currency, unless that takes a rate that is not known."""
        rate = self.gbp_per_eur if unit.currency == "GBP" else Decimal(1)
        return None if rate is None else (self.price_floor_eur * rate, self.price_cap_eur * rate)


@dataclass(frozen=True)
class Context:
    portfolio: Portfolio
    now: datetime
    timetable: Timetable = field(default_factory=Timetable)
    ea_offer: "Document | None" = None
    """What the market holds for the same unit and day in EA, when an offer is for a later gate."""
    versions: "tuple[Held, ...]" = ()
    """The registration that the market holds, in the order in which it came, when a request is to register."""

    @cached_property
    def today(self) -> date:
        return local_date(self.now)
