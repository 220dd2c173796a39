"""Every field of the market's registration tables, written out a second time and tried at its limits."""

from decimal import Decimal

import pytest

from market.documents import model_for
from tests.market.cases import REQUEST
from tests.market.registrations import registering

# Each is NAME:LIMIT, with ! if it is mandatory. A number is a length, and after p or d a length of plain characters
# or of digits. LOW~HIGH is a range with its decimal places, and A/B a choice, with _ for a space where it has capitals
# and small letters.
YN, PF, PLACE, MW = "Y/N", "P/F", "ROI/NI", "0~99999.999"
FUEL = "OIL/GAS/COAL/MULTI/WIND/HYDRO/BIO/CHP/PUMP/PEAT/DISTL/NUCLR/NA"
DATED = "eff_date:date! exp_date:date notification_comment:250"
ADDRESS = f"""{DATED} address:128! address2:128 city:20! county:20! postal_code:15! country:20!
    phone:20! fax:20! email:50! url:100"""
PERSON = f"{ADDRESS} name:p50! mobile:20! pager:20! position:50! comments:250"
UNIT = f"""{DATED} res_name:p32! im_res_name:32 connection_point:32 connection_type:TRNS/DIST
    connection_agreement_xref:32
    station_name:p8! station_id:32 station_address:128 station_address2:128 old_flag:{YN} old_resname:32 old_mpname:12
    qualified_comm_ch:NOT_QUALIFIED/BROWSER/WEBSERVICE/BROWSER_AND_WEBSERVICE jurisdiction:{PLACE} data_xchg_test:{PF}
    eb_license:24 eb_eff_date:date eb_exp_date:date"""
TABLES = {
    "application": f"""{ADDRESS} name:50! short_name:p12! bus_president:20! billing_address:128 billing_address2:128
        billing_city:20 billing_county:20 billing_postal_code:15 represent_party:32 vat_jurisdiction:{PLACE}!
        vat_number:32! vat_status:0~1! participant_vat_jurisdiction:ROI/UK/EU/NON-EU! was_mp_flg:{YN} old_mp_name:12
        old_mp_date:date account_manager:50! doc_signatory_tracking:50! initial_credit_cover:0~999999.99
        credit_cover_type:L/C! data_xchg_test:{PF} intcon_flag:{YN} code_participant_name:50
        class_type:System_Operator/Trading_Participant/Non-Trading_Participant/Regulator/Interconnector_Administrator!""",
    "contact": f"""{PERSON} contact_type:Full_Access_Contact/Main_Organisation_Contact/Invoicing_and_Banking_Contact/\
Settlement_Statements_Contact/Trading_Contact/Other!""",
    "user": f"""{PERSON} login_id:p12! data_xchg_test:{PF} user_type:Full_Access_User/Trading_User/Registration_User/\
Invoicing_User/Settlement_Statements_User/Main_Organisation_User/Other_User_Type!""",
    "bank": f"""{DATED} bank_name:20! bank_num:d20! bank_account_name:30! bank_account_num:30!
        bank_account_description:50! bank_branch_type:15! bank_branch_name:30! bank_branch_num:32!
        bank_branch_description:50 bank_branch_address:128 bank_branch_address2:128 bank_branch_city:20
        bank_branch_county:20 bank_branch_postal_code:15 bank_branch_country:20 bank_branch_phone:20 bank_branch_fax:20
        swift_bic:32! iban:30! jurisdiction:{PLACE}""",
    "generator_parameters": f"""{UNIT} fuel_type:{FUEL}! dual_fuel_flag:{YN}! secondary_fuel_type:{FUEL}
        res_type:PRED_PR_MAKER_GEN/PRED_PR_TAKER_GEN/VAR_PR_MAKER_GEN/VAR_PR_TAKER_GEN/AUTO_PR_TAKER_GEN!
        min_gen_cap:-99999.999~0! max_gen_cap:{MW}! elapse_sync_cold:0~99999.99! elapse_sync_warm:0~99999.99!
        elapse_sync_hot:0~99999.99! pump_storage_flag:{YN}! energy_limit_flag:{YN}! netting_gen_flag:{YN}!
        fixed_unit_load:{MW}! unit_load_scalar:0~1.0000! startup_end_pt:{MW}! droop:0~9999.9999!
        number_of_starts:0~9999! number_of_run_hrs:0~9999! min_reservoir_cap:{MW}! max_reservoir_cap:{MW}!
        mode_of_operation:1~4! unit_location_id:32! physical_location_id:32! registered_firm_cap:{MW}!
        non_firm_acc_quantity:{MW}! commission_test_cert:32! priority_dispatch_flag:{YN}! trading_site_name:p32
        meter_registration_id:p32! default_data_submission:{YN}""",
    "load_parameters": f"""{UNIT} res_type:DU! disp_capacity:{MW} non_disp_capacity:{MW} fuel_type:DEM
        tradingsite_supplier_flg:{YN} meter_registration_id:p32 default_data_submission:{YN}""",
    "netting_generator_parameters": f"""{UNIT} res_type:AUTO_PR_TAKER_GEN! fuel_type:NA! pump_storage_flag:N!
        energy_limit_flag:N! netting_gen_flag:N! trading_site_name:p32! meter_registration_id:p32""",
    "facility_transfer": "old_resource_name:32! old_market_participant_name:12! eff_date:date!",
}
FIELDS = [(element, *entry.split(":")) for element, table in TABLES.items() for entry in table.split()]


def values_for(limit):
    """Those at its edges, and those just beyond."""
    if limit == "date":
        return ["2028-02-29"], ["2027-02-29", "29/02/2028"]
    if "~" in limit:
        low, high = map(Decimal, limit.split("~"))
        step = Decimal(1).scaleb(min(low.as_tuple().exponent, high.as_tuple().exponent))
        return [low, low + step, high], [low - step, high + step, low + step / 10, "NaN"]
    if limit.lstrip("pd").isdigit():
        length = int(limit.lstrip("pd"))
        allowed, refused = {"p": (["a-_ Z9"], ["a'b", "é"]), "d": (["007"], ["1.5", "-1"])}.get(
            limit[0], (["é'&<"], [])
        )
        return ["1" * length, *allowed], ["1" * (length + 1), " ", *refused]
    options = [each if each.isupper() else each.replace("_", " ") for each in limit.split("/")]
    return options, [options[0].lower(), "X", *(["Y"] if limit == "N" else [])]


def codes_at(field, transaction):
    return {finding.code for finding in transaction.findings if finding.path == (field,)}


@pytest.mark.parametrize("element", TABLES)
def test_the_table_has_every_field(element):
    listed = {name for owner, name, _ in FIELDS if owner == element} | (
        {"trading_site_name"} if element == "load_parameters" else set()
    )
    assert listed == set(model_for("submit", element, standing=False).model_fields)
    assert registering(element).findings == []


@pytest.mark.parametrize(
    ("element", "field", "limit"), FIELDS, ids=[f"{element}.{field}" for element, field, _ in FIELDS]
)
def test_a_field_takes_what_its_limits_allow_and_no_more(element, field, limit):
    def refusals(value):
        return codes_at(field, registering(element, **{field: None if value is None else str(value)}))

    allowed, refused = values_for(limit.rstrip("!"))
    assert [value for value in allowed if "bad-value" in refusals(value)] == []
    assert [value for value in refused if "bad-value" not in refusals(value)] == []
    assert bool(refusals(None) & {"mandatory-field", "missing-value"}) == limit.endswith("!")


@pytest.mark.parametrize(
    ("sites", "name", "codes"),
    [(99, "x" * 32, []), (100, "x", ["bad-value"]), (1, "x" * 33, ["bad-value"]), (1, "é", ["bad-value"])],
)
def test_a_demand_side_unit_has_up_to_a_hundred_trading_sites(sites, name, codes):
    assert registering("load_parameters").add(REQUEST, sites * f'<trading_site_name name="{name}"/>').codes == codes
