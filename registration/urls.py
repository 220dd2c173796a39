from django.urls import path

from registration import forms, views

app_name = "registration"
_ENTRIES = {
    "unit": forms.UnitForm,
    "counterparty": forms.CounterpartyForm,
    "limits": forms.PriceLimitsForm,
    "rate": forms.ExchangeRateForm,
}
urlpatterns = [
    path("registration/", views.overview, name="overview"),
    path("registration/details/", views.details, name="details"),
    *(
        path(f"registration/{name}/{which}/", views.entry, {"form_class": form}, name=name)
        for name, form in _ENTRIES.items()
        for which in ("new", "<key:pk>")
    ),
]
