"""The demo's participant as the market has it registered."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from market.documents.company import Application, Contact, MarketUser
from market.documents.registration import Registration
from market.documents.resources import Generator, InterconnectorUnit, Load, Resource
from market.portfolio import Portfolio, Unit
from market.vocabulary import ResourceType

COMPANY = "Demo Generation"
_ADDRESS = {
    "address": "1 Example Quay",
    "city": "Dublin",
    "county": "Dublin",
    "postal_code": "D01",
    "country": "Ireland",
    "phone": "+353 20 915 0100",
    "fax": "+353 20 915 0101",
    "email": "desk@example.com",
}
_DESK = {
    **_ADDRESS,
    "name": "Trading Desk",
    "position": "Duty trader",
    "mobile": _ADDRESS["phone"],
    "pager": _ADDRESS["phone"],
}


def demo_registration(portfolio: Portfolio, since: date) -> Iterator[Registration]:
    yield Application.read(
        {
            **_ADDRESS,
            "eff_date": since,
            "name": COMPANY,
            "short_name": "DEMO",
            "class_type": "Trading Participant",
            "bus_president": "Chief Executive",
            "account_manager": "Finance",
            "doc_signatory_tracking": "Secretary",
            "vat_jurisdiction": "ROI",
            "participant_vat_jurisdiction": "ROI",
            "vat_number": "IE0000000",
            "vat_status": 0,
            "credit_cover_type": "L",
            "intcon_flag": _flag(portfolio.interconnector_user),
        }
    )
    yield MarketUser.read({**_DESK, "eff_date": since, "login_id": portfolio.users[0], "user_type": "Full Access User"})
    yield Contact.read({**_DESK, "eff_date": since, "contact_type": "Trading Contact"})
    yield from (registration_of(unit, since) for unit in portfolio.units)


def _flag(value: object) -> str:
    return "Y" if value else "N"


def registration_of(unit: Unit, since: date) -> Resource:
    named: dict[str, Any] = {"res_name": unit.name, "eff_date": since, "jurisdiction": unit.jurisdiction}
    if unit.type is ResourceType.INTERCONNECTOR:
        return InterconnectorUnit.read({**named, "res_type": unit.type.value})
    named |= {"fuel_type": unit.fuel, "station_name": f"ST{unit.name[-3:]}", "meter_registration_id": unit.name}
    if unit.type is ResourceType.DEMAND:
        return Load.read(
            {**named, "res_type": "DU", "disp_capacity": unit.disp_capacity, "trading_site_name": [{"name": "TS_1"}]}
        )
    return Generator.read(
        {
            **named,
            "res_type": unit.type.value,
            "max_gen_cap": unit.max_gen_cap,
            "min_gen_cap": -290 * unit.pump_storage,
            "dual_fuel_flag": _flag(unit.secondary_fuel),
            "secondary_fuel_type": unit.secondary_fuel,
            "pump_storage_flag": _flag(unit.pump_storage),
            "energy_limit_flag": _flag(unit.energy_limited),
            "min_reservoir_cap": unit.min_reservoir_cap or 0,
            "max_reservoir_cap": unit.max_reservoir_cap or 0,
            "netting_gen_flag": "N",
            "priority_dispatch_flag": _flag(unit.fuel in ("WIND", "HYDRO", "CHP")),
            "fixed_unit_load": 4,
            "unit_load_scalar": "0.98",
            "droop": 4,
            "number_of_starts": 300,
            "number_of_run_hrs": 8000,
            "registered_firm_cap": unit.max_gen_cap,
            "non_firm_acc_quantity": 0,
            "commission_test_cert": "CT_1",
            "unit_location_id": unit.name,
            "physical_location_id": named["station_name"],
            "mode_of_operation": 1,
            **dict.fromkeys(("elapse_sync_hot", "elapse_sync_warm", "elapse_sync_cold", "startup_end_pt"), 0),
        }
    )
