import re
from http import HTTPStatus
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.utils import timezone

from accounts.desk import Desk, at_desk, signed_in, sit_at
from accounts.models import Role
from accounts.paging import page_of
from accounts.refusals import Conflict
from approvals import queries
from approvals.forms import ChangeSearch, UploadForm
from approvals.intake import read_xml
from approvals.models import Change
from approvals.review import review
from approvals.services.actions import DONE, act, act_on_each
from approvals.services.drafting import Refusal, save_batch
from approvals.snapshot import look
from market.findings import Invalid

_TICKED = re.compile(r"([0-9]{1,18}):([0-9a-f]*)")


def inbox(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    if request.method == "POST" and _act_on_ticked(request):
        return redirect("approvals:inbox")
    context = {
        "mine": queries.awaiting_decision(user).select_related("author", "participant").defer("content"),
        "others": queries.awaiting_others(user).select_related("author", "participant").defer("content"),
    }
    return render(request, "approvals/inbox.html", context)


@at_desk()
def changes(request: HttpRequest, desk: Desk) -> HttpResponse:
    if request.method == "POST" and _act_on_ticked(request):
        return redirect(request.get_full_path())
    search = ChangeSearch(request.GET, desk.participant.changes.select_related("author").defer("content"))
    return render(
        request,
        "approvals/changes.html",
        {
            "form": search.form,
            "page": page_of(request, search.qs),
            "writes": not desk.roles.isdisjoint((Role.TRADER, Role.ADMIN)),
        },
    )


def _act_on_ticked(request: HttpRequest) -> bool:
    """Whether it all went through. If not, the page is drawn again with the comment as it was typed."""
    user, action = signed_in(request), request.POST.get("action", "")
    digests = {int(found[1]): found[2] for each in request.POST.getlist("change") if (found := _TICKED.fullmatch(each))}
    ticked = Change.objects.open_to(user).filter(pk__in=digests).select_related("participant").by_urgency()
    seen = {change: digests[change.pk] for change in ticked}
    tally = act_on_each(user, seen, action, request.POST.get("comment", ""), now=timezone.now())
    if count := len(tally.done):
        messages.success(request, f"{count} change{pluralize(count)} {DONE[action]}.")
    for refusal in tally.refusals if seen else ["Tick at least one change first."]:
        messages.error(request, refusal)
    return bool(seen) and not tally.refusals


def change(request: HttpRequest, pk: int) -> HttpResponse:
    visible = Change.objects.open_to(signed_in(request)).select_related("participant", "author", "decided_by")
    shown = get_object_or_404(visible, pk=pk)
    desk = sit_at(request, shown.participant)
    if request.method != "POST":
        return _show(request, desk, shown)
    action, digest, comment = (request.POST.get(name, "") for name in ("action", "digest", "comment"))
    try:
        act(desk.user, shown, action, digest, comment, now=timezone.now())
    except (Conflict, Invalid) as refusal:
        status = HTTPStatus.CONFLICT if isinstance(refusal, Conflict) else HTTPStatus.BAD_REQUEST
        return _show(request, desk, visible.get(pk=pk), status, problem=str(refusal), comment=comment)
    is_half_done = action == "approve" and not shown.was_approved
    messages.success(
        request, f"{shown} {'has your approval, and needs one more' if is_half_done else f'is {DONE[action]}'}."
    )
    return redirect(shown)


def _show(
    request: HttpRequest, desk: Desk, change: Change, status: int = HTTPStatus.OK, **context: Any
) -> HttpResponse:
    snapshot = look(desk)
    context |= {
        "change": change,
        "review": review(change, desk, snapshot),
        "findings": queries.current_findings(change, snapshot),
        "may": queries.choices_for(desk, change),
        "history": queries.audit_trail(change),
        "needed": queries.open_roles(change),
        "is_masked": change.document.is_secret and not desk.sees_secrets,
        "newer": change.subject.changes.filter(revision__gt=change.revision).first(),
        "edit_url": change.kind.edit_url(change),
    }
    return render(request, "approvals/change.html", context, status=status)


@at_desk(Role.TRADER, Role.ADMIN)
def upload(request: HttpRequest, desk: Desk) -> HttpResponse:
    form, findings = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm(), []
    if form.is_valid():
        try:
            intake = read_xml(form.cleaned_data["file"], form.cleaned_data["reason"], now=(now := timezone.now()))
            results = save_batch(desk.user, desk.participant, intake.meant_for(desk.participant), now=now)
        except Invalid as invalid:
            findings = invalid.findings
        else:
            refusals = [each for each in results if isinstance(each, Refusal)]
            saved = len(results) - len(refusals)
            messages.success(request, f"Saved {saved} draft{pluralize(saved)} from the file.")
            if refusals:
                why = " ".join(
                    f"Line {each.line}: {each.message}" for refusal in refusals[:20] for each in refusal.findings
                )
                messages.error(request, f"{len(refusals)} could not be saved. {why}")
            return redirect(f"{desk.url('approvals:changes')}?state=draft")
    status = HTTPStatus.BAD_REQUEST if form.is_bound else HTTPStatus.OK
    return render(request, "approvals/upload.html", {"form": form, "findings": findings}, status=status)
