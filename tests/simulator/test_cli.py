import re
import signal
import socket
import subprocess
import sys
from datetime import UTC, datetime
from pathlib import Path

import pytest

from market.documents.queries import UnderTestQuery
from market.gates import Gate
from simulator import cli
from tests.simulator.desk import payload
from tests.simulator.documents import GAS, PARTICIPANT, PORTFOLIO, USER, offer, opening, unit_test, vtod_set
from tests.simulator.wire import post, reply_in, signed, tls_context

PROGRAM = "import pathlib, sys, simulator.cli; sys.exit(simulator.cli.main(sys.argv[1:], pathlib.Path()))"


@pytest.fixture
def run(site, capsys):
    def run(*argv):
        status = cli.main(list(argv), site.directory)
        printed = capsys.readouterr()
        return status, (printed.err if status else printed.out).strip()

    return run


def test_the_operator_lists_approves_and_denies(run, desk):
    desk.lodge(vtod_set(4))
    desk.lodge(unit_test())

    assert run("waiting") == (0, "PT_1 GU_GAS VTOD set 4\nPT_1 GU_GAS test from 2027-02-01 to 2027-02-03")
    assert run("approve", GAS, "--set", "4") == (0, "Approved PT_1 GU_GAS VTOD set 4.")
    assert run("deny", GAS, "--start", "2027-02-01") == (0, "Denied PT_1 GU_GAS test from 2027-02-01 to 2027-02-03.")
    assert run("waiting") == (0, "Nothing is waiting for the operator.")
    assert [desk.copies_of(document)[0].status for document in (vtod_set(4), unit_test())] == ["APPROVED", "DENIED"]


def test_a_unit_that_two_participants_have_needs_the_participant(run, desk, market):
    market.register(PORTFOLIO.model_copy(update={"participant": "PT_2"}))
    market.handle(payload(vtod_set(), participant="PT_2"), opening(Gate.EA2), f"{USER}@PT_2")
    desk.lodge(vtod_set())

    status, message = run("approve", GAS)
    assert (status, message.startswith("Say which")) == (1, True)
    assert run("approve", GAS, "--participant", "PT_2") == (0, "Approved PT_2 GU_GAS VTOD set 4.")
    assert [item.participant for item in market.waiting()] == [PARTICIPANT]


def test_the_operator_cancels_a_run(run, desk, monkeypatch):
    monkeypatch.setattr(cli, "wall_clock", lambda: opening(Gate.WD1))
    desk.lodge(offer(50))
    desk.lodge(offer(60, Gate.EA2), at=opening(Gate.EA2))

    assert run("cancel-run", "2027-01-12", "ea2") == (0, "Cancelled the EA2 run for 2027-01-12.")
    assert desk.prices(at=opening(Gate.WD1)) == [50, 60, 50]


@pytest.mark.parametrize(
    ("argv", "status", "cause"),
    [
        ("", 2, "required: command"),
        ("approve GU_GAS", 1, "Nothing is waiting for GU_GAS."),
        ("approve GU_GAS --set 7", 2, "invalid choice"),
        ("deny GU_GAS --set 1 --start 2027-02-01", 2, "not allowed with"),
        ("cancel-run 12/01/2027 EA2", 2, "must be a date written YYYY-MM-DD"),
        ("cancel-run 2027-01-12 EA3", 2, "must be EA2 or WD1"),
        ("cancel-run 2027-01-12 EA", 1, "An EA run cannot be cancelled"),
        ("serve --port 70000", 2, "from 0 to 65535"),
        ("waiting --directory nowhere", 1, "There is no simulator in nowhere"),
    ],
)
def test_bad_input_gets_its_cause(run, argv, status, cause):
    outcome, message = run(*argv.split())

    assert outcome == status
    assert cause in message


def test_a_busy_port_gets_a_clear_message(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        status, message = run("serve", "--port", str(port))

    assert status == 1
    assert f"cannot listen on port {port}" in message


def test_a_serving_process_sees_the_operators_decision_and_stops_cleanly(run, site, desk):
    credentials, query = site.issue(PARTICIPANT, USER), UnderTestQuery(resource_name=GAS)
    command = [sys.executable, "-c", PROGRAM, "serve", "--port", "0", "--directory", site.directory]
    desk.lodge(unit_test())

    with subprocess.Popen(command, cwd=Path(cli.__file__).parents[1], stdout=subprocess.PIPE, text=True) as process:
        try:
            url = re.search(r"https://[0-9.:]+/", process.stdout.readline())[0]
            run("approve", GAS)
            body = signed(payload(query, at=datetime.now(UTC)), credentials)
            records = reply_in(post(url, tls_context(site, credentials), body)).held()
        finally:
            process.send_signal(signal.SIGTERM)

    assert [record.status for record in records] == ["APPROVED"]
    assert process.returncode == 0
