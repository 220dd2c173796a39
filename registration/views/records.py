"""The registration as it stands."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from accounts.desk import Desk, at_desk
from accounts.models import Role
from approvals.layouts.comparison import compare
from approvals.snapshot import Snapshot, look
from market.calendar import trading_day_at
from market.portfolio import Portfolio
from registration.models import RecordVersion
from registration.queries.overview import groups
from registration.queries.records import record_of


@require_safe
@at_desk()
def overview(request: HttpRequest, desk: Desk) -> HttpResponse:
    now, usual = timezone.now(), Portfolio(participant=desk.participant.code, users=())
    context = {
        "groups": groups(Snapshot(desk.participant, now)),
        "today": trading_day_at(now),
        "is_admin": Role.ADMIN in desk.roles,
        "usual_limits": f"None, so prices run from EUR {usual.price_floor_eur} to {usual.price_cap_eur}.",
    }
    return render(request, "registration/overview.html", context)


@require_safe
@at_desk()
def timeline(request: HttpRequest, desk: Desk, pk: int) -> HttpResponse:
    snapshot = look(desk)
    version = get_object_or_404(RecordVersion, owner=desk.participant, pk=pk)
    record, today = record_of(snapshot, version.part, version.key), trading_day_at(snapshot.now)
    latest = record.nearest(today) or version.changes.latest("revision")
    live = [span for span in record.spans if span.lasts_to(today)] or record.spans[-1:]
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
