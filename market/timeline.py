"""Which version of a registered record applies on which days."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import zip_longest
from typing import Generic, TypeVar

from market.calendar import DAY
from market.documents.base import Document, Held
from market.documents.registration import Registration
from market.documents.resources import Resource
from market.portfolio import Unit
from market.vocabulary import Jurisdiction, OperatorStatus

R = TypeVar("R", bound=Registration)
ACCEPTED = (OperatorStatus.APPROVED,)
UNDECIDED = (OperatorStatus.RECEIVED, OperatorStatus.IN_PROGRESS)


@dataclass(frozen=True)
class Span(Generic[R]):
    version: R
    last: date | None
    """Its own expiry, or the day before its successor starts. None for no end."""

    @property
    def first(self) -> date:
        return self.version.eff_date

    def covers(self, day: date) -> bool:
        return self.first <= day and self.lasts_to(day)

    def lasts_to(self, day: date) -> bool:
        return day <= (self.last or day)


def versions_of(
    version: Registration, held: Iterable[Held], statuses: Collection[OperatorStatus]
) -> list[Registration]:
    """Of the same record."""
    documents = (each.document for each in held if each.status in statuses)
    return [other for other in documents if isinstance(other, Registration) and other.record == version.record]


def undecided_before(version: Registration, held: Sequence[Held]) -> Registration | None:
    """The version that it would follow, if that is one which the operator has yet to decide."""
    earlier = [each for each in versions_of(version, held, (*ACCEPTED, *UNDECIDED)) if each.eff_date < version.eff_date]
    last = max(reversed(earlier), key=lambda each: each.eff_date, default=None)
    return last if last in versions_of(version, held, UNDECIDED) else None


def expiry_of(version: Registration) -> date | None:
    return getattr(version, "exp_date", None)


def timeline(accepted: Iterable[R]) -> list[Span[R]]:
    """From one record's versions, in order of acceptance. A later one for the same date replaces an earlier."""
    versions = sorted({version.eff_date: version for version in accepted}.values(), key=lambda each: each.eff_date)
    return [
        Span(version, min(filter(None, (expiry_of(version), successor and successor.eff_date - DAY)), default=None))
        for version, successor in zip_longest(versions, versions[1:])
    ]


def covering(spans: Sequence[Span[R]], day: date) -> Span[R] | None:
    return next((span for span in spans if span.covers(day)), None)


def nearest(spans: Sequence[Span[R]], day: date) -> Span[R]:
    """The one for the day, or else the next, or else the last."""
    return next((span for span in spans if span.lasts_to(day)), spans[-1])


def unit_in(span: Span[Resource]) -> Unit:
    version = span.version
    dates = {"effective_from": span.first, "effective_to": span.last}
    return Unit(
        name=version.res_name, jurisdiction=version.jurisdiction or Jurisdiction.ROI, **dates, **version.facts()
    )


def day_of(document: Document) -> date | None:
    """The day whose registration judges a request about a unit."""
    return getattr(document, "trading_date", None) or getattr(document, "start_date", None)
