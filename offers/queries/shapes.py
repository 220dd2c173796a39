"""Offers that a test, or its cancellation, has left with the wrong parts."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from approvals.models import Change
from approvals.snapshot import Snapshot
from market.documents.base import Document
from market.gates import Gate
from market.shapes import Shape
from offers.queries import holdings
from offers.queries.in_force import offer_in_force
from registration.models import Unit


def shape_on(snapshot: Snapshot, unit: Unit, day: date | None) -> Shape:
    return Shape(holdings.as_held(snapshot, unit), day)


def fits(offer: Document, shape: Shape) -> bool:
    if not (detail := getattr(offer, "price_taker_detail", None)):
        return not shape.takes_price
    return shape.takes_price and bool(getattr(detail, "pq_curve", None)) == shape.is_priced


def remedy(shape: Shape) -> str:
    return "Under test: it needs a nomination" if shape.under_test else "Not under test: it needs its usual offer"


@dataclass(frozen=True)
class Misfit:
    change: Change
    day: date
    gate: Gate


def misfits(snapshot: Snapshot, unit: Unit, day: date) -> Iterator[Misfit]:
    """Each offer, in force or in hand, at the first gate where it can still be put right."""
    shape, seen = shape_on(snapshot, unit, day), set()
    for gate in Gate:
        if snapshot.now >= snapshot.timetable.window(day, gate).closes:
            continue
        history = holdings.day_offers(snapshot, day).get((unit.pk, gate))
        unfinished = [change for change in history.changes if change.is_open] if history else []
        for change in (offer_in_force(snapshot, unit, day, gate).source.change, *unfinished):
            if change and change not in seen and not fits(change.document, shape):
                seen.add(change)
                yield Misfit(change, day, gate)
