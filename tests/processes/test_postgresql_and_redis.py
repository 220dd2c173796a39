import subprocess
import sys

import pytest

from semportal.processes import free_port
from tests.demo import Demo
from tests.environment import ROOT, for_a_command
from tests.processes.servers import postgresql, redis

DEPEND_ON_THE_DATABASE = ["races", "accounts", "bank", "reallocations"]


@pytest.fixture(scope="module")
def database_url():
    with postgresql() as url:
        yield url


def test_locks_constraints_and_searches_hold_on_postgresql(database_url):
    files = [f"tests/portal/test_{name}.py" for name in DEPEND_ON_THE_DATABASE]
    files.append("tests/portal/test_life_cycle.py::test_the_database_refuses_what_skips_the_second_person")
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "-k", "not sqlite", *files],
        env=for_a_command(TEST_DATABASE_URL=database_url),
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout + result.stderr


def test_an_offer_goes_through_postgresql_and_redis(database_url, tmp_path):
    with redis(free_port()) as redis_url, Demo(tmp_path, DATABASE_URL=database_url, REDIS_URL=redis_url) as demo:
        assert demo.once_accepted(demo.approve_an_offer())["transaction_id"]
    assert not [*tmp_path.glob("data/*.sqlite3"), *tmp_path.glob("data/queue")]
