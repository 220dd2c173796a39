"""What all registration data shares: it is dated, and the market operator reviews it.

Only the values that name a record are needed to read one. The rules ask for the other mandatory ones, so that a long
form can be saved half done, and a record can be imported with no more than is known of it.
"""

from collections.abc import Sequence
from datetime import datetime
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from market.calendar import FIRST_DATE, LAST_DATE, local_date
from market.documents.base import Document, Heading
from market.gates import Timetable
from market.values import Date, Flag, Text

MANDATORY: Any = Field(default=None, json_schema_extra={"mandatory": True})
Part = Literal["application", "user", "contact", "bank", "resource", "transfer"]
YesNo = Literal["Y", "N"]
PassFail = Literal["P", "F"]
Text12 = Annotated[str, Text(12)]
Text15 = Annotated[str, Text(15)]
Text20 = Annotated[str, Text(20)]
Text24 = Annotated[str, Text(24)]
Text30 = Annotated[str, Text(30)]
Text32 = Annotated[str, Text(32)]
Text50 = Annotated[str, Text(50)]
Text100 = Annotated[str, Text(100)]
Text128 = Annotated[str, Text(128)]
Text250 = Annotated[str, Text(250)]
Plain8 = Annotated[str, Text(8, "plain")]
Plain12 = Annotated[str, Text(12, "plain")]
Plain32 = Annotated[str, Text(32, "plain")]
Plain50 = Annotated[str, Text(50, "plain")]


class RegistrationRequest(Document):
    is_registration = True

    def heading(self, now: datetime, timetable: Timetable) -> Heading:
        return Heading(self.action, local_date(now), by_submission_date=True, is_registration=True)


class RegistrationQuery(RegistrationRequest):
    """Asks for the flagged parts, as they stand on any day from `start_date` to `end_date`."""

    action = "query"
    element = "registration_query"
    noun = "Registration"
    sequence = 1

    start_date: Date
    end_date: Date
    application: Flag | None = None
    bank: Flag | None = None
    contact: Flag | None = None
    resource: Flag | None = None
    user: Flag | None = None
    tradingsite: Flag | None = None
    interconnector: Flag | None = None
    meter_registration: Flag | None = None

    @property
    def is_secret(self) -> bool:
        return bool(self.bank)

    @classmethod
    def of(cls, *parts: Part) -> "RegistrationQuery":
        """For all time, so that one answer serves every version."""
        flags: dict[str, bool] = {"resource" if part == "transfer" else part: True for part in parts}
        return cls.read({"start_date": FIRST_DATE, "end_date": LAST_DATE, **flags})

    def asks_for(self, part: Part) -> bool:
        return bool(getattr(self, "resource" if part == "transfer" else part))


class Registration(RegistrationRequest):
    """One version of a record, from its effective date on."""

    part: ClassVar[Part]
    needs_operator = True

    eff_date: Date

    @property
    def key(self) -> str:
        """What tells the record from others of its part. A participant has one application and one bank account."""
        return ""

    @property
    def record(self) -> tuple[Part, str]:
        return self.part, self.key

    @classmethod
    def mandatory(cls) -> list[str]:
        return [name for name, field in cls.model_fields.items() if field.is_required() or field.json_schema_extra]

    def queries(self, now: datetime, timetable: Timetable) -> Sequence[Document]:
        return [RegistrationQuery.of(self.part)]

    def concerns(self, other: Document) -> bool:
        return isinstance(other, Registration) and (self.record, self.eff_date) == (other.record, other.eff_date)


class Expiring(Registration):
    exp_date: Date | None = None
    notification_comment: Text250 | None = None
