from django.dispatch import Signal

unit_changed = Signal()
"""Sent with `version` and `snapshot` when the operator accepts or cancels a version of a unit."""

limits_changed = Signal()
"""Sent with `since` and `snapshot` when price limits or an exchange rate are saved or removed."""
