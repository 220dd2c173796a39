from typing import Any

from celery import shared_task
from django.db import transaction
from django.dispatch import receiver
from django.utils import timezone

from accounts.models import Participant
from approvals.models import Change
from approvals.signals import change_approved
from gateway.models import Inquiry
from gateway.services import outbox
from gateway.signals import inquiry_made


@shared_task
def serve(participant_id: int) -> None:
    outbox.serve(Participant.objects.get(pk=participant_id), timezone.now)


@shared_task
def sweep() -> None:
    for participant_id in outbox.sweep(now=timezone.now()):
        serve.delay(participant_id)


@receiver(change_approved)
def wake_for_change(change: Change, **kwargs: Any) -> None:
    _wake(change.participant_id)


@receiver(inquiry_made)
def wake_for_inquiry(inquiry: Inquiry, **kwargs: Any) -> None:
    _wake(inquiry.participant_id)


def _wake(participant_id: int) -> None:
    # With the broker down the approval still stands, and a later sweep finds it.
    transaction.on_commit(lambda: serve.delay(participant_id), robust=True)
