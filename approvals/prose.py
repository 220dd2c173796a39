"""Free text that people write beside a change."""

import re

from market.findings import Invalid

LONGEST_PROSE = 2000
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def read_prose(text: str, noun: str) -> str:
    text = text.replace("\r\n", "\n").strip()
    if len(text) > LONGEST_PROSE:
        raise Invalid.because("bad-value", f"The {noun} takes at most {LONGEST_PROSE} characters, and has {len(text)}.")
    if _UNSTORABLE.search(text):
        raise Invalid.because("bad-value", f"The {noun} holds a null or a broken character. Take it out.")
    return text
