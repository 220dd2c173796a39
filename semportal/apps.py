from django.apps import AppConfig


class SemportalConfig(AppConfig):
    name = "semportal"

    def ready(self) -> None:
        from semportal import celery  # noqa: F401
