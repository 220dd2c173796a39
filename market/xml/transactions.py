"""Writes, reads and judges a transaction."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, TypeVar, get_args

from lxml import etree

from market.documents import model_for
from market.documents.base import HEADER_FIELDS, Action, Document, Element, Heading
from market.documents.transaction import Framing, Header, Request, Transaction
from market.effects import portfolio_after
from market.findings import Finding, Invalid, errors_in
from market.portfolio import Context
from market.rules import apply_rules, check
from market.values import quoted
from market.xml.elements import located, read_element, stray_text, write_element, write_request
from market.xml.parsing import Node, parse, serialise

ROOT, REGISTRATION_ROOT = ROOTS = "bids_offers", "registration_data"
ACTIONS: dict[object, Action] = {f"market_{action}": action for action in get_args(Action)}
_XSI = "http://www.w3.org/2001/XMLSchema-instance"
MOST_FAULTS_LISTED = 100
# Well under the limit in bytes, a file of tiny elements could take minutes to judge.
_LIMITS = (
    (etree.XPath("boolean(descendant::*[500001])"), "over 500,000 elements"),
    (etree.XPath("boolean(*[descendant::*[2001]])"), "a request of over 2,000 elements"),
    (etree.XPath("boolean(descendant-or-self::*[@*[101]])"), "an element with over 100 attributes"),
)
E = TypeVar("E", bound=Element)


def write_transaction(
    heading: Heading, participant: str, user: str, requests: Iterable[tuple[Document, str | None]]
) -> bytes:
    """Each request is a document and its external id."""
    if heading.is_registration:
        root = etree.Element(REGISTRATION_ROOT)
    else:
        root = etree.Element(ROOT, {f"{{{_XSI}}}noNamespaceSchemaLocation": "mint_sem.xsd"}, nsmap={"xsi": _XSI})
    header = write_element(root, f"market_{heading.action}", Header.of(heading, participant, user))
    for document, external_id in sorted(requests, key=lambda request: request[0].sequence):
        write_request(header, document, external_id)
    return serialise(root)


def write_accepted(transaction: Transaction, context: Context) -> Iterator[bytes]:
    """The valid requests as they would go out at `context.now`, in as few transactions as the market allows."""
    if not (header := transaction.header):
        return
    batches: dict[tuple[Heading, bool], list[tuple[Document, str | None]]] = {}
    for request in filter(transaction.accepts, transaction.requests):
        if document := request.document:
            key = document.heading(context.now, context.timetable), document.travels_alone
            batches.setdefault(key, []).append((document, request.external_id))
    for (heading, _), requests in batches.items():
        yield write_transaction(heading, header.participant_name, header.user_name, requests)


def open_transaction(data: bytes) -> Node:
    """The header element, which holds the requests."""
    root = parse(data)
    if root.tag not in ROOTS:
        message = f"The root must be {ROOT}, not {quoted(root.tag)}. For registration it is {REGISTRATION_ROOT}."
        raise Invalid.because("wrong-root", message, root.sourceline)
    headers = [child for child in root if child.tag != "processing_info"]
    if len(headers) != 1 or headers[0].tag not in ACTIONS:
        message = f"{root.tag!s} must hold one market_submit, market_query or market_cancel, and nothing else."
        raise Invalid.because("wrong-root", message, root.sourceline)
    for is_exceeded, limit in _LIMITS:
        if is_exceeded(headers[0]):
            raise Invalid.because("too-large", f"This has {limit}, far beyond what the market takes.")
    return headers[0]


def is_registration(node: Node) -> bool:
    return node.getroottree().getroot().tag == REGISTRATION_ROOT


def read_transaction(node: Node) -> Transaction:
    """Everything that can be told without a portfolio."""
    transaction = Transaction(ACTIONS[node.tag], is_registration=is_registration(node))
    transaction.header = _read(Header, dict(node.items()), node, transaction.findings)
    for text in stray_text(node):
        message = f"The text {quoted(text)} does not belong between requests."
        transaction.findings.append(Finding("error", "unknown-field", message, line=node.sourceline))
    transaction.requests = [read_request(child, transaction.action, transaction.header) for child in node]
    transaction.findings += located(apply_rules([((), transaction)], [transaction.header]), node)
    return transaction


def read_request(node: Node, action: Action, header: Header | None) -> Request:
    request = Request(str(node.tag), action, resource=node.get("resource_name"))
    request.has_standing = node.find("standing") is not None
    request.model = model = model_for(action, request.element, standing=request.has_standing)
    if not model:
        message = f"market_{action} does not take {quoted(request.element)}."
        request.findings.append(Finding("error", "unknown-field", message, line=node.sourceline))
        return request
    data = read_element(node, model)
    framing = {name: data.pop(name) for name in Framing.model_fields if name in data}
    request.framing = _read(Framing, framing, node, request.findings)
    request.findings += located(apply_rules([((), request.framing)], [request]), node)
    for name in sorted(HEADER_FIELDS & data.keys()):
        message = f"{name} belongs on market_{action}, not on a request."
        request.findings.append(Finding("error", "unknown-field", message, path=(name,), line=node.sourceline))
    if header and not errors_in(request.findings):
        from_header = {name: getattr(header, name) for name in HEADER_FIELDS & model.model_fields.keys()}
        data |= {name: value for name, value in from_header.items() if value}
        request.document = _read(model, data, node, request.findings)
    return request


def _read(model: type[E], data: dict[str, Any], node: Node, findings: list[Finding]) -> E | None:
    try:
        return model.read(data)
    except Invalid as invalid:
        findings += located(invalid.findings[:MOST_FAULTS_LISTED], node)
        if more := len(invalid.findings[MOST_FAULTS_LISTED:]):
            message = f"Only the first {MOST_FAULTS_LISTED} faults are listed, of {MOST_FAULTS_LISTED + more}."
            findings.append(Finding("error", "more-faults", message, line=node.sourceline))
        return None


def check_header(transaction: Transaction, node: Node, context: Context) -> list[Finding]:
    return located(apply_rules([((), transaction.header)], [transaction, context]), node)


def validate(data: bytes, context: Context) -> Transaction:
    """The transaction with every finding, its own and each request's. Bad input is a finding, never an exception."""
    try:
        node = open_transaction(data)
    except Invalid as invalid:
        return Transaction(findings=invalid.findings)
    transaction = read_transaction(node)
    transaction.findings += check_header(transaction, node, context)
    for request, child in zip(transaction.requests, node, strict=True):
        if request.document:
            request.findings += located(check(request.document, context), child)
        if request.document and transaction.accepts(request):
            context = replace(context, portfolio=portfolio_after(request.document, context.portfolio))
    return transaction
