from tests.market.cases import REQUEST, asking, case, hours
from tests.market.rules.table import WHOLE_DAY, Row

DEMAND, TESTED, LINK = case("demand-price-maker"), case("demand-under-test"), case("interconnector")
LINK_QUERY = asking("query", '<sem_interconnector_offer resource_name="I_ROIEWIC" version_no="1.0"/>')
CAPACITY = "interconnector_capacity"
IMPORTS_ONLY, EXPORTS_ONLY = LINK.drop("point[1]"), LINK.drop("point[position() > 1]")
LAST_HALF_HOUR = LINK.set(CAPACITY, end_int=1).add(
    REQUEST, f'<{CAPACITY} {hours("24:2", "24:2")} maximum_import_capacity_mw="100" maximum_export_capacity_mw="-80"/>'
)

ROWS = [
    Row(
        "unit-type",
        DEMAND.set(REQUEST, resource_name="GU_400901", resource_type="PRED_PR_MAKER_GEN"),
        DEMAND,
        "Invalid facility_type PRED_PR_MAKER_GEN given for facility_name GU_400901, it must be PR_MAKER_DEMAND_UNIT",
    ),
    Row("demand-forecast-missing", TESTED.drop("forecast"), TESTED, "The forecast element must be presented"),
    Row(
        "demand-negative-forecast",
        DEMAND.set("forecast", minimum_mw=-0.001),
        DEMAND.set("forecast", maximum_mw=0),
        f"The minimum_mw value of -0.001 MWh must be greater than or equal to 0 MWh {WHOLE_DAY}",
    ),
    *(
        Row(
            "demand-minimum-output",
            DEMAND.set("forecast", minimum_output_mw=0.001),
            DEMAND.set("forecast", minimum_output_mw=value),
            f"The minimum_output_mw value of 0.001 MWh must be less than or equal to 0 MWh {WHOLE_DAY}",
        )
        for value in (0, -0.001)
    ),
    Row(
        "demand-maker-detail-missing",
        TESTED.on("2027-01-13"),
        TESTED,
        "The price_maker_detail element must be present when the unit is not under test",
    ),
    Row(
        "demand-taker-detail-missing",
        DEMAND.set(REQUEST, resource_name="DSU_400911"),
        DEMAND.set(REQUEST, resource_name="DSU_400911").on("2027-01-13"),
        "The price_taker_detail element must be present when the unit is under test",
    ),
    Row(
        "maker-and-taker",
        TESTED.add(REQUEST, "<price_maker_detail/>"),
        TESTED,
        "Only one price_maker_detail or price_taker_detail element is allowed per Demand Offer",
    ),
    Row("demand-prices-missing", DEMAND.drop("pq_curve"), DEMAND.drop("point[2]")),
    Row("demand-prices-missing", DEMAND.drop("shutdown_cost"), DEMAND.set("shutdown_cost", value=0)),
    Row("negative-shutdown-cost", DEMAND.set("shutdown_cost", value=-0.01), DEMAND.set("shutdown_cost", value=0)),
    *(
        Row(
            "not-interconnector-user",
            request.portfolio(interconnector_user=False),
            request,
            "Invalid -- participant_name PT_400900 is not registered as a Interconnector user in Market Participant "
            "Registration",
        )
        for request in (LINK, LINK_QUERY)
    ),
    Row("interconnector-part-missing", LINK.drop(CAPACITY), LINK.set(REQUEST, priority_order=None)),
    Row("interconnector-part-missing", LINK.drop("pq_curve"), LINK),
    Row(
        "import-capacity-sign",
        EXPORTS_ONLY.set(CAPACITY, maximum_import_capacity_mw=-0.001),
        EXPORTS_ONLY.set(CAPACITY, maximum_import_capacity_mw=0),
        "The maximum_export value of -0.001 must be greater than or equal to zero",
    ),
    Row(
        "export-capacity-sign",
        IMPORTS_ONLY.set(CAPACITY, maximum_export_capacity_mw=0.001),
        IMPORTS_ONLY.set(CAPACITY, maximum_export_capacity_mw=0),
        "The maximum_export value of 0.001 must be less than or equal to zero",
    ),
    Row(
        "over-import-capacity",
        LAST_HALF_HOUR.set(f"{CAPACITY}[2]", maximum_import_capacity_mw=99.999),
        LAST_HALF_HOUR,
        "The quantity value of 100 must not exceed the maximum_import_capacity_mw value of 99.999 for hour 24 and "
        "interval 2",
    ),
    Row(
        "over-export-capacity",
        LINK.set("point[1]", quantity=-80.001),
        LINK,
        "The absolute quantity value of 80.001 must not exceed the absolute maximum_export_capacity_mw value of 80 for "
        "hour 1 and interval 1",
    ),
]
