"""Settlement reallocations."""

from collections.abc import Iterator

from market.calendar import DAY
from market.documents.queries import ReallocationQuery
from market.documents.reallocation import (
    MOST_A_DAY,
    Agreement,
    Reallocation,
    ReallocationCancellation,
    ReallocationDetail,
)
from market.portfolio import Context
from market.rules.engine import HERE, Fault, rule
from market.rules.wording import WINDOW_NOT_OPEN, in_range, why_shut

_DAYS_BACK, _DAYS_AHEAD = 40, 29


@rule(
    "reallocation-date",
    market="Invalid trading_date {0}. The trading_date must be between {1} and {2} for Settlement Reallocation "
    "Submission.",
)
def trading_day_is_near(agreement: Agreement, context: Context) -> Iterator[Fault]:
    day, first, last = agreement.trading_date, context.today - _DAYS_BACK * DAY, context.today + _DAYS_AHEAD * DAY
    if not first <= day <= last:
        yield Fault("trading_date", f"The Trading Day must be from {first} to {last}, not {day}.", day, first, last)


@rule("reallocation-not-open", market=WINDOW_NOT_OPEN)
def reallocation_window_is_open(agreement: Agreement, context: Context) -> Iterator[Fault]:
    if context.now not in (window := agreement.window(context.timetable)):
        message = f"The reallocation window for {agreement.trading_date} {why_shut(window, context.now)}."
        yield Fault("trading_date", message, agreement.trading_date, "DAM")


@rule("unknown-counterparty", market="Invalid participant_name {0} in sem_settlement_reallocation element")
def credited_participant_exists(request: Agreement | ReallocationQuery, context: Context) -> Iterator[Fault]:
    if (name := request.credited_participant_name) not in (
        context.portfolio.participant,
        *context.portfolio.counterparties,
    ):
        yield Fault("credited_participant_name", f"{name} is not a known participant.", name)


@rule(
    "reallocation-to-self",
    market="The participant_name {0} in {1} element can not be the same as the participant_name in market_submit "
    "element",
)
def credit_goes_to_someone_else(request: Agreement | ReallocationQuery, context: Context) -> Iterator[Fault]:
    if (name := request.credited_participant_name) == context.portfolio.participant:
        yield Fault("credited_participant_name", f"{name} cannot reallocate to itself.", name, request.element)


def _element(part: ReallocationDetail | ReallocationQuery) -> str:
    return f"{part.element} query" if isinstance(part, ReallocationQuery) else "reallocation_detail"


@rule("reallocation-hours", market="The start_{3} of {0} must be equal to the end_{3} of {1} in {2} element")
def reallocation_is_for_one_hour(part: ReallocationDetail | ReallocationQuery) -> Iterator[Fault]:
    if part.start_hr and part.end_hr and part.start_hr != part.end_hr:
        message = "A reallocation covers one period, so it starts and ends in the same hour."
        hour = "hour" if isinstance(part, ReallocationQuery) else "hr"
        yield Fault("end_hr", message, part.start_hr, part.end_hr, _element(part), hour)


@rule("reallocation-intervals", market="The start_int of {0} must be equal to the end_int of {1} in {2} element")
def reallocation_is_for_one_interval(part: ReallocationDetail | ReallocationQuery) -> Iterator[Fault]:
    if part.start_int and part.end_int and part.start_int != part.end_int:
        message = "A reallocation covers one period, so it starts and ends in the same interval."
        yield Fault("end_int", message, part.start_int, part.end_int, _element(part))


@rule("reallocation-value", market="The {0} value of {1} must be greater than 0 " + in_range(2))
def amount_is_above_zero(detail: ReallocationDetail) -> Iterator[Fault]:
    if (value := detail.monetary_value) <= 0:
        message = f"The amount must be above zero, not {value}."
        yield Fault("monetary_value", message, "monetary_value", value, *detail.bounds)


@rule(
    "reallocation-duplicate",
    market="An identical SRA already exists for Participant {0}, Credit Participant {1}, Trading Day {2}, Type {3} "
    "and Agreement Name {4}. Please modify SRA and re-submit",
)
def reallocation_is_unique(sra: Reallocation, context: Context) -> Iterator[Fault]:
    if sra.record in context.portfolio.reallocations:
        credited, day = sra.credited_participant_name, sra.trading_date
        message = f"{sra.name} to {credited} for {day} is already lodged or on its way. Give this one another name."
        values = context.portfolio.participant, credited, day, sra.reallocation_type, sra.name
        yield Fault(("reallocation_detail", "agreement_name"), message, *values)


@rule("reallocation-limit")
def ten_reallocations_a_day(sra: Reallocation, context: Context) -> Iterator[Fault]:
    day, kind = sra.trading_date, sra.reallocation_type
    if sum((held.trading_date, held.type) == (day, kind) for held in context.portfolio.reallocations) >= MOST_A_DAY:
        yield Fault(
            "trading_date", f"{day} already has {MOST_A_DAY} reallocations of type {kind}, lodged or on their way."
        )


@rule("no-such-reallocation")
def cancelled_reallocation_exists(cancellation: ReallocationCancellation, context: Context) -> Iterator[Fault]:
    if cancellation.record not in context.portfolio.reallocations:
        credited, day = cancellation.credited_participant_name, cancellation.trading_date
        yield Fault(HERE, f"The market holds no reallocation called {cancellation.name} to {credited} for {day}.")
