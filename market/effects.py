"""What an accepted request changes for the later requests of its own transaction."""

from market.documents.base import Document
from market.documents.offers import StandingOffer
from market.documents.under_test import UnderTest, UnderTestCancellation
from market.portfolio import Portfolio, StandingRecord, UnitTest
from market.vocabulary import OperatorStatus


def portfolio_after(document: Document, portfolio: Portfolio) -> Portfolio:
    if not (unit := portfolio.unit(getattr(document, "resource_name", None))):
        return portfolio
    match document:
        case UnderTest():
            return portfolio.with_test(unit.name, _record(document, OperatorStatus.RECEIVED))
        case UnderTestCancellation():
            approved = _record(document, OperatorStatus.APPROVED)
            cancelled = _record(document, OperatorStatus.CANCELLED)
            tests = tuple(cancelled if test == approved else test for test in unit.under_test)
            return portfolio.with_unit(unit.model_copy(update={"under_test": tests}))
        case StandingOffer(trading_date=day) if day:
            standing = dict.fromkeys(
                (*unit.standing, StandingRecord(day_type=document.standing.type, trading_date=day))
            )
            return portfolio.with_unit(unit.model_copy(update={"standing": tuple(standing)}))
    return portfolio


def _record(test: UnderTest | UnderTestCancellation, status: OperatorStatus) -> UnitTest:
    return UnitTest(start_date=test.start_date, end_date=test.end_date, status=status)
