"""Any document as JSON that says what it is, and back."""

from typing import Any

from market.documents import model_for
from market.documents.base import Document, Held
from market.findings import Invalid
from market.values import quoted
from market.vocabulary import OperatorStatus


def store_document(document: Document) -> dict[str, Any]:
    return {"action": document.action, "element": document.element, "document": document.as_json()}


def restore_document(stored: dict[str, Any]) -> Document:
    if not (model := model_for(stored["action"], stored["element"], standing="standing" in stored["document"])):
        raise Invalid.because(
            "unknown-field", f"The market takes no {stored['action']} of {quoted(stored['element'])}."
        )
    return model.read(stored["document"])


def store_held(held: Held) -> dict[str, Any]:
    return store_document(held.document) | {"external_id": held.external_id, "status": held.status}


def restore_held(stored: dict[str, Any]) -> Held:
    return Held(restore_document(stored), stored["external_id"], stored["status"] and OperatorStatus(stored["status"]))
