"""Keeps a document's secrets out of text that is stored or shown to everyone."""

import re
from collections.abc import Iterable

from market.documents.base import Document
from market.documents.company import MASK

_SHORTEST_SECRET = 4


def redact(text: str, documents: Iterable[Document]) -> str:
    """People group digits with spaces or hyphens, and type in either case."""
    secrets = {re.sub(r"[ -]", "", secret) for document in documents for secret in document.secrets}
    for secret in sorted(secrets, key=len, reverse=True):
        if len(secret) >= _SHORTEST_SECRET:
            text = re.sub("[ -]?".join(map(re.escape, secret)), MASK, text, flags=re.IGNORECASE)
    return text
