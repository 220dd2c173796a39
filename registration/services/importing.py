from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime

from django.db import transaction

from accounts.models import Participant, Role, User
from accounts.queries import require_role
from approvals.models import Change
from approvals.services.drafting import adopt
from approvals.snapshot import Snapshot
from market.documents.base import Held
from market.documents.resources import Resource
from market.findings import Finding, Invalid, errors_in
from market.rules import check
from market.timeline import ACCEPTED, UNDECIDED
from market.vocabulary import OperatorStatus
from registration.queries.portfolio import registration_context
from registration.queries.records import record_of

# These are about asking for a registration, and an import records one that was granted long ago.
_ONLY_FOR_REQUESTS = ("mandatory-field", "lead-time", "registered-by-the-operator")


@transaction.atomic
def import_units(admin: User, participant: Participant, rows: Mapping[int, Resource], *, now: datetime) -> list[Change]:
    """Records units that the market already has, all or none. Nobody approves it, so it alters no known unit."""
    require_role(admin, participant, Role.ADMIN)
    participant.lock()
    snapshot, names = Snapshot(participant, now), Counter(unit.res_name for unit in rows.values())
    findings = []
    for row, unit in rows.items():
        faults = [
            each
            for each in errors_in(check(unit, registration_context(snapshot)))
            if each.code not in _ONLY_FOR_REQUESTS
        ]
        if names[unit.res_name] > 1:
            faults.append(Finding("error", "given-twice", f"{unit.res_name} is in more than one row. Keep one."))
        if any(each.status in (*ACCEPTED, *UNDECIDED) for each in record_of(snapshot, *unit.record).held()):
            faults.append(
                Finding("error", "known-unit", f"{unit.res_name} is already here. Change it from its own page.")
            )
        findings += [replace(fault, line=row) for fault in faults]
    if findings:
        raise Invalid(findings)
    return [adopt(participant, Held(unit, status=OperatorStatus.APPROVED), by=admin, now=now) for unit in rows.values()]
