"""Putting a unit under test, and cancelling that."""

from collections.abc import Iterator

from market.calendar import working_days_after
from market.documents.under_test import LEAST_NOTICE, UnderTest, UnderTestCancellation, UnderTestDates
from market.portfolio import Context, Unit
from market.rules.engine import HERE, Fault, rule
from market.vocabulary import OperatorStatus

_WORKING_DAYS_OF_NOTICE = {"start_date": 5, "end_date": 2}


@rule("test-dates-backwards", market="The start date must be less than or equal to end date")
def starts_before_it_ends(test: UnderTestDates) -> Iterator[Fault]:
    if test.end_date < test.start_date:
        yield Fault("end_date", f"The test cannot end ({test.end_date}) before it starts ({test.start_date}).")


@rule("test-too-soon", market="The start date for a new submission must be in future i.e. (Today + 2 or more days)")
def starts_two_days_ahead(test: UnderTest, context: Context) -> Iterator[Fault]:
    if test.start_date < (first := context.today + LEAST_NOTICE):
        yield Fault("start_date", f"A test can start on {first} at the earliest.")


@rule("test-short-notice", level="warning")
def operator_has_time_to_approve(test: UnderTest, context: Context) -> Iterator[Fault]:
    for field, count in _WORKING_DAYS_OF_NOTICE.items():
        if context.today + LEAST_NOTICE <= getattr(test, field) < (first := working_days_after(context.today, count)):
            yield Fault(field, f"The operator asks for {count} Working Days of notice, which means {first} or later.")


@rule("test-overlap", market="The start date and end date given must not overlap with existing submissions.")
def does_not_overlap_another(test: UnderTest, unit: Unit) -> Iterator[Fault]:
    for other in unit.under_test:
        stands = other.status in (OperatorStatus.RECEIVED, OperatorStatus.APPROVED)
        if stands and other.overlaps(test.start_date, test.end_date):
            yield Fault("start_date", f"{unit.name} already has a test from {other.start_date} to {other.end_date}.")


def _statuses(cancellation: UnderTestCancellation, unit: Unit) -> set[OperatorStatus]:
    dates = cancellation.start_date, cancellation.end_date
    return {test.status for test in unit.under_test if (test.start_date, test.end_date) == dates}


@rule("no-such-test", market="The start date and end date combination must match with an existing record to cancel.")
def cancelled_test_exists(cancellation: UnderTestCancellation, unit: Unit) -> Iterator[Fault]:
    if not _statuses(cancellation, unit):
        yield Fault(HERE, f"{unit.name} has no test from {cancellation.start_date} to {cancellation.end_date}.")


@rule("test-already-cancelled", market="Cannot cancel an already cancelled record.")
def is_cancelled_once(cancellation: UnderTestCancellation, unit: Unit) -> Iterator[Fault]:
    if _statuses(cancellation, unit) == {OperatorStatus.CANCELLED}:
        yield Fault(HERE, "This test is already cancelled.")


@rule("test-not-approved")
def only_an_approved_test_is_cancelled(cancellation: UnderTestCancellation, unit: Unit) -> Iterator[Fault]:
    statuses = _statuses(cancellation, unit) - {OperatorStatus.CANCELLED}
    if statuses and OperatorStatus.APPROVED not in statuses:
        yield Fault(HERE, "Only a test that the operator has approved can be cancelled.")


@rule("test-nearly-over", market="The end date for an existing submission must be at least (Today + 2 or more days)")
def cancelled_test_has_two_days_to_run(cancellation: UnderTestCancellation, context: Context) -> Iterator[Fault]:
    if cancellation.end_date < (first := context.today + LEAST_NOTICE):
        yield Fault("end_date", f"Only a test that ends on {first} or later can still be cancelled.")
