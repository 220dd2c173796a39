"""Free text that people write beside a change."""

import re

from market.documents.base import Document
from market.findings import Invalid
from market.redaction import redact

LONGEST_PROSE = 2000
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def read_prose(text: str, noun: str, about: Document) -> str:
    """Everyone can read it, so any secret of the document that it is about is taken out."""
    text = text.replace("\r\n", "\n").strip()
    if len(text) > LONGEST_PROSE:
        raise Invalid.because("bad-value", f"The {noun} takes at most {LONGEST_PROSE} characters, and has {len(text)}.")
    if _UNSTORABLE.search(text):
        raise Invalid.because("bad-value", f"The {noun} holds a null or a broken character. Take it out.")
    return redact(text, about)
