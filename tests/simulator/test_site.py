import stat
from concurrent.futures import ThreadPoolExecutor
from datetime import time

import pytest

from market.credentials import Credentials
from market.gates import Moment, Timetable
from simulator.errors import SimulatorError
from simulator.site import Site
from tests.simulator.desk import Desk
from tests.simulator.documents import HOLDER, PARTICIPANT, USER, offer, reallocation


def test_creating_again_keeps_the_certificates_and_the_data(site, desk):
    desk.lodge(offer())
    before = site.ca_file.read_bytes(), site.server_file.read_bytes()

    again = Site.create(site.directory)

    assert (again.ca_file.read_bytes(), again.server_file.read_bytes()) == before
    assert Desk(again.market).held() == offer()


def test_the_timetable_is_kept_with_the_site(site):
    Site.create(site.directory, Timetable(ea_closes=Moment(days_before=1, at=time(7))))

    assert not Desk(Site(site.directory).market).send(offer()).answers[0].accepted


def test_opening_makes_nothing(tmp_path):
    with pytest.raises(SimulatorError, match="There is no simulator in"):
        Site(tmp_path)

    assert list(tmp_path.iterdir()) == []


def test_private_keys_are_their_owners_alone(site):
    keys = [path for path in site.directory.iterdir() if b"PRIVATE KEY" in path.read_bytes()]

    assert [stat.S_IMODE(path.stat().st_mode) for path in keys] == [0o600, 0o600]


def test_credentials_name_their_holder_and_fit_a_pkcs12_file(site):
    certificate = Credentials.from_pkcs12(site.issue(PARTICIPANT, USER).to_pkcs12()).certificate

    assert certificate.subject.rfc4514_string() == f"CN={HOLDER}"
    assert (certificate.not_valid_before_utc.year, certificate.not_valid_after_utc.year) == (2020, 2099)


def test_sites_made_at_once_share_one_authority(tmp_path):
    with ThreadPoolExecutor(4) as pool:
        authorities = set(pool.map(lambda _: Site.create(tmp_path).ca_file.read_bytes(), range(4)))

    assert len(authorities) == 1


def test_writers_that_share_only_the_directory_take_turns(site):
    def is_accepted(_):
        return Desk(Site(site.directory).market).send(reallocation()).answers[0].accepted

    with ThreadPoolExecutor(8) as pool:
        outcomes = list(pool.map(is_accepted, range(8)))

    assert outcomes.count(True) == 1
    assert len(site.market.ledger()) == 8
