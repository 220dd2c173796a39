from django.urls import path

from registration import forms
from registration.views import bank, editing, importing, records, reference

app_name = "registration"
_REFERENCE = {"counterparty": forms.CounterpartyForm, "limits": forms.PriceLimitsForm, "rate": forms.ExchangeRateForm}
urlpatterns = [
    path("registration/", records.overview, name="overview"),
    path("registration/new/<slug:kind_name>/", editing.register, name="register"),
    path("registration/versions/<key:pk>/", records.timeline, name="timeline"),
    path("registration/changes/<key:pk>/", editing.revise, name="revise"),
    path("registration/changes/<key:pk>/authorisation/", bank.authorisation, name="authorisation"),
    path("registration/changes/<key:pk>/post/", bank.post, name="post"),
    path("registration/import/", importing.upload, name="import"),
    path("registration/import/units.csv", importing.template, name="template"),
    path("registration/details/", reference.details, name="details"),
    *(
        path(f"registration/{name}/{which}/", reference.entry, {"form_class": form}, name=name)
        for name, form in _REFERENCE.items()
        for which in ("new", "<key:pk>")
    ),
]
