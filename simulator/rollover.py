"""What each gate of a Trading Day holds for a unit, found by playing the day's events in order."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from market.documents.base import Document, Held
from market.documents.interconnector import InterconnectorOffer
from market.documents.offers import Offer, StandingOffer
from market.documents.vtod import VtodChoice
from market.gates import Gate, Timetable
from simulator.books import Books
from simulator.conversion import convert
from simulator.records import ForOneGate, Holding, RunCancelled


@dataclass(frozen=True)
class GateOpened:
    gate: Gate
    at: datetime


Event = GateOpened | RunCancelled | Holding


@dataclass
class DayTables:
    """The market's tables for one unit and day, and for one sort of data: offers, or choices."""

    day: date
    standing: list[Held] = field(default_factory=list)
    starting: dict[Gate, Held | None] = field(default_factory=dict)
    """What each gate that has opened was filled with."""
    submitted: dict[Gate, Held] = field(default_factory=dict)
    cancelled: set[Gate] = field(default_factory=set)

    def play(self, event: Event) -> None:
        match event:
            case GateOpened(gate=gate):
                self.starting[gate] = convert(self.standing, self.day) if gate is Gate.EA else None
            case RunCancelled(gate=gate):
                self.cancelled.add(gate)
            case Holding(document=StandingOffer()):
                self.standing.append(event.held)
            case Holding(document=document) if isinstance(document, ForOneGate):
                self.submitted[document.gate_window] = event.held
        self._roll_over()

    def in_use(self, gate: Gate) -> Held | None:
        return self.submitted.get(gate) or self.starting.get(gate)

    def _roll_over(self) -> None:
        # Not only as a gate opens: a run is often cancelled, and an offer can be seeded, after the next gate has.
        before_wd1 = Gate.EA if Gate.EA2 in self.cancelled else Gate.EA2
        for source, gate in ((Gate.EA, Gate.EA2), (before_wd1, Gate.WD1)):
            if gate in self.starting:
                self.starting[gate] = _carried(self.in_use(source), gate)


def _carried(record: Held | None, gate: Gate) -> Held | None:
    if record is None or isinstance(record.document, InterconnectorOffer):
        return None
    return replace(record, document=record.document.model_copy(update={"gate_window": gate}))


@dataclass(frozen=True)
class Outlook:
    """What the market will use for a participant if nobody acts after `now`."""

    books: Books
    timetable: Timetable
    participant: str
    now: datetime

    def offer(self, resource: str, day: date, gate: Gate) -> Held | None:
        return self._tables(Offer, resource, day).in_use(gate)

    def choice(self, resource: str, day: date, gate: Gate) -> Held | None:
        return self._tables(VtodChoice, resource, day).in_use(gate)

    def has_opened(self, day: date, gate: Gate) -> bool:
        return self.timetable.window(day, gate).opens <= self.now

    def _tables(self, sort: type[Document], resource: str, day: date) -> DayTables:
        tables = DayTables(day)
        for event in sorted(self._events(sort, resource, day), key=_time_of):
            tables.play(event)
        return tables

    def _events(self, sort: type[Document], resource: str, day: date) -> Iterable[Event]:
        # Openings come first, and so win a tie: a gate is already open at its opening instant.
        yield from (GateOpened(gate, self.timetable.window(day, gate).opens) for gate in Gate)
        yield from (run for run in self.books.cancelled_runs(day) if run.at <= self.now)
        for holding in self.books.bearing_on(self.participant, resource, day):
            if isinstance(holding.document, sort) and holding.accepted_at <= self.now:
                yield holding


def _time_of(event: Event) -> datetime:
    return event.accepted_at if isinstance(event, Holding) else event.at
