from tests.market.cases import REQUEST, Case, case, hours
from tests.market.rules.table import WHOLE_DAY, Row

MAKER = case("gen-price-maker")
PUMP = case("gen-pumped-storage")
HYDRO = case("gen-energy-limited")
ALL = case("standing-all")
RESERVOIR = "pump_storage_detail"
HYDRO_IN_EA2 = HYDRO.on("2027-01-12", "EA2").at("2027-01-11T10:00:00Z")
HYDRO_IN_WD1 = HYDRO.on("2027-01-12", "WD1").at("2027-01-11T12:00:00Z")


def for_all_days(offer: Case) -> Case:
    standing = offer.on("2027-02-09").set(REQUEST, standing_flag="true").add(REQUEST, '<standing type="ALL"/>')
    return standing.set("forecast", end_hr=25)


def limited_in(offer: Case, hour: int) -> Case:
    flags = (
        f'<energy_limit_period_flag {hours(f"{each}:1", f"{each}:2")} limit_flag="{int(each == hour)}"/>'
        for each in range(1, 25)
    )
    return offer.add(REQUEST, "".join(flags))


PUMP_FOR_ALL_DAYS = for_all_days(PUMP)
LEVELS = ("target_reservoir_level_mwh", "operational_reservoir_capacity_limit_mwh")
STANDING_OUTPUT = (
    "MWh must be negative or equal to 0 for standing bid with day type ALL from start_hr 1, start_int 1 to end_hr 25, "
    "end_int 2"
)
PUMP_CURVE = "The price and quantity in the PQ Curve must be equal to 0 when the unit is pumped storage."

ROWS = [
    *(
        Row(
            "minimum-output",
            MAKER.set("forecast", minimum_output_mw=value),
            MAKER,
            f"The minimum_output_mw value of {value} MWh must be equal to 0 for non pumps {WHOLE_DAY}",
        )
        for value in (-0.001, 0.001)
    ),
    Row(
        "pump-minimum-output",
        PUMP.set("forecast", minimum_output_mw=0.001),
        PUMP.set("forecast", minimum_output_mw=0),
        f"The minimum_output_mw value of 0.001 MWh must be negative for Pumps {WHOLE_DAY}",
    ),
    Row(
        "standing-minimum-output",
        ALL.set("forecast", minimum_output_mw=-0.001),
        PUMP_FOR_ALL_DAYS,
        f"The minimum_output_mw value of -0.001 {STANDING_OUTPUT}",
    ),
    Row(
        "standing-minimum-output",
        PUMP_FOR_ALL_DAYS.set("forecast", minimum_output_mw=0.001),
        PUMP_FOR_ALL_DAYS.set("forecast", minimum_output_mw=0),
        f"The minimum_output_mw value of 0.001 {STANDING_OUTPUT}",
    ),
    Row(
        "pump-detail-missing",
        PUMP.drop(RESERVOIR),
        PUMP_FOR_ALL_DAYS.drop(RESERVOIR),
        "The pump_storage_detail element must be present when pump_storage_flag is set to Y",
    ),
    Row(
        "pump-detail-not-allowed",
        PUMP.units(pump_storage=False),
        PUMP,
        "The pump_storage_detail element can not be submitted when pump_storage_flag is set to N",
    ),
    *(
        Row(
            "reservoir-maximum",
            PUMP.set(RESERVOIR, **{level: 1500.001}),
            PUMP.set(RESERVOIR, **{level: 1500}),
            f"The {level} value of 1500.001 must not exceed the Maximum Reservoir storage capacity value of 1500",
        )
        for level in LEVELS
    ),
    *(
        Row(
            "reservoir-minimum",
            PUMP.set(RESERVOIR, **{level: 99.999}),
            PUMP.set(RESERVOIR, **{level: 100}),
            f"The {level} value of 99.999 must not fall below the Minimum Reservoir storage capacity value of 100",
        )
        for level in LEVELS
    ),
    Row(
        "reservoir-minimum",
        PUMP.set(RESERVOIR, target_reservoir_level_mwh=0),
        PUMP_FOR_ALL_DAYS.set(RESERVOIR, target_reservoir_level_mwh=0),
        "The target_reservoir_level_mwh value of 0 must not fall below the Minimum Reservoir storage capacity "
        "value of 100",
    ),
    *(
        Row("negative-pump-cost", PUMP.set(RESERVOIR, **{cost: -0.01}), PUMP.set(RESERVOIR, **{cost: 0}))
        for cost in ("spin_generation_cost", "spin_pump_cost", "minimum_generation_cost")
    ),
    Row("pump-curve", PUMP.set("point", price=0.01), PUMP, PUMP_CURVE),
    Row("pump-curve", PUMP.set("point", quantity=0.001), PUMP, PUMP_CURVE),
    Row(
        "pump-start-up",
        PUMP.set("startup_cost", cold=0.01),
        PUMP,
        "The cold startup_cost value of 0.01 EUR must be equal to 0 when the unit is pumped storage",
    ),
    Row(
        "pump-no-load",
        PUMP.set("no_load_cost", value=0.01),
        PUMP,
        "The no_load_cost value of 0.01 EUR must be equal to 0 when the unit is pumped storage",
    ),
    Row(
        "energy-limit-missing",
        HYDRO.drop("energy_limit_detail"),
        HYDRO.set("energy_limit_detail", limit_mwh=None, limit_factor=None),
        "The energy_limit_detail element must be present when energy_limit_flag is set to Y",
    ),
    Row(
        "energy-limit-not-allowed",
        HYDRO.units(energy_limited=False),
        HYDRO,
        "The energy_limit_detail element can not be submitted when energy_limit_flag is set to N",
    ),
    Row(
        "energy-limit-after-ea",
        HYDRO_IN_EA2.after(HYDRO).set("energy_limit_detail", limit_mwh=640.501),
        HYDRO_IN_EA2.after(HYDRO).set("energy_limit_detail", limit_mwh="640.500"),
    ),
    Row(
        "energy-limit-after-ea",
        limited_in(HYDRO_IN_WD1, 19).after(limited_in(HYDRO, 7)),
        limited_in(HYDRO_IN_WD1, 18).after(limited_in(HYDRO, 7)),
    ),
]
