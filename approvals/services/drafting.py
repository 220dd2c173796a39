"""Saving revisions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from django.db import transaction

from accounts.models import Participant, User
from accounts.queries import require_role
from accounts.refusals import Conflict
from approvals.models import Change, Subject
from approvals.prose import read_prose
from approvals.registry import kind_of
from approvals.services.deciding import request_approval
from approvals.services.moves import move, note
from approvals.snapshot import Snapshot
from approvals.states import MarketStatus, State
from market.documents.base import Document
from market.findings import Finding, Invalid


@dataclass(frozen=True)
class Proposal:
    document: Document
    reason: str = ""
    version: int | None = None
    """The subject's version as the writer saw it. None saves over any."""
    source: Change | None = None
    """The change that the values were taken from."""
    replaces_source: bool = False
    line: int | None = None


class StaleVersion(Conflict):
    def __init__(self, latest: Change) -> None:
        who = latest.author or "The portal"
        super().__init__(f"{who} saved revision {latest.revision} of {latest} after you opened it.")
        self.latest = latest


@transaction.atomic
def save_drafts(
    user: User, participant: Participant, proposals: Sequence[Proposal], *, now: datetime, then_request: bool = False
) -> list[Change]:
    """All of them or none. A draft may break the rules; a request for approval may not."""
    for role in {kind_of(proposal.document).written_by for proposal in proposals}:
        require_role(user, participant, role)
    participant.lock()
    snapshot = Snapshot(participant, now)
    subjects = _subjects_of(proposals, snapshot)
    drafts = [_save(user, subject, proposal, snapshot) for subject, proposal in zip(subjects, proposals, strict=True)]
    return [request_approval(user, draft, now=now) for draft in drafts] if then_request else drafts


@transaction.atomic
def adopt(participant: Participant, document: Document, *, now: datetime) -> Change:
    """Records something that the market already holds, and that its operator has approved. Nothing is sent."""
    participant.lock()
    snapshot = Snapshot(participant, now)
    change = _revise(
        _subject_of(document, snapshot),
        document,
        snapshot,
        state=State.ACCEPTED,
        accepted_at=now,
        header_date=document.heading(now, snapshot.timetable).date,
        market_status=MarketStatus.APPROVED if document.needs_operator else "",
    )
    note(change, None, "recorded as held", now=now, detail="The market held this already.")
    return change


def _subject_of(document: Document, snapshot: Snapshot) -> Subject:
    kind = kind_of(document)
    return kind.subject.objects.get_or_create(participant=snapshot.participant, **kind.key(document, snapshot))[0]


def _subjects_of(proposals: Sequence[Proposal], snapshot: Snapshot) -> list[Subject]:
    subjects: dict[int, Subject] = {}
    findings: list[Finding] = []
    for proposal in proposals:
        try:
            subject = _subject_of(proposal.document, snapshot)
        except Invalid as invalid:
            findings += (replace(finding, line=proposal.line) for finding in invalid.findings)
            continue
        if subjects.setdefault(subject.pk, subject) is not subject:
            message = f"{kind_of(proposal.document).title(proposal.document)} is given twice. Keep one."
            findings.append(Finding("error", "given-twice", message, line=proposal.line))
    if findings:
        raise Invalid(findings)
    return list(subjects.values())


def _save(user: User, subject: Subject, proposal: Proposal, snapshot: Snapshot) -> Change:
    latest, now = subject.changes.order_by("revision").last(), snapshot.now
    if latest and proposal.version not in (None, subject.version):
        raise StaleVersion(latest)
    kind, source, reason = kind_of(proposal.document), proposal.source, read_prose(proposal.reason, "reason")
    findings = [finding.as_json() for finding in kind.judge(proposal.document, snapshot)]
    outdated = Change.objects.filter(subject=subject)
    if source and proposal.replaces_source:
        outdated |= Change.objects.filter(pk=source.pk)
    for draft in outdated.filter(state=State.DRAFT):
        move(draft, State.SUPERSEDED, user, now=now, detail="By a newer draft.")
    change = _revise(subject, proposal.document, snapshot, author=user, reason=reason, findings=findings)
    change.contributors.set({user.pk, *_contributors(latest, source)})
    note(change, user, "drafted", now=now, detail=reason)
    return change


def _contributors(*forerunners: Change | None) -> set[int]:
    """Values stay their writers' work until someone else approves them. Withdrawing them makes a fresh start."""
    unapproved = (change for change in forerunners if change and not change.was_approved)
    return {
        person.pk for change in unapproved if change.state != State.WITHDRAWN for person in change.contributors.all()
    }


def _revise(subject: Subject, document: Document, snapshot: Snapshot, **fields: Any) -> Change:
    subject.version += 1
    subject.save(update_fields=["version"])
    kind, window = kind_of(document), document.window(snapshot.timetable)
    return Change.objects.create(
        subject=subject,
        participant=snapshot.participant,
        revision=subject.version,
        kind_name=kind.name,
        title=kind.title(document),
        content=document.as_json(),
        digest=document.digest,
        opens_at=window.opens if window else None,
        closes_at=window.closes if window else None,
        created_at=snapshot.now,
        **fields,
    )
