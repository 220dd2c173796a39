from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError, connection
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from accounts.desk import current_desk


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    if desk := current_desk(request):
        return redirect("offers:board", desk.participant.code)
    return render(request, "no_participant.html")


@require_safe
def status(request: HttpRequest) -> HttpResponse:
    return render(request, "status.html")


@login_not_required
@require_safe
def healthz(request: HttpRequest) -> HttpResponse:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except DatabaseError:
        return HttpResponse("The database does not answer.\n", content_type="text/plain", status=503)
    return HttpResponse("ok\n", content_type="text/plain")
