"""Any document as JSON that says what it is, and back."""

from typing import Any

from approvals.sealing import content_of, document_in
from market.documents import model_for
from market.documents.base import Document, Held
from market.findings import Invalid
from market.redaction import redact
from market.values import quoted
from market.vocabulary import OperatorStatus


def store_document(document: Document) -> dict[str, Any]:
    return {"action": document.action, "element": document.element, "document": content_of(document)}


def restore_document(stored: dict[str, Any]) -> Document:
    if not (model := model_for(stored["action"], stored["element"], standing="standing" in stored["document"])):
        raise Invalid.because(
            "unknown-field", f"The market takes no {stored['action']} of {quoted(stored['element'])}."
        )
    return document_in(stored["document"], model)


def store_held(held: Held) -> dict[str, Any]:
    return store_document(held.document) | {
        "external_id": held.external_id,
        "status": held.status,
        "comment": held.comment and redact(held.comment, held.document),
    }


def restore_held(stored: dict[str, Any]) -> Held:
    status = stored["status"] and OperatorStatus(stored["status"])
    return Held(restore_document(stored), stored["external_id"], status, stored["comment"])
