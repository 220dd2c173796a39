"""Builds a transaction, and what it is judged against, by editing a conformance case."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Self

from lxml import etree

from market.documents.base import Document, Held
from market.documents.transaction import Transaction
from market.findings import Finding
from market.portfolio import Context, Portfolio
from market.vocabulary import OperatorStatus
from market.xml.parsing import Node
from market.xml.transactions import validate

CONFORMANCE = Path(__file__).parent.parent / "conformance"
PORTFOLIO_FILE = CONFORMANCE / "portfolio.json"
PORTFOLIO = Portfolio.model_validate_json(PORTFOLIO_FILE.read_bytes())
MONDAY_MORNING = "2027-01-11T08:00:00Z"
_USUAL_CONTEXT = Context(PORTFOLIO, datetime.fromisoformat(MONDAY_MORNING))
HEADER, REQUEST = "/*/*", "/*/*/*"


@dataclass(frozen=True)
class Case:
    """A path is an XPath, and a relative one is looked for at any depth. An edit returns a new case."""

    xml: bytes
    context: Context = _USUAL_CONTEXT

    def _edit(self, path: str, change: Callable[[Node], object]) -> Self:
        root = etree.fromstring(self.xml)
        nodes = root.xpath(path if path.startswith("/") else f"//{path}")
        assert nodes, f"Nothing is at {path}."
        for node in nodes:
            change(node)
        return replace(self, xml=etree.tostring(root))

    def set(self, path: str, /, **attributes: object) -> Self:
        """None takes the attribute out."""

        def change(node: Node) -> None:
            for name, value in attributes.items():
                if value is None:
                    del node.attrib[name]
                else:
                    node.set(name, str(value))

        return self._edit(path, change)

    def add(self, path: str, xml: str) -> Self:
        return self._edit(path, lambda node: node.extend(etree.fromstring(f"<_>{xml}</_>")))

    def drop(self, path: str) -> Self:
        return self._edit(path, lambda node: node.getparent().remove(node))

    def then(self, other: "Case") -> Self:
        """With the other's request after its own."""
        return self.add(HEADER, etree.tostring(etree.fromstring(other.xml)[0][0], encoding="unicode"))

    def on(self, day: str, gate: str | None = None) -> Self:
        dated = self.set(HEADER, trading_date=day)
        return dated.set(HEADER, gate_window=gate) if gate else dated

    def at(self, moment: str) -> Self:
        return replace(self, context=replace(self.context, now=datetime.fromisoformat(moment)))

    def after(self, ea_offer: "Case") -> Self:
        return replace(self, context=replace(self.context, ea_offer=ea_offer.document))

    def holding(self, *versions: "Case", status: str = "APPROVED") -> Self:
        held = (Held(version.document, status=OperatorStatus(status)) for version in versions)
        return replace(self, context=replace(self.context, versions=(*self.context.versions, *held)))

    def portfolio(self, **changes: object) -> Self:
        portfolio = Portfolio.model_validate(self.context.portfolio.model_dump() | changes)
        return replace(self, context=replace(self.context, portfolio=portfolio))

    def units(self, **changes: object) -> Self:
        return self.portfolio(units=[unit.model_dump() | changes for unit in self.context.portfolio.units])

    def judge(self) -> Transaction:
        return validate(self.xml, self.context)

    @property
    def document(self) -> Document:
        return self.judge().requests[0].document

    @property
    def findings(self) -> list[Finding]:
        transaction = self.judge()
        return [*transaction.findings, *(finding for request in transaction.requests for finding in request.findings)]

    @property
    def codes(self) -> list[str]:
        return [finding.code for finding in self.findings]


def path_of(name: str) -> Path:
    return CONFORMANCE / "cases" / f"{name}.xml"


def case(name: str) -> Case:
    return Case(path_of(name).read_bytes())


def asking(action: str, xml: str) -> Case:
    """A query or a cancellation about 12 January 2027."""
    template = case("gen-price-maker").drop(REQUEST).add(HEADER, xml)
    return Case(template.xml.replace(b"market_submit", f"market_{action}".encode()))


def hours(first: str, last: str) -> str:
    (start_hr, start_int), (end_hr, end_int) = first.split(":"), last.split(":")
    return f'start_hr="{start_hr}" start_int="{start_int}" end_hr="{end_hr}" end_int="{end_int}"'


def forecast(first: str, last: str, maximum: int = 400) -> str:
    return f'<forecast {hours(first, last)} maximum_mw="{maximum}" minimum_mw="180" minimum_output_mw="0"/>'


def sample(number: int | str) -> bytes:
    return (Path(__file__).parent / "samples" / f"{number}.xml").read_bytes()
