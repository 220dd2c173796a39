"""Tests on a month's calendar."""

from calendar import Calendar
from dataclasses import dataclass
from datetime import date

from approvals.models import Change
from approvals.snapshot import Snapshot
from market.vocabulary import OperatorStatus
from offers.models import UnitUnderTest
from offers.queries import holdings


@dataclass(frozen=True)
class Booking:
    test: UnitUnderTest
    status: OperatorStatus | None
    held: Change | None
    in_hand: list[Change]

    @property
    def change(self) -> Change:
        """The one that says most about how it stands."""
        return self.held if self.held and (self.stands or not self.in_hand) else self.in_hand[-1]

    @property
    def stands(self) -> bool:
        return self.status in (OperatorStatus.RECEIVED, OperatorStatus.APPROVED)

    @property
    def is_live(self) -> bool:
        return self.stands or any(change.is_open for change in self.in_hand)


def bookings(snapshot: Snapshot, since: date) -> list[Booking]:
    return [
        Booking(each.subject, holdings.status_of(each), each.held, each.in_hand)
        for each in holdings.tests(snapshot)
        if each.changes and each.subject.end_date >= since
    ]


def month_of(first: date, booked: list[Booking]) -> list[list[tuple[date, list[Booking]]]]:
    return [
        [
            (day, [each for each in booked if each.is_live and each.test.start_date <= day <= each.test.end_date])
            for day in week
        ]
        for week in Calendar().monthdatescalendar(first.year, first.month)
    ]
