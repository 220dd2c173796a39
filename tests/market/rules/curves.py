from tests.market.cases import REQUEST, case
from tests.market.rules.table import WHOLE_DAY, Row

MAKER, DEMAND, LINK = case("gen-price-maker"), case("demand-price-maker"), case("interconnector")
STERLING = MAKER.set(REQUEST, resource_name="GU_500909")
PRICES = "The Prices in the PQ Curve are not monotonically increasing between points"
CAP = "in the pq_curve element must not exceed the Market Price Cap value of"
FLOOR = "in the pq_curve element must be not lower than the Market Price Floor value of"

ROWS = [
    Row("pair-count", case("gen-eleven-pairs"), case("gen-ten-pairs")),
    Row("pair-count", MAKER.drop("point"), MAKER.drop("point[position() > 1]")),
    Row("pair-count", LINK.drop("point"), LINK.drop("point[position() > 1]")),
    Row("prices-rise", MAKER.set("point[2]", price=41.5), MAKER.set("point[2]", price=41.51), f"{PRICES} 1 and 2"),
    Row("prices-rise", DEMAND.set("point[2]", price=250), DEMAND.set("point[2]", price=250.01), f"{PRICES} 1 and 2"),
    Row("prices-rise", LINK.set("point[3]", price=45), LINK.set("point[3]", price=45.01), f"{PRICES} 2 and 3"),
    Row(
        "quantities-rise",
        MAKER.set("point[3]", quantity=300),
        MAKER.set("point[3]", quantity=300.001),
        "The MW Quantities in the PQ Curve are not monotonically increasing between points 2 and 3",
    ),
    Row(
        "interconnector-quantities-rise",
        LINK.set("point[3]", quantity=50),
        LINK.set("point[3]", quantity=50.001),
        f"{PRICES} 2 and 3 {WHOLE_DAY}",
    ),
    Row(
        "price-cap",
        MAKER.set("point[3]", price=1000.01),
        MAKER.set("point[3]", price=1000),
        f"The price value of 1000.01 {CAP} 1000 (EUR)",
    ),
    Row(
        "price-cap",
        STERLING.set("point[3]", price=850.01),
        STERLING.set("point[3]", price=850),
        f"The price value of 850.01 {CAP} 850 (GBP)",
    ),
    Row(
        "price-cap",
        MAKER.portfolio(price_cap_eur="62.99"),
        MAKER.portfolio(price_cap_eur="63"),
        f"The price value of 63 {CAP} 62.99 (EUR)",
    ),
    Row(
        "interconnector-price-cap",
        LINK.set("point[3]", price=1000.01),
        LINK.set("point[3]", price=1000),
        f"The price value of 1000.01 {CAP} 1000 (EUR) {WHOLE_DAY}",
    ),
    Row(
        "price-floor",
        MAKER.set("point[1]", price=-100.01),
        MAKER.set("point[1]", price=-100),
        f"The price value of -100.01 {FLOOR} -100 (EUR)",
    ),
    Row(
        "price-floor",
        STERLING.set("point[1]", price=-85.01),
        STERLING.set("point[1]", price=-85),
        f"The price value of -85.01 {FLOOR} -85 (GBP)",
    ),
    Row(
        "price-floor",
        LINK.set("point[1]", price=-100.01),
        LINK.set("point[1]", price=-100),
        f"The price value of -100.01 {FLOOR} -100 (EUR)",
    ),
    Row("no-exchange-rate", STERLING.portfolio(gbp_per_eur=None), MAKER.portfolio(gbp_per_eur=None)),
    Row(
        "no-exchange-rate",
        case("gen-predictable-price-taker").units(jurisdiction="NI").portfolio(gbp_per_eur=None),
        case("gen-variable-price-taker").units(jurisdiction="NI").portfolio(gbp_per_eur=None),
    ),
]
