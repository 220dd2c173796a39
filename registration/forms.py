from typing import Any

from django import forms

from accounts.forms import DayField
from accounts.models import Participant
from registration.models import Counterparty, ExchangeRate, PriceLimits, Unit


class ParticipantForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = Participant
        fields = ["name", "market_user", "currency", "interconnector_user"]


class OwnedForm(forms.ModelForm):  # type: ignore[type-arg]
    """For a record whose participant is already set, and counts towards what must be unique."""

    def _get_validation_exclusions(self) -> set[str]:
        excluded: set[str] = super()._get_validation_exclusions()  # type: ignore[misc]
        return excluded - {"participant"}


class UnitForm(OwnedForm):
    class Meta:
        model = Unit
        fields = [
            *("name", "type", "jurisdiction", "fuel", "secondary_fuel", "max_gen_cap", "disp_capacity"),
            *("energy_limited", "pump_storage", "min_reservoir_cap", "max_reservoir_cap"),
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # Offers carry the name and the type, and their prices are in the jurisdiction's currency.
        for name in ("name", "type", "jurisdiction"):
            self.fields[name].disabled = self.instance.pk is not None


class CounterpartyForm(OwnedForm):
    class Meta:
        model = Counterparty
        fields = ["code"]


class PriceLimitsForm(OwnedForm):
    effective_from = DayField()

    class Meta:
        model = PriceLimits
        fields = ["effective_from", "floor", "cap"]


class ExchangeRateForm(OwnedForm):
    effective_from = DayField()

    class Meta:
        model = ExchangeRate
        fields = ["effective_from", "gbp_per_eur"]
