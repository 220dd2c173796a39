"""Encrypts what must not lie in the database as plain text. The first key encrypts, and any of them decrypts."""

from cryptography.fernet import Fernet, MultiFernet
from django.conf import settings


def seal(secret: bytes) -> bytes:
    return _keys().encrypt(secret)


def unseal(sealed: bytes | memoryview) -> bytes:
    return _keys().decrypt(bytes(sealed))


def _keys() -> MultiFernet:
    return MultiFernet(map(Fernet, settings.ENCRYPTION_KEYS))
