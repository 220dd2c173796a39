from http import HTTPStatus

from django.conf import settings
from django.contrib import messages
from django.db.models import Prefetch
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_POST

from accounts.desk import Desk, at_desk
from accounts.models import SEE_SECRETS, Role
from accounts.paging import page_of
from accounts.queries import require_role
from accounts.refusals import Conflict
from approvals.models import Change
from approvals.snapshot import look
from gateway.forms import AskForm, CertificateForm
from gateway.matching import matches
from gateway.models import BODIES, Certificate, Inquiry, Link, Transaction
from gateway.services.certificates import install_certificate
from gateway.services.inquiries import ask_about, try_connection
from gateway.services.reconciling import start_pull
from market.findings import Invalid

_LONGEST_SHOWN = 200_000


@at_desk()
def link(request: HttpRequest, desk: Desk) -> HttpResponse:
    form = CertificateForm(request.POST, request.FILES) if request.method == "POST" else CertificateForm()
    if form.is_valid():
        try:
            file, password = form.cleaned_data["file"], form.cleaned_data["password"]
            certificate = install_certificate(desk.user, desk.participant, file, password, now=timezone.now())
        except Invalid as invalid:
            form.add_error("file", str(invalid))
        else:
            messages.success(request, f"The certificate of {certificate} is now in use.")
            return redirect(desk.url("gateway:link"))
    context = {
        "form": form,
        "test": desk.participant.inquiries.filter(purpose=Inquiry.Purpose.TEST).first(),
        "market_url": settings.MARKET_URL,
        "certificate": Certificate.objects.filter(participant=desk.participant).defer("sealed").first(),
        "link": Link.objects.filter(participant=desk.participant).first(),
    }
    return render(
        request, "gateway/link.html", context, status=HTTPStatus.BAD_REQUEST if form.errors else HTTPStatus.OK
    )


@at_desk()
def transactions(request: HttpRequest, desk: Desk) -> HttpResponse:
    calls = desk.participant.transactions.defer(*BODIES).prefetch_related(
        Prefetch("changes", Change.objects.only("title")), Prefetch("inquiry", Inquiry.objects.only("title"))
    )
    if not (with_polls := "polls" in request.GET):
        calls = calls.exclude(purpose=Transaction.Purpose.POLL)
    return render(request, "gateway/transactions.html", {"page": page_of(request, calls), "with_polls": with_polls})


@at_desk()
def transaction(request: HttpRequest, desk: Desk, pk: int) -> HttpResponse:
    call = get_object_or_404(desk.participant.transactions, pk=pk)
    bodies = [
        {
            "name": name,
            "title": name.replace("_", " ").capitalize(),
            "size": len(data),
            "text": data[:_LONGEST_SHOWN].decode(errors="replace"),
            "is_cut": len(data) > _LONGEST_SHOWN,
        }
        for name in BODIES
        if (desk.sees_secrets or not call.is_secret) and (data := call.body(name))
    ]
    return render(request, "gateway/transaction.html", {"call": call, "bodies": bodies})


@at_desk()
def download(request: HttpRequest, desk: Desk, pk: int, body: str) -> HttpResponse:
    if body not in BODIES:
        raise Http404
    call = get_object_or_404(desk.participant.transactions, pk=pk)
    if call.is_secret:
        require_role(desk.user, desk.participant, *SEE_SECRETS)
    disposition = content_disposition_header(as_attachment=True, filename=f"transaction-{pk}-{body}.xml")
    return HttpResponse(
        call.body(body), content_type="application/octet-stream", headers={"Content-Disposition": disposition}
    )


@require_POST
@at_desk()
def ask(request: HttpRequest, desk: Desk) -> HttpResponse:
    form = AskForm(request.POST)
    try:
        if not form.is_valid():
            raise Invalid.because("bad-value", "The form did not say what to ask about.")
        return redirect(ask_about(desk.user, desk.participant, form.about(), now=timezone.now()))
    except Invalid as invalid:
        return render(request, "gateway/cannot_ask.html", {"problem": str(invalid)}, status=HTTPStatus.BAD_REQUEST)


@at_desk()
def inquiry(request: HttpRequest, desk: Desk, pk: int) -> HttpResponse:
    asked = get_object_or_404(desk.participant.inquiries, pk=pk)
    found = matches(asked, look(desk)) if asked.state == Inquiry.State.ANSWERED else []
    return render(
        request,
        "gateway/inquiry.html",
        {"inquiry": asked, "matches": found, "calls": asked.transactions.only("pk", "inquiry")},
    )


@require_POST
@at_desk()
def connection_test(request: HttpRequest, desk: Desk) -> HttpResponse:
    try_connection(desk.user, desk.participant, now=timezone.now())
    return redirect(desk.url("first_steps" if "first_steps" in request.POST else "gateway:link"))


@at_desk(Role.ADMIN)
def pull(request: HttpRequest, desk: Desk) -> HttpResponse:
    if request.method == "POST":
        try:
            start_pull(desk.user, desk.participant, now=timezone.now())
        except Conflict as conflict:
            messages.error(request, str(conflict))
        return redirect(desk.url("gateway:pull"))
    first = desk.participant.inquiries.filter(purpose=Inquiry.Purpose.PULL, follows=None).first()
    steps = [first, *first.sequel.defer("stored_records").order_by("pk")] if first else []
    context = {
        "first": first,
        "steps": steps,
        "done": sum(step.state != Inquiry.State.WAITING for step in steps),
        "recorded": sum(step.recorded for step in steps),
        "notable": [step for step in steps if step.recorded or step.problem],
    }
    return render(request, "gateway/pull.html", context)
