"""The forms for the company, its people and its bank account."""

from approvals.layouts.tables import Section, fields
from market.documents.company import Application, Bank, Contact, MarketUser
from registration.layouts.cells import WORDS, Cells


def _address(cell: Cells) -> Section:
    return fields(
        "Address",
        cell("address", "Address"),
        cell("address2", "Second line"),
        cell("city", "Town or city"),
        cell("county", "County"),
        cell("postal_code", "Postcode"),
        cell("country", "Country"),
    )


def _reaching(cell: Cells, *, is_person: bool) -> Section:
    personal = [cell("mobile", "Mobile"), cell("pager", "Pager")] if is_person else []
    return fields(
        "How to get in touch",
        cell("email", "Email"),
        cell("phone", "Phone"),
        cell("fax", "Fax"),
        *personal,
        cell("url", "Website"),
        help="The market needs each number. Repeat the phone number for one that you do not have.",
    )


def application_sections() -> list[Section]:
    cell, was_participant = Cells(Application), ("was_mp_flg", "Y")
    return [
        fields(
            "Company",
            cell("name", "Name"),
            cell("short_name", "Short name", help="Up to 12 characters."),
            cell("bus_president", "Head of the business"),
            cell("class_type", "Role in the market"),
            cell("intcon_flag", "Uses an interconnector", help="Needed to make interconnector offers."),
            cell("represent_party", "Acts for", help="The party that you represent, if not yourself."),
            cell("account_manager", "Account manager"),
            cell("doc_signatory_tracking", "Signatory of the documents"),
            cell("code_participant_name", "Name under the Code", asked=False),
            cell("data_xchg_test", "Data exchange test", asked=False),
        ),
        cell.dates(),
        _address(cell),
        _reaching(cell, is_person=False),
        fields(
            "Billing address",
            cell("billing_address", "Billing address"),
            cell("billing_address2", "Billing second line"),
            cell("billing_city", "Billing town or city"),
            cell("billing_county", "Billing county"),
            cell("billing_postal_code", "Billing postcode"),
            help="Only if invoices go somewhere else.",
        ),
        fields(
            "VAT and credit",
            cell("vat_number", "VAT number"),
            cell("vat_status", "VAT status", choices=[("0", "Not exempt"), ("1", "Exempt")]),
            cell("vat_jurisdiction", "Trades in"),
            cell("participant_vat_jurisdiction", "Established for VAT in", words=WORDS | {"NON-EU": "Outside the EU"}),
            cell("credit_cover_type", "Credit cover", words={"L": "Letter of credit", "C": "Cash"}),
            cell("initial_credit_cover", "Initial credit cover"),
        ),
        fields(
            "Earlier registration",
            cell("was_mp_flg", "Was a participant before"),
            cell("old_mp_name", "Under the name", when=was_participant),
            cell("old_mp_date", "On the date", when=was_participant),
        ),
    ]


def contact_sections() -> list[Section]:
    cell = Cells(Contact)
    person = fields(
        "Contact",
        cell("name", "Name", help="Without accents or apostrophes, which the market refuses."),
        cell("contact_type", "Called about"),
        cell("position", "Position"),
        cell("comments", "Comments"),
    )
    return [person, cell.dates(), _address(cell), _reaching(cell, is_person=True)]


def user_sections() -> list[Section]:
    cell = Cells(MarketUser)
    person = fields(
        "User at the market",
        cell("login_id", "Login id", help="Up to 12 characters."),
        cell("name", "Name", help="Without accents or apostrophes, which the market refuses."),
        cell("user_type", "May use"),
        cell("position", "Position"),
        cell("comments", "Comments"),
        cell("data_xchg_test", "Data exchange test", asked=False),
        help="Someone to whom the market issues a certificate. People who use this portal are added under People.",
    )
    return [person, cell.dates(), _address(cell), _reaching(cell, is_person=True)]


def bank_sections() -> list[Section]:
    cell = Cells(Bank)
    return [
        fields(
            "Account",
            cell("iban", "IBAN", help="Spaces do not matter."),
            cell("swift_bic", "BIC"),
            cell("bank_account_name", "Account name"),
            cell("bank_account_num", "Account number"),
            cell("bank_account_description", "Account description"),
            cell("jurisdiction", "Currency", words={"ROI": "Euro (Ireland)", "NI": "Sterling (Northern Ireland)"}),
        ),
        cell.dates(),
        fields(
            "Bank",
            cell("bank_name", "Bank name"),
            cell("bank_num", "Bank number", help="Digits only."),
            cell("bank_branch_name", "Branch name"),
            cell("bank_branch_num", "Branch number or sort code"),
            cell("bank_branch_type", "Branch type"),
            cell("bank_branch_description", "Branch description"),
        ),
        fields(
            "Branch address",
            cell("bank_branch_address", "Address"),
            cell("bank_branch_address2", "Second line"),
            cell("bank_branch_city", "Town or city"),
            cell("bank_branch_county", "County"),
            cell("bank_branch_postal_code", "Postcode"),
            cell("bank_branch_country", "Country"),
            cell("bank_branch_phone", "Phone"),
            cell("bank_branch_fax", "Fax"),
        ),
    ]
