"""The market's answer to an inquiry, beside what the portal believes that it holds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from approvals.layouts.comparison import Comparison, compare
from approvals.layouts.tables import Layout
from approvals.registry import Copy, kind_of
from approvals.snapshot import Snapshot
from gateway.models import Inquiry
from market.documents.base import Document, Held
from market.findings import Invalid


@dataclass(frozen=True)
class Match:
    title: str
    ours: Copy | None
    theirs: Held | None
    comparison: Comparison
    is_secret: bool

    @property
    def agrees(self) -> bool:
        if not (self.ours and self.theirs):
            return False
        return not self.comparison.differs and self.ours.status == (self.theirs.status or "")


def matches(inquiry: Inquiry, snapshot: Snapshot) -> list[Match]:
    """Empty when neither side holds anything."""
    if inquiry.about:
        return list(_matches(inquiry.about, inquiry.records, snapshot))
    by_title: dict[str, list[Held]] = {}
    for record in inquiry.records:
        by_title.setdefault(kind_of(record.document).title(record.document), []).append(record)
    return [match for records in by_title.values() for match in _matches(records[0].document, records, snapshot)]


def _matches(about: Document, records: Sequence[Held], snapshot: Snapshot) -> Iterator[Match]:
    kind = kind_of(about)
    try:
        copies, layout = kind.copies(about, snapshot), kind.layout(about, snapshot)
    except Invalid:  # The market knows a unit that the portal does not.
        copies, layout = [], Layout([])
    for ours, theirs in _pairs(copies, records):
        columns = [("Our record", ours.document if ours else None), ("The market", theirs.document if theirs else None)]
        yield Match(kind.title(about), ours, theirs, compare(layout, columns), about.is_secret)


def _pairs(copies: Sequence[Copy], records: Sequence[Held]) -> Iterator[tuple[Copy | None, Held | None]]:
    """A VTOD set can have two versions at once, which their statuses tell apart."""
    spare, unpaired = list(copies), []
    for record in records:
        if ours := next((copy for copy in spare if copy.status == (record.status or "")), None):
            spare.remove(ours)
            yield ours, record
        else:
            unpaired.append(record)
    yield from zip_longest(spare, unpaired)
