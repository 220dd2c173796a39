import pytest

from simulator.site import Site
from tests.simulator.desk import Desk
from tests.simulator.documents import PORTFOLIO


@pytest.fixture
def site(tmp_path):
    site = Site.create(tmp_path / "site")
    site.market.register(PORTFOLIO)
    return site


@pytest.fixture
def market(site):
    return site.market


@pytest.fixture
def desk(market):
    return Desk(market)
