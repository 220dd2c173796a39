"""What the portal asks of a document while it waits, and after a reply is lost."""

from datetime import date, datetime

import pytest

from market.documents.base import Held
from market.documents.reallocation import ReallocationCancellation
from market.gates import Timetable
from market.vocabulary import OperatorStatus
from tests.market.cases import HEADER, REQUEST, case

TIMETABLE = Timetable()
BEFORE_TEN, AT_TEN = (datetime.fromisoformat(f"2027-01-11T{clock}Z") for clock in ("09:59", "10:00"))
OFFER, ALL = case("gen-price-maker"), case("standing-all")


def test_the_digest_covers_the_terms_the_day_and_the_gate():
    others = OFFER.set("point[1]", price="41.51"), OFFER.on("2027-01-13"), OFFER.on("2027-01-12", "EA2")

    assert len({each.document.digest for each in (OFFER, *others)}) == 4


def test_the_digest_leaves_out_what_is_stamped_at_sending():
    other = OFFER.set(HEADER, user_name="OTHER", gate_window=None).set("identifier", external_id="OTHER")

    assert other.document.digest == OFFER.document.digest


def test_a_test_and_its_cancellation_have_different_digests():
    cancellation = case("under-test-cancel").document
    test = type(case("under-test").document).read(cancellation.as_json())

    assert test.digest != cancellation.digest


def test_an_all_offer_that_waits_past_ten_goes_out_with_the_next_date():
    waiting = ALL.document.unstamped(BEFORE_TEN, TIMETABLE)

    assert waiting.trading_date is None
    assert waiting.stamped(BEFORE_TEN, TIMETABLE) == ALL.document
    assert waiting.stamped(AT_TEN, TIMETABLE).trading_date == date(2027, 2, 10)


def test_a_later_start_is_kept():
    later = ALL.on("2027-03-01").document

    assert later.unstamped(BEFORE_TEN, TIMETABLE).stamped(AT_TEN, TIMETABLE) == later


@pytest.mark.parametrize(("day_type", "now", "day"), [("TUE", BEFORE_TEN, 9), ("TUE", AT_TEN, 16), ("SAT", AT_TEN, 13)])
def test_a_weekday_offer_is_stamped_with_the_first_such_day(day_type, now, day):
    waiting = ALL.set("standing", type=day_type).document.unstamped(BEFORE_TEN, TIMETABLE)

    assert waiting.heading(now, TIMETABLE).date == date(2027, 2, day)


def test_a_standing_offer_has_the_same_terms_under_any_date():
    assert ALL.document.same_terms(ALL.on("2027-03-01").document)
    assert not ALL.document.same_terms(ALL.set("no_load_cost", value=1).document)


def test_a_submission_arrived_only_if_the_market_holds_its_id():
    held = [Held(OFFER.document, "EARLIER")]

    assert [OFFER.document.took_effect(held, sent_as) for sent_as in ("EARLIER", "THIS")] == [True, False]


def test_a_tests_cancellation_arrived_once_the_test_is_no_longer_approved():
    cancellation = case("under-test-cancel").document
    approved, cancelled = (
        [Held(cancellation, "T", each)] for each in (OperatorStatus.APPROVED, OperatorStatus.CANCELLED)
    )

    assert [cancellation.took_effect(held, "C") for held in (approved, cancelled, [])] == [False, True, True]


def test_a_reallocations_cancellation_concerns_one_name_and_arrived_once_that_is_gone():
    sra, other = case("sra").document, case("sra").set("reallocation_detail", agreement_name="OTHER").document
    terms = {name: value for name, value in sra.as_json().items() if name != "reallocation_detail"}
    cancellation = ReallocationCancellation.read(terms | {"agreement_name": sra.name})

    assert [cancellation.concerns(each) for each in (sra, other)] == [True, False]
    assert [cancellation.took_effect(held, "C") for held in ([Held(sra)], [])] == [False, True]


FIRST_ALL = case("standing-all-first-one-later")


@pytest.mark.parametrize(
    ("transaction", "code"),
    [
        (case("under-test").then(case("under-test")), "test-overlap"),
        (case("under-test-cancel").then(case("under-test-cancel")), "test-already-cancelled"),
        (ALL.then(ALL.set("standing", type="TUE")), "standing-conflict"),
        (FIRST_ALL.then(FIRST_ALL), "all-update-date"),
    ],
)
def test_an_accepted_request_counts_against_the_later_ones_of_its_transaction(transaction, code):
    first, second = transaction.judge().requests

    assert (first.findings, [finding.code for finding in second.findings]) == ([], [code])


def test_a_rejected_request_counts_against_nothing():
    first, second = ALL.set("no_load_cost", value=-1).then(ALL.set("standing", type="TUE")).judge().requests

    assert (bool(first.findings), second.findings) == (True, [])


def test_a_request_for_another_unit_counts_against_nothing():
    assert ALL.then(ALL.set("standing", type="TUE").set(REQUEST, resource_name="GU_400902")).findings == []
