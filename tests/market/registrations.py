"""A valid registration of each element, as XML."""

from lxml import etree

from tests.market.cases import Case

_ADDRESS = dict.fromkeys(["address", "city", "county", "postal_code", "country", "phone", "fax"], "x") | {
    "email": "a@example.com"
}
_PERSON = _ADDRESS | dict.fromkeys(["name", "mobile", "pager", "position"], "x")
_UNIT = {"res_name": "GU_1", "station_name": "ST", "meter_registration_id": "GU_1"}
_FLAGS = ["pump_storage_flag", "energy_limit_flag", "netting_gen_flag"]
VALID = {
    "application": _ADDRESS
    | dict.fromkeys(
        ["name", "short_name", "bus_president", "vat_number", "account_manager", "doc_signatory_tracking"], "x"
    )
    | {"vat_jurisdiction": "ROI", "participant_vat_jurisdiction": "ROI", "vat_status": "0"}
    | {"credit_cover_type": "L", "class_type": "Trading Participant"},
    "contact": _PERSON | {"contact_type": "Other"},
    "user": _PERSON | {"login_id": "ANN", "user_type": "Trading User"},
    "bank": dict.fromkeys(
        ["bank_name", "bank_num", "bank_account_name", "bank_account_num", "bank_account_description"], "1"
    )
    | dict.fromkeys(["bank_branch_type", "bank_branch_name", "bank_branch_num"], "1")
    | {"swift_bic": "AIBKIE2D", "iban": "IE29AIBK93115212345678"},
    "generator_parameters": _UNIT
    | {"res_type": "PRED_PR_MAKER_GEN", "fuel_type": "GAS", "mode_of_operation": "1"}
    | dict.fromkeys([*_FLAGS, "dual_fuel_flag", "priority_dispatch_flag"], "N")
    | dict.fromkeys(
        ["min_gen_cap", "max_gen_cap", "elapse_sync_cold", "elapse_sync_warm", "elapse_sync_hot", "droop"], "0"
    )
    | dict.fromkeys(
        ["fixed_unit_load", "unit_load_scalar", "startup_end_pt", "number_of_starts", "number_of_run_hrs"], "0"
    )
    | dict.fromkeys(["min_reservoir_cap", "max_reservoir_cap", "registered_firm_cap", "non_firm_acc_quantity"], "0")
    | dict.fromkeys(["unit_location_id", "physical_location_id", "commission_test_cert"], "x"),
    "load_parameters": _UNIT | {"res_type": "DU"},
    "netting_generator_parameters": _UNIT
    | {"res_type": "AUTO_PR_TAKER_GEN", "fuel_type": "NA", "trading_site_name": "TS"}
    | dict.fromkeys(_FLAGS, "N"),
    "facility_transfer": {"old_resource_name": "GU_1", "old_market_participant_name": "PT_2"},
    "interconnector_unit": {"res_name": "I_1", "res_type": "INTERCONNECTOR"},
}


def _transaction(action, element, attributes):
    root = etree.Element("registration_data")
    sender = {"participant_name": "PT_400900", "user_name": "TRADER01", "application_type": "DAM", "mode": "NORMAL"}
    header = etree.SubElement(root, f"market_{action}", sender, date="2027-01-11", date_type="SUBMISSION")
    request = etree.SubElement(
        header, element, {name: value for name, value in attributes.items() if value}, version_no="1.0"
    )
    if element == "load_parameters":
        etree.SubElement(request, "trading_site_name", name="TS")
    return Case(etree.tostring(root))


def registering(element="generator_parameters", **changes):
    """None takes a field out."""
    return _transaction("submit", element, VALID[element] | {"eff_date": "2027-03-01"} | changes)


def querying(**changes):
    return _transaction("query", "registration_query", {"start_date": "2027-01-11", "end_date": "2027-01-11"} | changes)
