"""Writes the market's reply: the transaction echoed with its verdicts, or the records that a query found."""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from lxml import etree

from market.calendar import ZONE
from market.documents.base import Document, Held
from market.documents.transaction import Request
from market.documents.vtod import VtodSet
from market.findings import Finding, errors_in
from market.values import spell
from market.vocabulary import REGISTRATION_STATUSES
from market.xml.elements import node_at, write_request
from market.xml.parsing import Node, serialise
from market.xml.transactions import REGISTRATION_ROOT, ROOT
from simulator.judging import UPLOAD_FAILED, Outcome


@dataclass(frozen=True)
class Receipt:
    transaction_id: str
    holder: str
    at: datetime
    milliseconds: int


def write_refusal(receipt: Receipt, findings: Iterable[Finding]) -> bytes:
    """For a payload that is not a transaction at all."""
    root = _root(receipt, [], is_readable=False)
    messages = etree.SubElement(root, "messages")
    for finding in findings:
        etree.SubElement(messages, finding.level).text = f"{UPLOAD_FAILED}: {finding.message}"
    return _indented(root)


def write_reply(receipt: Receipt, outcome: Outcome) -> bytes:
    transaction = outcome.transaction
    verdicts = [transaction.accepts(request) for request in transaction.requests]
    root = _root(receipt, verdicts, is_readable=True)
    root.tag = REGISTRATION_ROOT if transaction.is_registration else ROOT
    is_query = transaction.action == "query"
    if is_query and any(verdicts):
        header = _header(root, "market_submit", outcome)
        for record in outcome.records:
            _write_record(header, record)
    if not (is_query and transaction.is_valid):
        header = _header(root, f"market_{transaction.action}", outcome)
        for request, node, accepted in zip(transaction.requests, outcome.node, verdicts, strict=True):
            if not (is_query and accepted):
                header.append(_echo(request, node, accepted))
    return _indented(root)


def _root(receipt: Receipt, verdicts: list[bool], *, is_readable: bool) -> Node:
    root = etree.Element(ROOT, username=receipt.holder, valid=spell(is_readable))
    statistics = {
        "invalid": verdicts.count(False),
        "received": len(verdicts),
        "time_ms": receipt.milliseconds,
        "time_stamp": f"{receipt.at.astimezone(ZONE):%a %b %d %H:%M:%S %Z %Y}",
        "transaction_id": receipt.transaction_id,
        "valid": verdicts.count(True),
    }
    etree.SubElement(root, "processing_statistics", {name: spell(value) for name, value in statistics.items()})
    return root


def _header(root: Node, tag: str, outcome: Outcome) -> Node:
    header = etree.SubElement(root, tag, dict(outcome.node.items()))
    if day := header.get("trading_date"):
        header.set("delivery_date", day)
    stands = spell(not errors_in(outcome.transaction.findings))
    header.attrib.update({"process": stands, "valid": stands})
    if outcome.transaction.action == "submit":
        header.set("standing_conversion", "false")
    for finding in outcome.transaction.findings:
        _say(header, finding.level, finding.market_message or finding.message)
    return header


def _echo(request: Request, sent: Node, accepted: bool) -> Node:
    node = deepcopy(sent)
    node.set("valid", spell(accepted))
    if request.action != "query":
        node.attrib.update({"process": "true", "success": spell(accepted)})
    if request.document:
        _respell(node, request.document)
        if accepted:
            verb = "cancelled" if request.action == "cancel" else "processed"
            _say(node, "information", f"Successfully {verb} the SEM {request.document.noun}.")
    for finding in request.findings:
        _say(node_at(node, finding.path), finding.level, finding.market_message or finding.message)
    return node


def _write_record(header: Node, record: Held) -> None:
    node = write_request(header, record.document, record.external_id)
    node.set("valid", "true")
    if record.document.is_registration:
        word = next(word for word, status in REGISTRATION_STATUSES.items() if status is record.status)
        node.insert(
            0,
            etree.Element(
                "approval_status", {"status": word} | ({"comment": record.comment} if record.comment else {})
            ),
        )
    elif record.status and isinstance(record.document, VtodSet):
        node.insert(0, etree.Element("approval_status", status=record.status))
    elif record.status:
        node.set("status", record.status)
    _respell(node, record.document)
    _say(node, "information", f"Successfully retrieved the SEM {record.document.noun}.")


def _respell(node: Node, document: Document) -> None:
    for path, element in document.walk():
        for name, value in element:
            if isinstance(value, Decimal):
                digits = spell(value)
                node_at(node, path).set(name, digits if "." in digits else f"{digits}.0")


def _say(node: Node, level: str, text: str) -> None:
    if (messages := node.find("messages")) is None:
        node.insert(0, messages := etree.Element("messages"))
    etree.SubElement(messages, level).text = text


def _indented(root: Node) -> bytes:
    etree.cleanup_namespaces(root)
    etree.indent(root)
    return serialise(root)
