from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Counterparty",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "code",
                    models.CharField(
                        max_length=12,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Za-z0-9_-]+\\Z", "Use only letters, digits, hyphens and underscores."
                            )
                        ],
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="counterparties",
                        to="accounts.participant",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "counterparties",
                "ordering": ["code"],
                "constraints": [
                    models.UniqueConstraint(fields=("participant", "code"), name="counterparty_listed_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="ExchangeRate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("effective_from", models.DateField()),
                (
                    "gbp_per_eur",
                    models.DecimalField(
                        decimal_places=6,
                        max_digits=9,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.01")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="GBP per EUR",
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="exchange_rates",
                        to="accounts.participant",
                    ),
                ),
            ],
            options={
                "ordering": ["-effective_from"],
                "constraints": [
                    models.UniqueConstraint(fields=("participant", "effective_from"), name="one_rate_a_day")
                ],
            },
        ),
        migrations.CreateModel(
            name="PriceLimits",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("effective_from", models.DateField()),
                ("floor", models.DecimalField(decimal_places=2, max_digits=8, verbose_name="floor (EUR/MWh)")),
                ("cap", models.DecimalField(decimal_places=2, max_digits=8, verbose_name="cap (EUR/MWh)")),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="price_limits",
                        to="accounts.participant",
                    ),
                ),
            ],
            options={
                "verbose_name": "price limits",
                "verbose_name_plural": "price limits",
                "ordering": ["-effective_from"],
                "constraints": [
                    models.UniqueConstraint(fields=("participant", "effective_from"), name="one_set_of_limits_a_day"),
                    models.CheckConstraint(
                        condition=models.Q(("floor__lt", models.F("cap"))),
                        name="floor_below_cap",
                        violation_error_message="The floor must be below the cap.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Unit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "name",
                    models.CharField(
                        help_text="As the market knows it: GU_400901.",
                        max_length=32,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Za-z0-9_-]+\\Z", "Use only letters, digits, hyphens and underscores."
                            )
                        ],
                    ),
                ),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("PRED_PR_MAKER_GEN", "Predictable price maker"),
                            ("PRED_PR_TAKER_GEN", "Predictable price taker"),
                            ("VAR_PR_MAKER_GEN", "Variable price maker"),
                            ("VAR_PR_TAKER_GEN", "Variable price taker"),
                            ("AUTO_PR_TAKER_GEN", "Autonomous generator"),
                            ("PR_MAKER_DEMAND_UNIT", "Demand side unit"),
                            ("INTERCONNECTOR", "Interconnector unit"),
                        ],
                        max_length=24,
                    ),
                ),
                (
                    "jurisdiction",
                    models.CharField(
                        choices=[("ROI", "Ireland (EUR)"), ("NI", "Northern Ireland (GBP)")],
                        default="ROI",
                        max_length=3,
                    ),
                ),
                ("fuel", models.CharField(blank=True, max_length=12)),
                ("secondary_fuel", models.CharField(blank=True, help_text="Only for a dual fuel unit.", max_length=12)),
                (
                    "max_gen_cap",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        max_digits=9,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="generating capacity (MW)",
                    ),
                ),
                (
                    "disp_capacity",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        max_digits=9,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="dispatchable demand (MW)",
                    ),
                ),
                ("pump_storage", models.BooleanField(default=False, verbose_name="pumped storage")),
                (
                    "min_reservoir_cap",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        max_digits=9,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="reservoir minimum (MWh)",
                    ),
                ),
                (
                    "max_reservoir_cap",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        max_digits=9,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="reservoir maximum (MWh)",
                    ),
                ),
                ("energy_limited", models.BooleanField(default=False)),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="units", to="accounts.participant"
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("participant", "name"),
                        name="unit_named_once",
                        violation_error_message="There is already a unit of this name.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("min_reservoir_cap__lte", models.F("max_reservoir_cap"))),
                        name="reservoir_minimum_within_maximum",
                        violation_error_message="The reservoir minimum cannot be above its maximum.",
                    ),
                ],
            },
        ),
    ]
