from django.apps import AppConfig
from django.db.models.signals import post_migrate


class AccountsConfig(AppConfig):
    name = "accounts"

    def ready(self) -> None:
        from accounts import append_only, sign_in  # noqa: F401

        post_migrate.connect(append_only.guard_audit_trail, sender=self)
