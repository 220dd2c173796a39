"""Keeps a document's secrets out of text that is stored or shown to everyone."""

import re

from market.documents.base import Document
from market.documents.company import MASK

_SHORTEST_SECRET = 4
_IBAN = re.compile(r"\b[A-Z]{2}[0-9]{2} ?[A-Z0-9]{4}(?: ?[0-9]){7,26}\b", re.IGNORECASE)
_NUMBER_BUT_NOT_A_DATE = re.compile(r"(\b20[0-9]{2}-[0-9]{2}-[0-9]{2}\b)|[0-9](?:[ -]?[0-9]){5,}")


def redact(text: str, document: Document) -> str:
    """Text about one account often names another, so whatever looks like an account's number goes too."""
    if not document.is_secret:
        return text
    text = _IBAN.sub(MASK, text)
    for secret in sorted({re.sub(r"[ -]", "", each) for each in document.secrets}, key=len, reverse=True):
        if len(secret) >= _SHORTEST_SECRET:
            # People group digits with spaces or hyphens, and type in either case.
            text = re.sub("[ -]?".join(map(re.escape, secret)), MASK, text, flags=re.IGNORECASE)
    return _NUMBER_BUT_NOT_A_DATE.sub(lambda found: found[1] or MASK, text)
