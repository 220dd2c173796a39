"""The market operator's approval of VTOD sets and tests."""

from collections.abc import Iterable
from datetime import date

from market.documents.registration import Registration
from market.documents.under_test import UnderTest
from market.documents.vtod import VtodSet
from market.vocabulary import OperatorStatus
from simulator.books import Books
from simulator.errors import SimulatorError
from simulator.records import Holding


def latest_sets(holdings: Iterable[Holding]) -> list[Holding]:
    """The last version of each VTOD set among them, by unit and number."""
    latest = {
        (holding.document.resource_name, holding.document.set_number): holding
        for holding in holdings
        if isinstance(holding.document, VtodSet)
    }
    return [latest[key] for key in sorted(latest)]


def waiting(books: Books) -> list[Holding]:
    """Oldest first. A set that has a newer version no longer waits."""
    current: list[Holding] = []
    for participant in books.participants():
        holdings = books.lasting(participant)
        current += latest_sets(holdings)
        current += (holding for holding in holdings if isinstance(holding.document, UnderTest))
    return sorted((each for each in current if each.status is OperatorStatus.RECEIVED), key=lambda each: each.id)


def pick(
    items: Iterable[Holding], participant: str | None, resource: str, set_number: int | None, start_date: date | None
) -> Holding:
    """The one waiting item that fits, where None fits anything."""
    of_unit = [item for item in items if item.resource == resource and participant in (None, item.participant)]
    fitting = [
        item
        for item in of_unit
        if set_number in (None, getattr(item.document, "set_number", None))
        and start_date in (None, getattr(item.document, "start_date", None))
    ]
    if not of_unit:
        raise SimulatorError(f"Nothing is waiting for {resource}{f' of {participant}' if participant else ''}.")
    if not fitting:
        raise SimulatorError(f"That is not waiting for {resource}. What is: {_listed(of_unit)}.")
    if len(fitting) > 1:
        raise SimulatorError(f"Say which, by its set number, start date or participant: {_listed(fitting)}.")
    return fitting[0]


def describe(item: Holding) -> str:
    if isinstance(version := item.document, Registration):
        return f"{item.participant} {version.element} {version.key} from {version.eff_date}".replace("  ", " ")
    if isinstance(test := item.document, UnderTest):
        return f"{item.participant} {item.resource} test from {test.start_date} to {test.end_date}"
    return f"{item.participant} {item.resource} VTOD set {getattr(item.document, 'set_number', '')}"


def _listed(items: Iterable[Holding]) -> str:
    return "; ".join(map(describe, items))
