import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("approvals", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Certificate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("sealed", models.BinaryField(help_text="The PKCS#12 file, encrypted.")),
                ("holder", models.TextField()),
                ("issuer", models.TextField()),
                ("fingerprint", models.CharField(max_length=64)),
                ("expires_at", models.DateTimeField()),
                ("uploaded_at", models.DateTimeField()),
                (
                    "participant",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="certificate",
                        to="accounts.participant",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Inquiry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "purpose",
                    models.CharField(
                        choices=[
                            ("compare", "Compare"),
                            ("test", "Connection test"),
                            ("pull", "Pull"),
                            ("read_back", "Read Back"),
                        ],
                        default="compare",
                        max_length=12,
                    ),
                ),
                ("asked_at", models.DateTimeField(help_text="It is not put to the market before then.")),
                ("title", models.CharField(max_length=200)),
                ("stored_queries", models.JSONField()),
                ("about_kind", models.CharField(blank=True, max_length=40)),
                ("about_content", models.JSONField(help_text="A document whose subject it asks about.", null=True)),
                (
                    "state",
                    models.CharField(
                        choices=[("waiting", "Waiting"), ("answered", "Answered"), ("failed", "Failed")],
                        db_index=True,
                        default="waiting",
                        max_length=12,
                    ),
                ),
                ("answered_at", models.DateTimeField(null=True)),
                ("stored_records", models.JSONField(default=list)),
                (
                    "recorded",
                    models.PositiveIntegerField(
                        default=0, help_text="How many of the records were news, and were kept."
                    ),
                ),
                ("problem", models.TextField(blank=True)),
                (
                    "asked_by",
                    models.ForeignKey(
                        help_text="Empty for the portal.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "follows",
                    models.ForeignKey(
                        help_text="The first of its pull.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sequel",
                        to="gateway.inquiry",
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="inquiries", to="accounts.participant"
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "inquiries",
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Link",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("lease", models.UUIDField(null=True)),
                ("leased_until", models.DateTimeField(null=True)),
                ("failures", models.PositiveIntegerField(default=0, help_text="Since it last worked.")),
                ("retry_at", models.DateTimeField(null=True)),
                ("last_error", models.TextField(blank=True)),
                ("last_reply_at", models.DateTimeField(null=True)),
                (
                    "participant",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="link", to="accounts.participant"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Transaction",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "purpose",
                    models.CharField(
                        choices=[
                            ("delivery", "Delivery"),
                            ("check", "Check after no reply"),
                            ("poll", "Poll for the operator's decision"),
                            ("inquiry", "Inquiry"),
                        ],
                        max_length=12,
                    ),
                ),
                ("url", models.TextField()),
                ("is_secret", models.BooleanField(default=False, help_text="If so, its four bodies are encrypted.")),
                ("sent_at", models.DateTimeField()),
                ("request", models.BinaryField(help_text="The XML that was signed.")),
                ("request_envelope", models.BinaryField()),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("sending", "Sending"),
                            ("answered", "Answered"),
                            ("refused", "Refused"),
                            ("undelivered", "Undelivered"),
                            ("unanswered", "Unanswered"),
                        ],
                        default="sending",
                        max_length=12,
                    ),
                ),
                ("finished_at", models.DateTimeField(null=True)),
                ("http_status", models.PositiveSmallIntegerField(null=True)),
                ("reply", models.BinaryField(default=b"")),
                ("reply_envelope", models.BinaryField(default=b"")),
                ("market_id", models.TextField(blank=True)),
                ("problem", models.TextField(blank=True)),
                ("changes", models.ManyToManyField(related_name="transactions", to="approvals.change")),
                (
                    "inquiry",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="transactions",
                        to="gateway.inquiry",
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="transactions",
                        to="accounts.participant",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
                "indexes": [
                    models.Index(
                        condition=models.Q(("outcome", "sending")), fields=["participant"], name="calls_in_flight"
                    )
                ],
            },
        ),
    ]
