from http import HTTPStatus

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from accounts.desk import Desk, at_desk
from accounts.models import Role
from market.findings import Invalid
from registration.forms import SheetForm
from registration.services.importing import import_units
from registration.unit_sheets import COLUMNS, read_units


@at_desk(Role.ADMIN)
def upload(request: HttpRequest, desk: Desk) -> HttpResponse:
    form, findings = SheetForm(request.POST, request.FILES) if request.method == "POST" else SheetForm(), []
    if form.is_valid():
        try:
            made = import_units(desk.user, desk.participant, read_units(form.cleaned_data["file"]), now=timezone.now())
        except Invalid as invalid:
            findings = invalid.findings
        else:
            messages.success(
                request, f"Recorded {len(made)} unit{pluralize(len(made))}. Nothing was sent to the market."
            )
            return redirect(desk.url("registration:overview"))
    status = HTTPStatus.BAD_REQUEST if form.is_bound else HTTPStatus.OK
    return render(request, "registration/import.html", {"form": form, "findings": findings}, status=status)


@require_safe
@at_desk(Role.ADMIN)
def template(request: HttpRequest, desk: Desk) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename="units.csv")
    return HttpResponse(
        ",".join(COLUMNS) + "\r\n", content_type="text/csv", headers={"Content-Disposition": disposition}
    )
