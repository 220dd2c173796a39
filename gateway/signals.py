from django.dispatch import Signal

inquiry_made = Signal()
"""Sent with `inquiry`, inside the transaction that saves it."""
