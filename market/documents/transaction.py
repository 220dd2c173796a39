"""A transaction: one header over one or more requests."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from market.documents.base import Action, Document, Element, Heading
from market.findings import Finding, errors_in
from market.gates import Gate
from market.values import Date, Flag, ShortName, Text


class Header(Element):
    application_type: Literal["DAM"]
    gate_window: Gate | None = None
    trading_date: Date | None = None
    date: Date | None = None
    date_type: Literal["SUBMISSION"] | None = None
    participant_name: ShortName
    user_name: ShortName
    mode: Literal["NORMAL"]

    @classmethod
    def of(cls, heading: Heading, participant: str, user: str) -> "Header":
        by_submission = heading.by_submission_date
        return cls(
            application_type="DAM",
            gate_window=heading.gate,
            trading_date=None if by_submission else heading.date,
            date=heading.date if by_submission else None,
            date_type="SUBMISSION" if by_submission else None,
            participant_name=participant,
            user_name=user,
            mode="NORMAL",
        )


class Identifier(Element):
    external_id: Annotated[str, Text(250)]


class Framing(Element):
    """What a request's element carries around its document."""

    version_no: Literal["1.0"] | None = None
    standing_flag: Flag | None = None
    identifier: Identifier | None = None


@dataclass
class Request:
    """One request as it was read. Without a document, the findings say why."""

    element: str
    action: Action
    model: type[Document] | None = None
    resource: str | None = None
    has_standing: bool = False
    framing: Framing | None = None
    document: Document | None = None
    findings: list[Finding] = field(default_factory=list)

    @property
    def external_id(self) -> str | None:
        return self.framing.identifier.external_id if self.framing and self.framing.identifier else None


@dataclass
class Transaction:
    """A transaction as it was read. An error among its own findings spoils every request."""

    action: Action = "submit"
    header: Header | None = None
    requests: list[Request] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    is_registration: bool = False

    def accepts(self, request: Request) -> bool:
        return not errors_in(self.findings) and not errors_in(request.findings)

    @property
    def is_valid(self) -> bool:
        return not errors_in(self.findings) and all(map(self.accepts, self.requests))
