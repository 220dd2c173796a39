import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("approvals", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Reallocation",
            fields=[
                (
                    "subject_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="approvals.subject",
                    ),
                ),
                ("debited", models.CharField(help_text="The participant's own code.", max_length=12)),
                ("credited", models.CharField(max_length=12)),
                ("trading_date", models.DateField(db_index=True)),
                (
                    "type",
                    models.CharField(
                        choices=[("ENERGY_PAYMENT", "Energy payment"), ("CAPACITY_PAYMENT", "Capacity payment")],
                        max_length=16,
                    ),
                ),
                ("agreement_name", models.CharField(max_length=32)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("debited", "credited", "trading_date", "type", "agreement_name"),
                        name="agreement_named_once",
                    )
                ],
            },
            bases=("approvals.subject",),
        ),
    ]
