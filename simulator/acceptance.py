"""The three ways in which the market comes to hold something: registration, seeding and an accepted request."""

from datetime import datetime, time

from market.calendar import FIRST_DATE, instant
from market.documents.base import Document
from market.documents.registration import Registration
from market.documents.under_test import UnderTest, UnderTestCancellation, UnderTestDates
from market.portfolio import Portfolio
from market.vocabulary import OperatorStatus
from simulator import registry
from simulator.books import Books
from simulator.errors import SimulatorError
from simulator.records import Holding

_LONG_AGO = instant(FIRST_DATE, time())


def register(books: Books, portfolio: Portfolio) -> None:
    """A listed test becomes a holding, to be queried, decided or cancelled. One already held keeps its status."""
    books.set_registration(portfolio)
    listed = [
        (UnderTest(resource_name=unit.name, start_date=test.start_date, end_date=test.end_date), test.status)
        for unit in portfolio.units
        for test in unit.under_test
    ]
    known = {holding.document for holding in books.lasting(portfolio.participant)}
    for test, status in listed:
        if test not in known:
            books.hold(portfolio.participant, test, None, _LONG_AGO, status)


def seed(books: Books, participant: str, document: Document, now: datetime) -> None:
    if document.action == "query":
        raise SimulatorError("A query cannot be seeded: the market holds only submissions and cancellations.")
    if not (isinstance(document, UnderTest) and _approved_tests(books, participant, document)):
        accept(books, participant, document, None, now, OperatorStatus.APPROVED)


def accept(
    books: Books,
    participant: str,
    document: Document,
    external_id: str | None,
    now: datetime,
    status: OperatorStatus = OperatorStatus.RECEIVED,
) -> None:
    if isinstance(document, UnderTestCancellation):
        for test in _approved_tests(books, participant, document):
            books.set_status(test, OperatorStatus.CANCELLED)
    elif isinstance(document, Registration):
        registry.receive(books, participant, document, external_id, now, status)
    else:
        books.hold(participant, document, external_id, now, status if document.needs_operator else None)


def _approved_tests(books: Books, participant: str, dates: UnderTestDates) -> list[Holding]:
    holdings = books.lasting(participant)
    return [each for each in holdings if each.status is OperatorStatus.APPROVED and dates.concerns(each.document)]
