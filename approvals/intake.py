"""Turns a file into proposals, for the API and the upload page alike."""

from dataclasses import dataclass

from approvals.services.drafting import Proposal
from django.conf import settings
from datetime import datetime

from market.findings import Invalid, errors_in
from market.xml.transactions import open_transaction, read_transaction


@dataclass(frozen=True)
class Intake:
    participant_code: str
    proposals: list[Proposal]


def read_xml(data: bytes, reason: str, *, now: datetime, queries: bool = False) -> Intake:
    """Raises `Invalid` with everything that cannot be read. The header's user and external ids are not kept."""
    node = open_transaction(data)
    transaction = read_transaction(node)
    findings = [*transaction.findings, *(finding for request in transaction.requests for finding in request.findings)]
    if errors_in(findings) or not transaction.header:
        raise Invalid(errors_in(findings))
    if queries != (transaction.action == "query"):
        wanted = "market_query" if queries else "market_submit or market_cancel. A query is an inquiry, not a change"
        raise Invalid.because("wrong-action", f"This takes {wanted}.", node.sourceline)
    proposals = [
        Proposal(request.document.unstamped(now, settings.TIMETABLE), reason, line=child.sourceline)
        for request, child in zip(transaction.requests, node, strict=True)
        if request.document
    ]
    return Intake(transaction.header.participant_name, proposals)
