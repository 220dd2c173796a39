"""The registration of units, which the market calls resources."""

from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import Field

from market.documents.base import Element
from market.documents.registration import (
    MANDATORY,
    Expiring,
    PassFail,
    Plain8,
    Plain32,
    Registration,
    Text12,
    Text24,
    Text32,
    Text128,
    YesNo,
)
from market.values import Date, Factor, Number
from market.vocabulary import Jurisdiction, ResourceType

Quantity = Annotated[Decimal, Number("0", "99999.999", places=3)]
SyncHours = Annotated[Decimal, Number("0", "99999.99", places=2)]
Count = Annotated[int, Number("0", "9999")]
Fuel = Literal["OIL", "GAS", "COAL", "MULTI", "WIND", "HYDRO", "BIO", "CHP", "PUMP", "PEAT", "DISTL", "NUCLR", "NA"]
GeneratorType = Literal[
    "PRED_PR_MAKER_GEN", "PRED_PR_TAKER_GEN", "VAR_PR_MAKER_GEN", "VAR_PR_TAKER_GEN", "AUTO_PR_TAKER_GEN"
]
MOST_TRADING_SITES = 100


class Resource(Expiring):
    part = "resource"

    res_name: Plain32
    jurisdiction: Jurisdiction | None = None

    @property
    def key(self) -> str:
        return self.res_name

    def facts(self) -> dict[str, Any]:
        """What an offer is judged against, as fields of the portfolio's `Unit`."""
        raise NotImplementedError


class Sited(Resource):
    im_res_name: Text32 | None = None
    connection_point: Text32 | None = None
    connection_type: Literal["TRNS", "DIST"] | None = None
    connection_agreement_xref: Text32 | None = None
    station_name: Plain8 | None = MANDATORY
    station_id: Text32 | None = None
    station_address: Text128 | None = None
    station_address2: Text128 | None = None
    old_flag: YesNo | None = None
    old_resname: Text32 | None = None
    old_mpname: Text12 | None = None
    qualified_comm_ch: Literal["NOT_QUALIFIED", "BROWSER", "WEBSERVICE", "BROWSER_AND_WEBSERVICE"] | None = None
    meter_registration_id: Plain32 | None = None
    data_xchg_test: PassFail | None = None
    eb_license: Text24 | None = None
    eb_eff_date: Date | None = None
    eb_exp_date: Date | None = None


class Generator(Sited):
    """A generator unit's parameters."""

    element, noun, sequence = "generator_parameters", "Generator Parameters", 5

    res_type: GeneratorType
    fuel_type: Fuel | None = MANDATORY
    dual_fuel_flag: YesNo | None = MANDATORY
    secondary_fuel_type: Fuel | None = None
    min_gen_cap: Annotated[Decimal, Number("-99999.999", "0", places=3)] | None = MANDATORY
    max_gen_cap: Quantity | None = MANDATORY
    elapse_sync_cold: SyncHours | None = MANDATORY
    elapse_sync_warm: SyncHours | None = MANDATORY
    elapse_sync_hot: SyncHours | None = MANDATORY
    pump_storage_flag: YesNo | None = MANDATORY
    energy_limit_flag: YesNo | None = MANDATORY
    netting_gen_flag: YesNo | None = MANDATORY
    fixed_unit_load: Quantity | None = MANDATORY
    unit_load_scalar: Factor | None = MANDATORY
    startup_end_pt: Quantity | None = MANDATORY
    droop: Annotated[Decimal, Number("0", "9999.9999", places=4)] | None = MANDATORY
    number_of_starts: Count | None = MANDATORY
    number_of_run_hrs: Count | None = MANDATORY
    min_reservoir_cap: Quantity | None = MANDATORY
    max_reservoir_cap: Quantity | None = MANDATORY
    mode_of_operation: Annotated[int, Number("1", "4")] | None = MANDATORY
    unit_location_id: Text32 | None = MANDATORY
    physical_location_id: Text32 | None = MANDATORY
    registered_firm_cap: Quantity | None = MANDATORY
    non_firm_acc_quantity: Quantity | None = MANDATORY
    commission_test_cert: Text32 | None = MANDATORY
    priority_dispatch_flag: YesNo | None = MANDATORY
    trading_site_name: Plain32 | None = None
    meter_registration_id: Plain32 | None = MANDATORY
    default_data_submission: YesNo | None = None

    def facts(self) -> dict[str, Any]:
        pumps = self.pump_storage_flag == "Y"
        return {
            "type": self.res_type,
            "fuel": self.fuel_type,
            "secondary_fuel": self.secondary_fuel_type if self.dual_fuel_flag == "Y" else None,
            "max_gen_cap": self.max_gen_cap,
            "pump_storage": pumps,
            "min_reservoir_cap": self.min_reservoir_cap if pumps else None,
            "max_reservoir_cap": self.max_reservoir_cap if pumps else None,
            "energy_limited": self.energy_limit_flag == "Y",
        }


class TradingSite(Element):
    name: Plain32


class Load(Sited):
    """A demand side unit's parameters."""

    element, noun, sequence = "load_parameters", "Load Parameters", 6

    res_type: Literal["DU"]
    disp_capacity: Quantity | None = None
    non_disp_capacity: Quantity | None = None
    fuel_type: Literal["DEM"] | None = None
    tradingsite_supplier_flg: YesNo | None = None
    trading_site_name: tuple[TradingSite, ...] = Field(
        default=(), max_length=MOST_TRADING_SITES, json_schema_extra={"mandatory": True}
    )
    default_data_submission: YesNo | None = None

    def facts(self) -> dict[str, Any]:
        return {"type": ResourceType.DEMAND, "fuel": self.fuel_type, "disp_capacity": self.disp_capacity}


class NettingGenerator(Sited):
    """The notional generator that nets a trading site's output against its demand."""

    element, noun, sequence = "netting_generator_parameters", "Netting Generator Parameters", 7

    res_type: Literal["AUTO_PR_TAKER_GEN"]
    fuel_type: Literal["NA"] | None = MANDATORY
    pump_storage_flag: Literal["N"] | None = MANDATORY
    energy_limit_flag: Literal["N"] | None = MANDATORY
    netting_gen_flag: Literal["N"] | None = MANDATORY
    trading_site_name: Plain32 | None = MANDATORY

    def facts(self) -> dict[str, Any]:
        return {"type": self.res_type}


class InterconnectorUnit(Resource):
    """The operator registers these. A participant can only be told of one."""

    element, noun, sequence = "interconnector_unit", "Interconnector Unit", 9

    res_type: Literal["INTERCONNECTOR"]

    def facts(self) -> dict[str, Any]:
        return {"type": self.res_type}


class FacilityTransfer(Registration):
    """Asks to take over a unit that another participant has de-registered."""

    element, noun, part, sequence = "facility_transfer", "Facility Transfer", "transfer", 8

    old_resource_name: Text32
    old_market_participant_name: Text12

    @property
    def key(self) -> str:
        return f"{self.old_resource_name} of {self.old_market_participant_name}"
