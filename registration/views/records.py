"""The registration as it stands, and the forms that change it."""

from functools import partial
from typing import cast

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from accounts.desk import Desk, at_desk
from accounts.models import Role
from approvals.editor import Editor
from approvals.layouts.comparison import compare
from approvals.layouts.flat import flatten
from approvals.models import Change
from approvals.registry import KINDS, Copy
from approvals.snapshot import Snapshot
from approvals.states import MarketStatus, State
from market.calendar import day_text, trading_day_at
from market.documents.registration import Registration
from market.findings import Finding
from market.lead_times import notice_for_new
from market.portfolio import Portfolio
from registration.kinds import InterconnectorKind, VersionKind
from registration.models import RecordVersion
from registration.queries.records import Record, record_of, records, version_in
from registration.queries.units import unit_on

_PARTS = {
    "resource": ("Units", ("generator", "demand_unit", "netting_generator")),
    "application": ("Company", ("application",)),
    "bank": ("Bank account", ("bank",)),
    "contact": ("Contacts", ("contact",)),
    "user": ("Users at the market", ("market_user",)),
    "transfer": ("Facility transfers", ("facility_transfer",)),
}


@require_safe
@at_desk()
def overview(request: HttpRequest, desk: Desk) -> HttpResponse:
    snapshot = Snapshot(desk.participant, timezone.now())
    groups = []
    for part, (title, kinds) in _PARTS.items():
        lines = [_line(record, snapshot) for record in records(snapshot).values() if record.part == part]
        is_single = part in ("application", "bank")
        groups.append(
            {
                "part": part,
                "title": title,
                "lines": lines,
                "kinds": [] if is_single and lines else [KINDS[name] for name in kinds],
            }
        )
    usual = Portfolio(participant=desk.participant.code, users=())
    usual_limits = f"None, so prices run from EUR {usual.price_floor_eur} to {usual.price_cap_eur}."
    context = {"groups": groups, "is_admin": Role.ADMIN in desk.roles, "usual_limits": usual_limits}
    return render(request, "registration/overview.html", context)


def _line(record: Record, snapshot: Snapshot) -> dict[str, object]:
    today = trading_day_at(snapshot.now)
    current = record.nearest(today)
    span = next((span for span in record.spans if current and span.version == current.document), None)
    return {
        "record": record,
        "latest": (latest := current or record.versions[-1].changes[-1]),
        "document": latest.document.masked(),
        "unit": unit_on(snapshot, record.key, None) if record.part == "resource" else None,
        "span": span,
        "later": [each for each in record.spans if span and each.first > span.first],
        "today": today,
    }


@require_safe
@at_desk()
def timeline(request: HttpRequest, desk: Desk, pk: int) -> HttpResponse:
    snapshot, version = (
        Snapshot(desk.participant, timezone.now()),
        get_object_or_404(RecordVersion, owner=desk.participant, pk=pk),
    )
    record, today = record_of(snapshot, version.part, version.key), trading_day_at(snapshot.now)
    latest = record.nearest(today) or version.changes.latest("revision")
    live = [span for span in record.spans if today <= (span.last or today)] or record.spans[-1:]
    columns = [(f"From {span.first}", desk.view_of(span.version)) for span in live]
    context = {
        "record": record,
        "latest": latest,
        "edit_url": latest.kind.edit_url(latest),
        "today": today,
        "spans": [(span, record.accepted[span.first], span.covers(today)) for span in record.spans],
        "comparison": compare(latest.kind.layout(latest.document, snapshot), columns),
        "is_masked": latest.document.is_secret and not desk.sees_secrets,
    }
    return render(request, "registration/timeline.html", context)


@at_desk(Role.ADMIN)
def register(request: HttpRequest, desk: Desk, kind_name: str) -> HttpResponse:
    kind, snapshot = KINDS.get(kind_name), Snapshot(desk.participant, timezone.now())
    if not isinstance(kind, VersionKind) or isinstance(kind, InterconnectorKind):
        raise Http404
    if not kind.naming and (
        current := record_of(snapshot, kind.document.part, "").nearest(trading_day_at(snapshot.now))
    ):
        return redirect(kind.edit_url(current))
    initial = {**kind.usual, "eff_date": str(notice_for_new(kind.document).earliest(snapshot.now))}
    editor = Editor(
        desk, snapshot, kind, kind.layout(None, snapshot), f"Register: {kind.label.lower()}", initial=initial
    )
    editor.vet = partial(_already_registered, kind, snapshot)
    return editor.respond(request, "registration/editor.html")


@at_desk(Role.ADMIN)
def revise(request: HttpRequest, desk: Desk, pk: int) -> HttpResponse:
    """Mends a change that is not accepted, or starts a new version from one that is."""
    change = get_object_or_404(desk.participant.changes.filter(subject__in=RecordVersion.objects.all()), pk=pk)
    kind, snapshot = cast(VersionKind, change.kind), Snapshot(desk.participant, timezone.now())
    if isinstance(kind, InterconnectorKind):
        raise Http404
    version = version_in(change)
    values, record = flatten(version), kind.record(version, snapshot)
    title, layout = (
        f"Change: {kind.label.lower()} {version.key}".strip(),
        kind.layout(version, snapshot).showing(values),
    )
    editor = Editor(desk, snapshot, kind, layout, title, editing=change, opening=_opening(change, kind, snapshot))
    if any(history.accepted for history in record.versions):
        editor.layout = layout.fixing({name: values[name] for name in kind.naming})
    else:
        editor.vet = partial(_already_registered, kind, snapshot)
    return editor.respond(request, "registration/editor.html", version=change.subject_id)


def _opening(change: Change, kind: VersionKind, snapshot: Snapshot) -> Copy | None:
    """An accepted version's values, moved up to the first date that a change could have."""
    if change.state != State.ACCEPTED or change.market_status != MarketStatus.APPROVED:
        return None
    version: Registration = version_in(change)
    earliest = kind.lead_time(version, snapshot).notice.earliest(snapshot.now)
    moved = version.model_copy(update={"eff_date": max(version.eff_date, earliest)})
    return Copy(f"the version from {day_text(version.eff_date)}", moved, change)


def _already_registered(kind: VersionKind, snapshot: Snapshot, version: Registration) -> list[Finding]:
    """A form that did not start from a record's values must not replace them."""
    if not kind.record(version, snapshot).spans:
        return []
    message = f"{version.key} is already registered. To change it, open it from the Registration page."
    return [Finding("error", "already-registered", message, path=kind.naming[:1])]
