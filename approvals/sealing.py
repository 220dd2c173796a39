"""A document as it is stored: plain JSON, or encrypted if it is secret."""

import hashlib
import json
from typing import Any, TypeVar

from accounts.vault import seal, unseal
from market.documents.base import Document

D = TypeVar("D", bound=Document)
_SEALED = "sealed"


def content_of(document: Document) -> dict[str, Any]:
    content = document.as_json()
    return {_SEALED: seal(json.dumps(content).encode()).decode()} if document.is_secret else content


def document_in(content: dict[str, Any], model: type[D]) -> D:
    return model.read(json.loads(unseal(content[_SEALED].encode())) if _SEALED in content else content)


def digest_of(content: dict[str, Any], model: type[Document]) -> str:
    """Of the ciphertext where there is one: an account number could be guessed from the digest of its plain text."""
    if _SEALED in content:
        return hashlib.sha256(content[_SEALED].encode()).hexdigest()
    return model.read(content).digest
