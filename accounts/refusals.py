"""Why a service declines to act. Each message is written for the person who asked."""

from django.core.exceptions import PermissionDenied


class NotAllowed(PermissionDenied):
    """This person may not do that."""


class Conflict(Exception):
    """Things no longer stand as the person saw them."""
