"""Asking to put a unit under test, and cancelling that."""

from collections.abc import Sequence
from datetime import UTC, date, datetime, time

from market.calendar import DAY, FIRST_DATE, instant, local_date
from market.documents.base import Document, Heading, Held
from market.documents.queries import UnderTestQuery
from market.gates import Timetable, Window
from market.values import Date, Name
from market.vocabulary import OperatorStatus

LEAST_NOTICE = 2 * DAY


class UnderTestDates(Document):
    element = "sem_unit_under_test"
    noun = "Unit Under Test"
    sequence = 8
    framing = {}

    resource_name: Name
    start_date: Date
    end_date: Date

    def heading(self, now: datetime, timetable: Timetable) -> Heading:
        return Heading(self.action, local_date(now))

    def queries(self, now: datetime, timetable: Timetable) -> Sequence[Document]:
        return [UnderTestQuery(resource_name=self.resource_name)]

    def concerns(self, other: Document) -> bool:
        return isinstance(other, UnderTestDates) and dict(self) == dict(other)


class UnderTest(UnderTestDates):
    """A test on the Trading Days from `start_date` to `end_date`, both included."""

    needs_operator = True

    def window(self, timetable: Timetable) -> Window:
        return _until_notice_runs_out(self.start_date)

    def took_effect(self, held: Sequence[Held], external_id: str) -> bool:
        # Sent twice, it would be rejected for overlapping itself, so a copy that bears no id counts too.
        standing = (record for record in held if record.status in (OperatorStatus.RECEIVED, OperatorStatus.APPROVED))
        return super().took_effect(held, external_id) or any(not record.external_id for record in standing)


class UnderTestCancellation(UnderTestDates):
    """Cancels the approved test with these dates."""

    action = "cancel"

    def window(self, timetable: Timetable) -> Window:
        return _until_notice_runs_out(self.end_date)

    def took_effect(self, held: Sequence[Held], external_id: str) -> bool:
        return not any(record.status is OperatorStatus.APPROVED for record in held)


def _until_notice_runs_out(day: date) -> Window:
    return Window(datetime.combine(FIRST_DATE, time(), UTC), instant(day - LEAST_NOTICE + DAY, time()))
