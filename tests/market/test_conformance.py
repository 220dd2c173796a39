"""`semportal validate`, on the conformance cases and when it is called wrongly."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from market.xml.parsing import LARGEST_FILE
from semportal import validate
from tests.market.cases import CONFORMANCE, MONDAY_MORNING, PORTFOLIO_FILE, Case, case, path_of

EXPECTED = [json.loads(line) for line in (CONFORMANCE / "cases.jsonl").read_text().splitlines()]
VALID = [each for each in EXPECTED if all(each["valid"])]
GOOD, BAD = path_of("gen-price-maker"), path_of("gen-cold-start-below-warm")


def name_of(expected):
    return Path(expected["file"]).stem


@pytest.fixture
def run(capsys, monkeypatch):
    monkeypatch.delenv("SEMPORTAL_TIMETABLE", raising=False)

    def run(*arguments, at=MONDAY_MORNING, portfolio=PORTFOLIO_FILE):
        status = validate.main([*map(str, arguments), "--portfolio", str(portfolio), "--at", at])
        return status, *capsys.readouterr()

    return run


def test_every_case_has_an_expectation():
    assert sorted(map(name_of, EXPECTED)) == sorted(path.stem for path in (CONFORMANCE / "cases").iterdir())


@pytest.mark.parametrize("expected", EXPECTED, ids=name_of)
def test_case(run, expected):
    status, out, _ = run(CONFORMANCE / expected["file"], "--json", at=expected["at"])
    result = json.loads(out)
    findings = [*result["findings"], *(finding for each in result["requests"] for finding in each["findings"])]

    assert [request["valid"] for request in result["requests"]] == expected["valid"]
    assert (result["valid"], status) == ((True, 0) if all(expected["valid"]) else (False, 1))
    assert all(finding["message"] and finding["line"] for finding in findings)
    for key, level in (("says", "error"), ("warns", "warning")):
        said = [finding["market_message"] or "" for finding in findings if finding["level"] == level]
        assert key not in expected or any(expected[key] in message for message in said)


@pytest.mark.parametrize("expected", VALID, ids=name_of)
def test_xml_prints_a_valid_transaction_that_says_the_same(run, expected):
    status, out, _ = run(CONFORMANCE / expected["file"], "--xml", at=expected["at"])
    given, printed = case(name_of(expected)).at(expected["at"]).judge(), Case(out.encode()).at(expected["at"]).judge()

    assert (status, printed.is_valid) == (0, True)
    assert [(each.document, each.external_id) for each in printed.requests] == [
        (each.document, each.external_id) for each in given.requests
    ]


def test_xml_leaves_out_an_invalid_request_and_says_why_apart(run):
    first, _, third = case("gen-one-bad-among-three").judge().requests
    status, out, err = run(path_of("gen-one-bad-among-three"), "--xml")

    assert status == 1
    assert [request.document for request in Case(out.encode()).judge().requests] == [first.document, third.document]
    assert "[prices-rise]" in err


def test_xml_prints_nothing_when_the_header_is_at_fault(run):
    assert run(path_of("header-unknown-user"), "--xml")[:2] == (1, "")


def test_xml_sends_a_reallocation_in_a_transaction_of_its_own(run, tmp_path):
    (file := tmp_path / "both.xml").write_bytes(case("gen-price-maker").then(case("sra")).xml)
    transactions = [Case(f"<?xml{text}".encode()).judge() for text in run(file, "--xml")[1].split("<?xml")[1:]]

    assert [[request.element for request in each.requests] for each in transactions] == [
        ["sem_gen_offer"],
        ["sem_settlement_reallocation"],
    ]


def test_text_gives_each_finding_with_its_line_and_code(run):
    assert run(GOOD, BAD)[1].splitlines() == [
        f"{GOOD}: valid",
        "  sem_gen_offer GU_400901: valid",
        f"{BAD}: invalid",
        "  sem_gen_offer GU_400901: invalid",
        "    line 12: error: A cold start (19) cannot cost less than a warm start (20). [start-up-order]",
    ]


@pytest.mark.parametrize(
    ("data", "code"), [(b"prices", "not-xml"), (b"<offers/>", "wrong-root"), (None, "too-large")], ids=str
)
def test_a_file_that_is_no_transaction_has_one_outer_finding(run, tmp_path, data, code):
    (file := tmp_path / "a.xml").write_bytes(data or b" " * (LARGEST_FILE + 1))
    status, out, _ = run(file, "--json")
    result = json.loads(out)

    assert (status, result["valid"], result["requests"]) == (1, False, [])
    assert [finding["code"] for finding in result["findings"]] == [code]


def test_a_missing_file_is_named_and_the_others_are_still_judged(run, tmp_path):
    status, out, err = run(tmp_path / "gone.xml", GOOD, "--json")

    assert (status, [json.loads(line)["valid"] for line in out.splitlines()]) == (2, [False, True])
    assert "gone.xml: No such file" in err


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        ([], {}, "required: FILE"),
        ([GOOD, "--json", "--xml"], {}, "not allowed with"),
        ([GOOD], {"at": "tomorrow"}, "is not a time like"),
        ([GOOD], {"at": "2027-01-11T08:00:00"}, "has no time zone"),
        ([GOOD], {"at": "9999-12-31T08:00:00Z"}, "is not between 2000-01-01 and 2099-12-31"),
        ([GOOD], {"portfolio": GOOD}, "it is not JSON"),
        ([GOOD], {"portfolio": CONFORMANCE}, "Is a directory"),
    ],
)
def test_a_wrong_call_exits_2_with_its_cause(run, arguments, options, cause):
    status, out, err = run(*arguments, **options)

    assert (status, out) == (2, "")
    assert cause in err


@pytest.mark.parametrize(
    ("timetable", "status", "printed"),
    [
        ('{"ea_closes": {"days_before": 1, "at": "08:01"}}', 0, ": valid"),
        ('{"ea_closes": {"days_before": 1, "at": "08:00"}}', 1, "closed at 08:00 on 11 January 2027"),
        ('{"ea_close": 1}', 2, "Cannot use SEMPORTAL_TIMETABLE: ea_close is not a known key."),
    ],
)
def test_the_timetable_setting_moves_the_gates(run, monkeypatch, timetable, status, printed):
    monkeypatch.setenv("SEMPORTAL_TIMETABLE", timetable)
    outcome, out, err = run(GOOD)

    assert outcome == status
    assert printed in out + err


def test_the_real_command_needs_no_data_and_survives_an_ascii_terminal(tmp_path):
    (accented := tmp_path / "a.xml").write_bytes(case("gen-price-maker").set("/*/*/*", resource_name="Gráinne").xml)
    files = [GOOD, accented, "--portfolio", PORTFOLIO_FILE, "--at", MONDAY_MORNING]
    settings = {"SEMPORTAL_DATA_DIR": str(tmp_path / "data"), "SEMPORTAL_TIMETABLE": "", "PYTHONIOENCODING": "ascii"}
    done = subprocess.run(
        [sys.executable, "-m", "semportal", "validate", *files],
        cwd=Path(validate.__file__).parents[1],
        env=os.environ | settings,
        capture_output=True,
        text=True,
    )

    assert (done.returncode, done.stderr) == (1, "")
    assert "sem_gen_offer GU_400901: valid" in done.stdout
    assert "has no unit called Gr\\xe1inne" in done.stdout
    assert not (tmp_path / "data").exists()
