from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q

from accounts.models import Participant, market_name
from market import portfolio
from market.vocabulary import OFFERING_GENERATORS, Jurisdiction, ResourceType

UNIT_TYPES = {
    ResourceType.PPMG.value: "Predictable price maker",
    ResourceType.PPTG.value: "Predictable price taker",
    ResourceType.VPMG.value: "Variable price maker",
    ResourceType.VPTG.value: "Variable price taker",
    ResourceType.APTG.value: "Autonomous generator",
    ResourceType.DEMAND.value: "Demand side unit",
    ResourceType.INTERCONNECTOR.value: "Interconnector unit",
}
JURISDICTIONS = {Jurisdiction.ROI.value: "Ireland (EUR)", Jurisdiction.NI.value: "Northern Ireland (GBP)"}


def _quantity(label: str) -> "models.DecimalField[Decimal | None, Decimal | None]":
    return models.DecimalField(
        label, max_digits=9, decimal_places=3, null=True, blank=True, validators=[MinValueValidator(Decimal(0))]
    )


class Unit(models.Model):
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="units")
    name = models.CharField(max_length=32, validators=[market_name], help_text="As the market knows it: GU_400901.")
    type = models.CharField(max_length=24, choices=UNIT_TYPES)
    jurisdiction = models.CharField(max_length=3, choices=JURISDICTIONS, default=Jurisdiction.ROI.value)
    fuel = models.CharField(max_length=12, blank=True)
    secondary_fuel = models.CharField(max_length=12, blank=True, help_text="Only for a dual fuel unit.")
    max_gen_cap = _quantity("generating capacity (MW)")
    disp_capacity = _quantity("dispatchable demand (MW)")
    pump_storage = models.BooleanField("pumped storage", default=False)
    min_reservoir_cap = _quantity("reservoir minimum (MWh)")
    max_reservoir_cap = _quantity("reservoir maximum (MWh)")
    energy_limited = models.BooleanField(default=False)

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                fields=["participant", "name"],
                name="unit_named_once",
                violation_error_message="There is already a unit of this name.",
            ),
            models.CheckConstraint(
                condition=Q(min_reservoir_cap__lte=F("max_reservoir_cap")),
                name="reservoir_minimum_within_maximum",
                violation_error_message="The reservoir minimum cannot be above its maximum.",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def currency(self) -> str:
        return Jurisdiction(self.jurisdiction).currency

    @property
    def capacity(self) -> Decimal | None:
        return self.max_gen_cap or self.disp_capacity

    @property
    def makes_offers(self) -> bool:
        return self.type != ResourceType.APTG

    @property
    def has_defaults(self) -> bool:
        """Whether it has standing offers and VTOD sets, and carries its offer from gate to gate."""
        return self.type in (*OFFERING_GENERATORS, ResourceType.DEMAND)

    def as_registered(self) -> portfolio.Unit:
        own = {name: getattr(self, name) for name in portfolio.Unit.model_fields if hasattr(self, name)}
        return portfolio.Unit(**{name: value for name, value in own.items() if value != ""})


class Counterparty(models.Model):
    """Another participant, to whom a payment can be reallocated."""

    participant = models.ForeignKey(Participant, models.CASCADE, related_name="counterparties")
    code = models.CharField(max_length=12, validators=[market_name])

    class Meta:
        ordering = ["code"]
        verbose_name_plural = "counterparties"
        constraints = [models.UniqueConstraint(fields=["participant", "code"], name="counterparty_listed_once")]

    def __str__(self) -> str:
        return self.code


class PriceLimits(models.Model):
    participant = models.ForeignKey(Participant, models.CASCADE, related_name="price_limits")
    effective_from = models.DateField()
    floor = models.DecimalField("floor (EUR/MWh)", max_digits=8, decimal_places=2)
    cap = models.DecimalField("cap (EUR/MWh)", max_digits=8, decimal_places=2)

    class Meta:
        ordering = ["-effective_from"]
        verbose_name = verbose_name_plural = "price limits"
        constraints = [
            models.UniqueConstraint(fields=["participant", "effective_from"], name="one_set_of_limits_a_day"),
            models.CheckConstraint(
                condition=Q(floor__lt=F("cap")),
                name="floor_below_cap",
                violation_error_message="The floor must be below the cap.",
            ),
        ]

    def __str__(self) -> str:
        return f"EUR {self.floor} to {self.cap} from {self.effective_from}"


class ExchangeRate(models.Model):
    participant = models.ForeignKey(Participant, models.CASCADE, related_name="exchange_rates")
    effective_from = models.DateField()
    gbp_per_eur = models.DecimalField(
        "GBP per EUR",
        max_digits=9,
        decimal_places=6,
        validators=[MinValueValidator(Decimal("0.01")), MaxValueValidator(Decimal(100))],
    )

    class Meta:
        ordering = ["-effective_from"]
        constraints = [models.UniqueConstraint(fields=["participant", "effective_from"], name="one_rate_a_day")]

    def __str__(self) -> str:
        return f"{self.gbp_per_eur.normalize():f} GBP per EUR from {self.effective_from}"
