from tests.market.cases import REQUEST, Case, case
from tests.market.registrations import querying, registering
from tests.market.rules.table import Row

APRIL = registering(eff_date="2027-04-01")
OFFER = case("gen-price-maker")


def identified(length):
    return registering().add(REQUEST, f'<identifier external_id="{"x" * length}"/>')


ROWS = [
    Row("mandatory-field", registering(droop=None), registering(droop="0")),
    Row("mandatory-field", registering("load_parameters").drop("trading_site_name"), registering("load_parameters")),
    Row("expiry-not-after-effect", registering(exp_date="2027-03-01"), registering(exp_date="2027-03-02")),
    Row("lead-time", registering(eff_date="2027-02-08"), registering(eff_date="2027-02-09")),
    Row("version-overlap", registering().holding(APRIL), registering().holding(APRIL, status="DENIED")),
    Row(
        "version-overlap",
        registering(exp_date="2027-04-01").holding(APRIL, status="RECEIVED"),
        registering(exp_date="2027-03-31").holding(APRIL, status="RECEIVED"),
    ),
    Row(
        "registration-lapses",
        registering(exp_date="2027-03-30").holding(APRIL),
        registering(exp_date="2027-03-31").holding(APRIL),
    ),
    Row(
        "version-cut-short",
        registering().holding(APRIL, status="RECEIVED"),
        registering().holding(APRIL, status="DENIED"),
    ),
    Row(
        "undoes-a-version",
        APRIL.holding(registering(droop="4"), status="RECEIVED"),
        APRIL.holding(registering(droop="4")),
    ),
    Row("other-sort-of-unit", APRIL.holding(registering("load_parameters")), APRIL.holding(registering())),
    Row("registered-by-the-operator", registering("interconnector_unit"), registering("netting_generator_parameters")),
    Row(
        "secondary-fuel-missing",
        registering(dual_fuel_flag="Y"),
        registering(dual_fuel_flag="Y", secondary_fuel_type="OIL"),
    ),
    Row(
        "meter-id",
        registering(meter_registration_id="GU_2"),
        registering("load_parameters", meter_registration_id=None),
    ),
    Row(
        "reservoir-limits",
        registering(min_reservoir_cap="5.001", max_reservoir_cap="5"),
        registering(min_reservoir_cap="5", max_reservoir_cap="5"),
    ),
    Row(
        "licence-dates",
        registering(eb_eff_date="2020-01-01", eb_exp_date="2020-01-01"),
        registering(eb_eff_date="2020-01-01", eb_exp_date="2020-01-02"),
    ),
    Row("code-name-given", registering("application", code_participant_name="x"), registering("application")),
    Row("exchange-test-given", registering(data_xchg_test="P"), registering("load_parameters", data_xchg_test="P")),
    Row("email-address", registering("contact", email="a@example"), registering("contact", email="a@example.com")),
    Row(
        "iban",
        registering("bank", iban="IE29AIBK93115212345687"),
        registering("bank", iban="ie29 aibk 9311 5212 3456 78"),
    ),
    Row("iban", registering("bank", iban="IE29AIBK9311521234567é"), registering("bank", iban="GB82WEST12345698765432")),
    Row("bic", registering("bank", swift_bic="AIBKIE2"), registering("bank", swift_bic="AIBKIE2DXXX")),
    Row("query-dates-backwards", querying(end_date="2027-01-10"), querying()),
    Row(
        "query-not-for-participants",
        querying(interconnector="true"),
        querying(interconnector="false", tradingsite="true"),
    ),
    Row("one-class", Case(registering().xml.replace(b"registration_data", b"bids_offers")), registering()),
    Row("registration-external-id", identified(33), identified(32)),
    Row("unit-not-effective", OFFER.units(effective_from="2027-01-13"), OFFER.units(effective_from="2027-01-12")),
    Row("unit-not-effective", OFFER.units(effective_to="2027-01-11"), OFFER.units(effective_to="2027-01-12")),
]
