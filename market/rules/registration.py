"""Registration data: its mandatory and dependent fields, its dates, and its place among the other versions."""

import re
from collections.abc import Collection, Iterator
from datetime import date

from stdnum import bic, iban

from market.calendar import DAY
from market.documents.company import Addressed, Application, Bank, MarketUser
from market.documents.registration import Expiring, Registration, RegistrationQuery
from market.documents.resources import Generator, InterconnectorUnit, Resource, Sited
from market.lead_times import changed_fields, lead_time
from market.portfolio import Context
from market.rules.engine import HERE, Fault, rule
from market.timeline import ACCEPTED, UNDECIDED, undecided_before, versions_of
from market.vocabulary import OperatorStatus

_STANDING = (*UNDECIDED, *ACCEPTED)
_EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.[^@\s]+")


def _later_starts(version: Registration, context: Context, statuses: Collection[OperatorStatus]) -> list[date]:
    return sorted(
        each.eff_date for each in versions_of(version, context.versions, statuses) if each.eff_date > version.eff_date
    )


@rule("mandatory-field")
def mandatory_fields_are_given(version: Registration) -> Iterator[Fault]:
    for name in version.mandatory():
        if getattr(version, name) in (None, ()):
            yield Fault(name, f"{name} is needed.")


@rule("expiry-not-after-effect")
def version_expires_after_it_takes_effect(version: Expiring) -> Iterator[Fault]:
    if version.exp_date and version.exp_date <= version.eff_date:
        yield Fault(
            "exp_date", f"The expiry ({version.exp_date}) must be after the effective date ({version.eff_date})."
        )


@rule("lead-time")
def operator_gets_its_notice(version: Registration, context: Context) -> Iterator[Fault]:
    lead = lead_time(version, context.versions)
    if version.eff_date < (earliest := lead.notice.earliest(context.now)):
        yield Fault("eff_date", f"The earliest effective date is {earliest}: {lead.cause} {lead.notice.value}.")


@rule("version-overlap")
def version_ends_before_the_next_starts(version: Expiring, context: Context) -> Iterator[Fault]:
    # Made to expire for a successor that is then denied, it would leave nothing registered.
    later = _later_starts(version, context, _STANDING if version.exp_date else ACCEPTED)
    if later and later[0] <= (version.exp_date or later[0]):
        yield Fault("exp_date", f"Another version starts on {later[0]}, so this one must expire before then.")


@rule("version-cut-short", level="warning")
def undecided_successor_would_end_it(version: Expiring, context: Context) -> Iterator[Fault]:
    if not version.exp_date and (later := _later_starts(version, context, UNDECIDED)):
        yield Fault("exp_date", f"If the version from {later[0]} is accepted, its values take over from these.")


@rule("undoes-a-version", level="warning")
def undecided_predecessor_is_carried_on(version: Registration, context: Context) -> Iterator[Fault]:
    if earlier := undecided_before(version, context.versions):
        for name in changed_fields(earlier, version):
            yield Fault(name, f"The version from {earlier.eff_date}, which is not decided yet, has another value here.")


@rule("registration-lapses", level="warning")
def something_follows_an_expiry(version: Expiring, context: Context) -> Iterator[Fault]:
    if (expiry := version.exp_date) and expiry + DAY not in _later_starts(version, context, ACCEPTED):
        yield Fault("exp_date", f"Nothing is accepted for the day after {expiry}. Earlier versions do not come back.")


@rule("other-sort-of-unit")
def unit_stays_the_same_sort(version: Resource, context: Context) -> Iterator[Fault]:
    others = versions_of(version, context.versions, _STANDING)
    if other := next((each for each in others if type(each) is not type(version)), None):
        yield Fault("res_name", f"{version.res_name} is already registered under {other.noun}.")


@rule("registered-by-the-operator")
def participant_registers_no_interconnector_unit(version: InterconnectorUnit) -> Iterator[Fault]:
    yield Fault(HERE, "The operator registers interconnector units. Pull or import one that it has registered.")


@rule("secondary-fuel-missing")
def dual_fuel_unit_names_its_other_fuel(generator: Generator) -> Iterator[Fault]:
    if generator.dual_fuel_flag == "Y" and not generator.secondary_fuel_type:
        yield Fault("secondary_fuel_type", "A dual fuel unit needs a secondary fuel.")


@rule("meter-id")
def meter_bears_the_units_name(unit: Sited) -> Iterator[Fault]:
    if unit.meter_registration_id not in (None, unit.res_name):
        yield Fault("meter_registration_id", f"The meter's id must be the unit's name, {unit.res_name}.")


@rule("reservoir-limits")
def reservoir_minimum_is_within_its_maximum(generator: Generator) -> Iterator[Fault]:
    least, most = generator.min_reservoir_cap, generator.max_reservoir_cap
    if least is not None and most is not None and least > most:
        yield Fault("min_reservoir_cap", f"The reservoir's minimum ({least}) cannot be above its maximum ({most}).")


@rule("licence-dates")
def licence_expires_after_it_takes_effect(unit: Sited) -> Iterator[Fault]:
    if unit.eb_eff_date and unit.eb_exp_date and unit.eb_exp_date <= unit.eb_eff_date:
        yield Fault("eb_exp_date", f"The licence must expire after it takes effect ({unit.eb_eff_date}).")


@rule("code-name-given")
def operator_gives_the_code_name(application: Application) -> Iterator[Fault]:
    if application.code_participant_name:
        yield Fault("code_participant_name", "Leave code_participant_name out. The operator sets it.")


@rule("exchange-test-given", level="warning")
def operator_gives_the_test_result(version: Application | MarketUser | Generator) -> Iterator[Fault]:
    if version.data_xchg_test:
        yield Fault("data_xchg_test", "The market asks that data_xchg_test is not used.")


@rule("email-address", level="warning")
def email_looks_like_an_address(version: Addressed) -> Iterator[Fault]:
    if version.email and not _EMAIL.fullmatch(version.email):
        yield Fault("email", "This does not look like an email address.")


# Findings are stored and shown to everyone, so these two never quote the value.
@rule("iban")
def iban_passes_its_check(bank: Bank) -> Iterator[Fault]:
    if bank.iban and not (bank.iban.isascii() and iban.is_valid(bank.iban, check_country=False)):
        yield Fault("iban", "The IBAN's check digits, or its length, are wrong. Look for a slip in typing it.")


@rule("bic", level="warning")
def bic_has_its_usual_form(bank: Bank) -> Iterator[Fault]:
    if bank.swift_bic and not bic.is_valid(bank.swift_bic):
        yield Fault("swift_bic", "A BIC has 8 or 11 letters and digits, with the country in fifth and sixth place.")


@rule("query-dates-backwards")
def query_starts_before_it_ends(query: RegistrationQuery) -> Iterator[Fault]:
    if query.end_date < query.start_date:
        yield Fault("end_date", f"end_date ({query.end_date}) cannot be before start_date ({query.start_date}).")


@rule("query-not-for-participants")
def query_keeps_to_a_participants_parts(query: RegistrationQuery) -> Iterator[Fault]:
    for part in ("interconnector", "meter_registration"):
        if getattr(query, part):
            yield Fault(part, f"{part} is not for a participant to ask about.")
