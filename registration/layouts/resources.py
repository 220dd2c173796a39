"""The forms for units."""

from approvals.layouts.tables import Cell, Section, fields, numbered, table
from market.documents.resources import (
    MOST_TRADING_SITES,
    FacilityTransfer,
    Generator,
    InterconnectorUnit,
    Load,
    NettingGenerator,
)
from registration.layouts.cells import Cells
from registration.queries.units import UNIT_TYPES

FUELS = {
    "OIL": "Oil",
    "GAS": "Gas",
    "COAL": "Coal",
    "MULTI": "Several fuels",
    "WIND": "Wind",
    "HYDRO": "Hydro",
    "BIO": "Biomass",
    "CHP": "Combined heat and power",
    "PUMP": "Pumped storage",
    "PEAT": "Peat",
    "DISTL": "Distillate",
    "NUCLR": "Nuclear",
    "NA": "Not applicable",
}
_CHANNELS = {
    "NOT_QUALIFIED": "None yet",
    "BROWSER": "The market's site",
    "WEBSERVICE": "Web services",
    "BROWSER_AND_WEBSERVICE": "Both",
}
_SPARE_SITES = 3


def _naming(cell: Cells) -> list[Cell]:
    return [
        cell("res_name", "Unit name", help="As the operator has allotted it, such as GU_400901."),
        cell("jurisdiction", "Jurisdiction", help="A Northern Ireland unit offers in sterling."),
    ]


def _station(cell: Cells, *more: Cell) -> Section:
    return fields(
        "Station",
        cell("station_name", "Station name", help="Up to 8 characters."),
        cell("station_id", "Station id"),
        cell("station_address", "Station address"),
        cell("station_address2", "Second line"),
        *more,
    )


def _connection(cell: Cells, *more: Cell) -> Section:
    return fields(
        "Connection",
        *more,
        cell("connection_type", "Connected to", words={"TRNS": "Transmission", "DIST": "Distribution"}),
        cell("connection_point", "Connection point"),
        cell("connection_agreement_xref", "Connection agreement"),
        cell("im_res_name", "Injection point", help="Its name in the connection agreement."),
        cell("meter_registration_id", "Meter id", asked=False, same_as="res_name"),
    )


def _standing(cell: Cells, *more: Cell) -> list[Section]:
    was_registered = ("old_flag", "Y")
    return [
        fields(
            "Licence and qualification",
            cell("eb_license", "Licence number"),
            cell("eb_eff_date", "Licence starts"),
            cell("eb_exp_date", "Licence expires"),
            cell("qualified_comm_ch", "Qualified channel", words=_CHANNELS),
            cell("data_xchg_test", "Data exchange test", asked=cell.model is not Generator),
            *more,
        ),
        fields(
            "Earlier registration",
            cell("old_flag", "Was registered before"),
            cell("old_resname", "Under the unit name", when=was_registered),
            cell("old_mpname", "By the participant", when=was_registered),
        ),
    ]


def _default_data(cell: Cells) -> Cell:
    return cell("default_data_submission", "Default data submitted")


def generator_sections() -> list[Section]:
    cell, pumps = Cells(Generator), ("pump_storage_flag", "Y")
    return [
        fields(
            "Unit",
            *_naming(cell),
            cell(
                "res_type",
                "Type",
                words=UNIT_TYPES,
                help="Price makers offer prices, and price takers nominate output.",
            ),
            cell("max_gen_cap", "Maximum generation", "MW"),
            cell("min_gen_cap", "Minimum output", "MW", help="0, or below 0 for a unit that pumps."),
            cell("priority_dispatch_flag", "Priority dispatch"),
        ),
        cell.dates(),
        fields(
            "Fuel and storage",
            cell("fuel_type", "Fuel", words=FUELS),
            cell("dual_fuel_flag", "Dual fuel"),
            cell("secondary_fuel_type", "Secondary fuel", words=FUELS, when=("dual_fuel_flag", "Y"), is_optional=False),
            cell("energy_limit_flag", "Energy limited", help="Its offers then carry a daily limit."),
            cell("pump_storage_flag", "Pumped storage"),
            cell("min_reservoir_cap", "Reservoir minimum", "MWh", when=pumps, implied="0"),
            cell("max_reservoir_cap", "Reservoir maximum", "MWh", when=pumps, implied="0"),
        ),
        fields(
            "Plant",
            cell("fixed_unit_load", "Fixed unit load", "MW", help="What the unit uses itself, whatever its output."),
            cell(
                "unit_load_scalar", "Unit load scalar", "0 to 1", help="The share of output left after its transformer."
            ),
            cell("droop", "Governor droop", "%"),
            cell("number_of_starts", "Starts before maintenance"),
            cell("number_of_run_hrs", "Hours before maintenance"),
            cell("commission_test_cert", "Commissioning certificate"),
            cell("netting_gen_flag", "Netting generator"),
        ),
        _connection(
            cell,
            cell("registered_firm_cap", "Firm capacity", "MW", help="What the grid has agreed to take at all times."),
            cell("non_firm_acc_quantity", "Non-firm capacity", "MW"),
        ),
        _station(
            cell,
            cell("physical_location_id", "Physical location", help="The place's name on the transmission system."),
            cell("unit_location_id", "Unit location", help="This unit's id at that place."),
            cell("trading_site_name", "Trading site"),
        ),
        *_standing(cell, _default_data(cell)),
        fields(
            "Asked for, but not used",
            *(
                cell(f"elapse_sync_{state}", f"Synchronising from {state}", "hours")
                for state in ("hot", "warm", "cold")
            ),
            cell("startup_end_pt", "End of start-up", "MW"),
            cell("mode_of_operation", "Mode of operation", "1 to 4"),
            help="The market needs a value for each, and uses none. The VTOD sets hold the real ones.",
        ),
    ]


def load_sections(sites: int) -> list[Section]:
    cell = Cells(Load)
    rows = numbered(min(sites + _SPARE_SITES, MOST_TRADING_SITES))
    return [
        fields(
            "Unit",
            *_naming(cell),
            cell("disp_capacity", "Dispatchable demand", "MW", help="What it can shed when told to."),
            cell("non_disp_capacity", "Other demand", "MW"),
            cell("tradingsite_supplier_flg", "Supplies its trading site"),
            cell.constant("res_type", "Type"),
            cell("fuel_type", "Fuel", words={"DEM": "Demand"}),
        ),
        cell.dates(),
        table(
            "Trading sites",
            "Site",
            rows,
            [Cell("trading_site_name.{}.name", "Trading site", control="text")],
            help=f"At least one. Save the draft for more rows, up to {MOST_TRADING_SITES}.",
        ),
        _station(cell),
        _connection(cell),
        *_standing(cell, _default_data(cell)),
    ]


def netting_sections() -> list[Section]:
    cell = Cells(NettingGenerator)
    constants = {
        "res_type": "Type",
        "fuel_type": "Fuel",
        "pump_storage_flag": "Pumped storage",
        "energy_limit_flag": "Energy limited",
        "netting_gen_flag": "Netting generator",
    }
    unit = fields(
        "Unit",
        *_naming(cell),
        cell("trading_site_name", "Trading site", help="The site whose output and demand it nets."),
        *(cell.constant(name, label) for name, label in constants.items()),
    )
    return [unit, cell.dates(), _station(cell), _connection(cell), *_standing(cell)]


def interconnector_sections() -> list[Section]:
    cell = Cells(InterconnectorUnit)
    return [fields("Unit", *_naming(cell), cell.constant("res_type", "Type")), cell.dates()]


def transfer_sections() -> list[Section]:
    cell = Cells(FacilityTransfer)
    return [
        fields(
            "Transfer",
            cell("old_resource_name", "Unit name"),
            cell("old_market_participant_name", "From the participant"),
            cell("eff_date", "Effective from", help="On or after the day on which its owner's registration expires."),
            help="Once the operator accepts it, pull from the market to bring the unit in.",
        )
    ]
