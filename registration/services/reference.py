"""Reference data that an admin keeps by hand. None of it is sent."""

from datetime import datetime

from django.db import IntegrityError, models, transaction
from django.forms.models import model_to_dict

from accounts.models import Participant, Role, User
from accounts.queries import require_role
from accounts.refusals import Conflict
from accounts.services.audit import record
from approvals.snapshot import Snapshot
from registration.models import ExchangeRate, PriceLimits
from registration.signals import limits_changed


@transaction.atomic
def save_record(admin: User, participant: Participant, entry: models.Model, *, now: datetime) -> None:
    require_role(admin, participant, Role.ADMIN)
    participant.lock()
    stored = type(entry)._default_manager.filter(pk=entry.pk).first()
    before = model_to_dict(stored) if stored else {}
    try:
        entry.save()
    except IntegrityError:
        raise Conflict(f"Someone else has just added {entry}.") from None
    after = model_to_dict(entry, exclude=["id", "participant"])
    detail = ", ".join(f"{name}: {value}" for name, value in after.items() if value != before.get(name))
    record(participant, admin, f"{entry._meta.verbose_name} saved", entry, detail=detail, now=now)
    _announce(participant, entry, now)


@transaction.atomic
def remove_record(admin: User, participant: Participant, entry: models.Model, *, now: datetime) -> None:
    require_role(admin, participant, Role.ADMIN)
    participant.lock()
    entry.delete()
    record(participant, admin, f"{entry._meta.verbose_name} removed", entry, now=now)
    _announce(participant, entry, now)


def _announce(participant: Participant, entry: models.Model, now: datetime) -> None:
    if isinstance(entry, PriceLimits | ExchangeRate):
        limits_changed.send(type(entry), since=entry.effective_from, snapshot=Snapshot(participant, now))
