from tests.market.cases import REQUEST, Case, case
from tests.market.rules.table import Row, not_open

SET, DEMAND_SET, CHOICE = case("vtod-every-element"), case("vtod-demand"), case("choice")
CHOICE_IN_EA2 = CHOICE.on("2027-01-12", "EA2")
UP = "ramp_rate[@type='UP']"
REGION = '<region start="300" end="310"/>'
POINT_COUNTS = {
    "block_deloading": (2, 2),
    "load_up": (2, 3),
    "ramp_rate": (1, 5),
    "dwell_time": (1, 3),
    "dwell_down_time": (1, 3),
    "soak_time": (1, 2),
}


def with_points(element: str, count: int) -> Case:
    if element.endswith("_time"):
        points = ['<point time="1" quantity="1"/>'] * count
    else:
        points = ['<point rate="1"/>', *['<point rate="1" quantity="1"/>'] * count][:count]
    return SET.drop(f"{element}/point").add(element, "".join(points))


def with_efficiency(percent: float) -> Case:
    return SET.add(REQUEST, f'<pump_parameters pump_storage_cycle_efficiency="{percent}"/>')


ROWS = [
    *(
        Row(
            "block-load-missing",
            SET.set("block_loading", **{state: None}),
            SET.set("block_loading", flag="false", **{state: None}),
        )
        for state in ("hot", "warm", "cold")
    ),
    *(
        Row("point-count", with_points(element, beyond), with_points(element, limit))
        for element, (fewest, most) in POINT_COUNTS.items()
        for beyond, limit in ((fewest - 1, fewest), (most + 1, most))
    ),
    *(
        Row("first-point-quantity", SET.set(f"{element}/point[1]", quantity=0), SET)
        for element in ("block_deloading", "load_up", "ramp_rate")
    ),
    Row("later-point-quantity", SET.set(f"{UP}/point[2]", quantity=None), SET.set(f"{UP}/point[2]", quantity=0)),
    Row("repeated-type", SET.set("ramp_rate", type="UP"), SET),
    Row("repeated-type", SET.set("load_up[3]", type="HOT"), SET),
    Row("repeated-type", SET.set("soak_time[3]", type="WARM"), SET),
    Row("region-count", SET.drop("region"), SET),
    Row("region-count", SET.add("restricted_regions", REGION * 2), SET.add("restricted_regions", REGION)),
    Row("zero-ramp-rate", SET.set(f"{UP}/point[2]", rate=0), SET.set(f"{UP}/point[2]", rate=0.001)),
    Row("zero-maximum-ramp-rate", SET.set("max_ramp_rate", up=0), SET.set("max_ramp_rate", up=0.001)),
    Row("zero-maximum-ramp-rate", DEMAND_SET.set("max_ramp_rate", down=0), DEMAND_SET.set("max_ramp_rate", down=None)),
    Row("cycle-efficiency", with_efficiency(100.0001), with_efficiency(100)),
    Row(
        "breakpoints-fall",
        SET.add(UP, '<point rate="1" quantity="259.999"/>'),
        SET.add(UP, '<point rate="1" quantity="260"/>'),
    ),
    Row("region-backwards", SET.set("region", end=239.999), SET.set("region", end=240)),
    Row("time-limits-backwards", SET.set("on_time", max=3.999), SET.set("on_time", max=4)),
    Row("time-limits-backwards", DEMAND_SET.set("down_time", max=0), DEMAND_SET.set("down_time", max=None)),
    Row(
        "choice-in-wd1",
        CHOICE.on("2027-01-12", "WD1").at("2027-01-11T11:30:00Z"),
        CHOICE_IN_EA2.at("2027-01-11T09:30:00Z"),
    ),
    Row(
        "choice-not-open", CHOICE.at("2027-01-11T09:20:00Z"), CHOICE.at("2027-01-11T09:19:59Z"), not_open("2027-01-12")
    ),
    Row(
        "choice-not-open",
        CHOICE_IN_EA2.at("2027-01-11T11:20:00Z"),
        CHOICE_IN_EA2.at("2027-01-11T11:19:59Z"),
        not_open("2027-01-12"),
    ),
    Row(
        "set-not-approved",
        CHOICE.set(REQUEST, set_number=3),
        CHOICE.set(REQUEST, set_number=3).units(approved_sets=[3]),
    ),
]
