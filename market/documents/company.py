"""A participant's own registration: the company, its people and its bank account."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from market.documents.registration import (
    MANDATORY,
    Expiring,
    PassFail,
    Plain12,
    Plain50,
    Text12,
    Text15,
    Text20,
    Text30,
    Text32,
    Text50,
    Text100,
    Text128,
    Text250,
    YesNo,
)
from market.values import Date, Number, Text
from market.vocabulary import Jurisdiction

MASK = "••••"
ClassType = Literal[
    "System Operator", "Trading Participant", "Non-Trading Participant", "Regulator", "Interconnector Administrator"
]
ContactType = Literal[
    "Full Access Contact",
    "Main Organisation Contact",
    "Invoicing and Banking Contact",
    "Settlement Statements Contact",
    "Trading Contact",
    "Other",
]
UserType = Literal[
    "Full Access User",
    "Trading User",
    "Registration User",
    "Invoicing User",
    "Settlement Statements User",
    "Main Organisation User",
    "Other User Type",
]


class Addressed(Expiring):
    address: Text128 | None = MANDATORY
    address2: Text128 | None = None
    city: Text20 | None = MANDATORY
    county: Text20 | None = MANDATORY
    postal_code: Text15 | None = MANDATORY
    country: Text20 | None = MANDATORY
    phone: Text20 | None = MANDATORY
    fax: Text20 | None = MANDATORY
    email: Text50 | None = MANDATORY
    url: Text100 | None = None


class Application(Addressed):
    """The company."""

    element, noun, part, sequence = "application", "Application", "application", 1

    name: Text50 | None = MANDATORY
    short_name: Plain12 | None = MANDATORY
    bus_president: Text20 | None = MANDATORY
    billing_address: Text128 | None = None
    billing_address2: Text128 | None = None
    billing_city: Text20 | None = None
    billing_county: Text20 | None = None
    billing_postal_code: Text15 | None = None
    represent_party: Text32 | None = None
    vat_jurisdiction: Jurisdiction | None = MANDATORY
    vat_number: Text32 | None = MANDATORY
    vat_status: Annotated[int, Number("0", "1")] | None = MANDATORY
    participant_vat_jurisdiction: Literal["ROI", "UK", "EU", "NON-EU"] | None = MANDATORY
    was_mp_flg: YesNo | None = None
    old_mp_name: Text12 | None = None
    old_mp_date: Date | None = None
    account_manager: Text50 | None = MANDATORY
    doc_signatory_tracking: Text50 | None = MANDATORY
    initial_credit_cover: Annotated[Decimal, Number("0", "999999.99", places=2)] | None = None
    credit_cover_type: Literal["L", "C"] | None = MANDATORY
    data_xchg_test: PassFail | None = None
    intcon_flag: YesNo | None = None
    class_type: ClassType | None = MANDATORY
    code_participant_name: Text50 | None = None


class Person(Addressed):
    mobile: Text20 | None = MANDATORY
    pager: Text20 | None = MANDATORY
    position: Text50 | None = MANDATORY
    comments: Text250 | None = None


class MarketUser(Person):
    """Someone who may use the market's systems."""

    element, noun, part, sequence = "user", "User", "user", 2

    login_id: Plain12
    name: Plain50 | None = MANDATORY
    user_type: UserType | None = MANDATORY
    data_xchg_test: PassFail | None = None

    @property
    def key(self) -> str:
        return self.login_id


class Contact(Person):
    """Someone whom the operator may call, for one purpose."""

    element, noun, part, sequence = "contact", "Contact", "contact", 3

    name: Plain50
    contact_type: ContactType

    @property
    def key(self) -> str:
        return f"{self.name} ({self.contact_type})"


class Bank(Expiring):
    """The account to which the market pays."""

    element, noun, part, sequence = "bank", "Bank", "bank", 4

    bank_name: Text20 | None = MANDATORY
    bank_num: Annotated[str, Text(20, "digits")] | None = MANDATORY
    bank_account_name: Text30 | None = MANDATORY
    bank_account_num: Text30 | None = MANDATORY
    bank_account_description: Text50 | None = MANDATORY
    bank_branch_type: Text15 | None = MANDATORY
    bank_branch_name: Text30 | None = MANDATORY
    bank_branch_num: Text32 | None = MANDATORY
    bank_branch_description: Text50 | None = None
    bank_branch_address: Text128 | None = None
    bank_branch_address2: Text128 | None = None
    bank_branch_city: Text20 | None = None
    bank_branch_county: Text20 | None = None
    bank_branch_postal_code: Text15 | None = None
    bank_branch_country: Text20 | None = None
    bank_branch_phone: Text20 | None = None
    bank_branch_fax: Text20 | None = None
    swift_bic: Annotated[str, Text(32, "code")] | None = MANDATORY
    iban: Annotated[str, Text(30, "code")] | None = MANDATORY
    jurisdiction: Jurisdiction | None = None

    @property
    def is_secret(self) -> bool:
        return True

    @property
    def secrets(self) -> list[str]:
        numbers = self.iban, self.bank_account_num, self.bank_branch_num, self.bank_num, self.swift_bic
        return [number for number in numbers if number]

    def naming(self) -> Self:
        return self.read({"eff_date": self.eff_date})

    def masked(self) -> Self:
        """The dates stay, and the end of the IBAN, by which people tell one account from another."""
        hidden = {name: MASK for name, value in self if type(value) is str}
        return self.model_copy(update=hidden | ({"iban": MASK + self.iban[-4:]} if self.iban else {}))
