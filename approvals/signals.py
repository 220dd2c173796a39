from django.dispatch import Signal

change_approved = Signal()
"""Sent with `change`, inside the transaction that approves it."""
