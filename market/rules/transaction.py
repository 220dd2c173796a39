"""The header, and how requests sit under it."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from market.documents.interconnector import InterconnectorOffer
from market.documents.queries import SetQuery
from market.documents.reallocation import Agreement
from market.documents.registration import RegistrationRequest
from market.documents.transaction import Framing, Header, Request, Transaction
from market.documents.vtod import VtodSet
from market.portfolio import Context
from market.rules.engine import HERE, Fault, rule

_LONGEST_REGISTRATION_ID = 32


@rule("unknown-user", market="Invalid combination of participant_name {0} and user_name {1} for trading_date {2}")
def user_belongs_to_participant(header: Header, context: Context) -> Iterator[Fault]:
    portfolio, name, user = context.portfolio, header.participant_name, header.user_name
    if name != portfolio.participant or user not in (*portfolio.users, *portfolio.users_without_trading):
        yield Fault(
            "user_name", f"{user} is not a known market user of {name}.", name, user, header.trading_date or header.date
        )


@rule(
    "no-trading-privileges",
    market="The user_name {0} for participant_name {1} does not have system access privileges to participate in "
    "Market Trading for trading_date {2}.",
)
def user_may_trade(header: Header, transaction: Transaction, context: Context) -> Iterator[Fault]:
    if transaction.is_registration:
        return
    name, user = header.participant_name, header.user_name
    values = user, name, header.trading_date or header.date
    if name != context.portfolio.participant:
        yield Fault("participant_name", f"This portfolio is {context.portfolio.participant}'s, not {name}'s.", *values)
    elif user in context.portfolio.users_without_trading:
        yield Fault("user_name", f"{user} is not registered for trading. Send as a user who is.", *values)


@rule("empty-transaction")
def transaction_holds_a_request(transaction: Transaction) -> Iterator[Fault]:
    if not transaction.requests:
        yield Fault(HERE, f"market_{transaction.action} holds no request.")


@rule("header-date")
def header_is_dated_as_its_requests_need(transaction: Transaction, header: Header) -> Iterator[Fault]:
    are_sets = {
        issubclass(request.model, VtodSet | SetQuery | RegistrationRequest)
        for request in transaction.requests
        if request.model
    }
    if True in are_sets and not (header.date and header.date_type and not header.trading_date):
        yield Fault(
            HERE,
            'VTOD sets and registration travel by themselves, with date and date_type="SUBMISSION" for trading_date.',
        )
    if False in are_sets and not (header.trading_date and not header.date and not header.date_type):
        yield Fault(
            HERE, "The header needs trading_date, and takes date and date_type only for VTOD sets and registration."
        )


@rule("one-class")
def trading_and_registration_travel_apart(transaction: Transaction) -> Iterator[Fault]:
    for request in transaction.requests:
        if request.model and request.model.is_registration != transaction.is_registration:
            root = "registration_data" if request.model.is_registration else "bids_offers"
            yield Fault(HERE, f"{request.element} belongs in a transaction whose root is {root}.")
            return


@rule("element-order")
def requests_come_in_sequence(transaction: Transaction) -> Iterator[Fault]:
    for earlier, later in pairwise(request.model for request in transaction.requests if request.model):
        if later.sequence < earlier.sequence:
            yield Fault(HERE, f"Put every {later.element} before the first {earlier.element}.")
            return


@rule("one-reallocation", market="Only one {0} element is allowed per submission")
def reallocations_go_one_at_a_time(transaction: Transaction) -> Iterator[Fault]:
    count = Counter(request.element for request in transaction.requests)[Agreement.element]
    if count > 1:
        yield Fault(HERE, f"A transaction takes one reallocation, and this has {count}.", Agreement.element)


@rule("version")
def template_version_is_given(framing: Framing, request: Request) -> Iterator[Fault]:
    if request.model and "version_no" in request.model.framing and not framing.version_no:
        yield Fault(HERE, 'Add version_no="1.0".')


@rule("registration-external-id")
def registration_has_a_shorter_external_id(framing: Framing, request: Request) -> Iterator[Fault]:
    if request.model and request.model.is_registration and len(request.external_id or "") > _LONGEST_REGISTRATION_ID:
        yield Fault("identifier", f"In registration, external_id takes at most {_LONGEST_REGISTRATION_ID} characters.")


@rule("identifier-in-query")
def queries_carry_no_identifier(framing: Framing, request: Request) -> Iterator[Fault]:
    # The market's tables allow one in a query for VTOD sets, and its procedure allows none.
    if framing.identifier and request.action == "query" and not (request.model and issubclass(request.model, SetQuery)):
        yield Fault("identifier", "A query cannot carry an identifier.")


_NEVER_STANDING = (Agreement.element, InterconnectorOffer.element)


@rule("standing-element-missing", market="Standing Element must be present when standing_flag is set to true")
def standing_flag_brings_its_element(framing: Framing, request: Request) -> Iterator[Fault]:
    if framing.standing_flag and not request.has_standing and request.element not in _NEVER_STANDING:
        yield Fault(HERE, 'standing_flag is true, so add <standing type="…"/> with a weekday or ALL.')


@rule("standing-flag-missing", market="The standing_flag must be set to true when Standing Element is present")
def standing_element_brings_its_flag(framing: Framing, request: Request) -> Iterator[Fault]:
    if request.has_standing and not framing.standing_flag and request.element not in _NEVER_STANDING:
        yield Fault("standing", 'Set standing_flag="true", or take the standing element out.')


def _called(request: Request) -> str:
    return "settlement reallocation" if request.element == Agreement.element else InterconnectorOffer.noun


@rule("standing-flag-not-allowed", market="Could not {0} a standing bid for {1}.")
def some_requests_have_no_standing_flag(framing: Framing, request: Request) -> Iterator[Fault]:
    if framing.standing_flag and request.element in _NEVER_STANDING:
        message = f"{request.element} cannot be standing data: standing_flag must be false."
        yield Fault(HERE, message, request.action, _called(request))


@rule("standing-element-not-allowed", market="The Standing Element could not be presented in {0} {1}")
def some_requests_have_no_standing_element(framing: Framing, request: Request) -> Iterator[Fault]:
    if request.has_standing and request.element in _NEVER_STANDING:
        message = f"{request.element} cannot be standing data: take the standing element out."
        yield Fault("standing", message, _called(request), request.action)
