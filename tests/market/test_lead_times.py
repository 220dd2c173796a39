from datetime import date, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from market.calendar import DAY
from market.lead_times import Notice, lead_time
from market.redaction import redact
from market.timeline import timeline
from tests.market.registrations import registering
from tests.market.strategies import PATIENT, instants

HELD = registering(eff_date="2026-01-01", data_xchg_test="P")


@pytest.mark.parametrize(
    ("changes", "notice", "field"),
    [
        ({}, Notice.NEXT_TRADING_DAY, None),
        ({"max_gen_cap": "5"}, Notice.NEXT_TRADING_DAY, "max_gen_cap"),
        ({"exp_date": "2027-12-31"}, Notice.NEXT_TRADING_DAY, "exp_date"),
        ({"max_gen_cap": "5", "qualified_comm_ch": "BROWSER"}, Notice.ONE_WORKING_DAY, "qualified_comm_ch"),
        ({"qualified_comm_ch": "BROWSER", "registered_firm_cap": "1"}, Notice.TWENTY_NINE_DAYS, "registered_firm_cap"),
        ({"fuel_type": "OIL", "droop": "4"}, Notice.TWENTY_NINE_DAYS, "fuel_type"),
        ({"res_name": "GU_2"}, Notice.TWENTY_NINE_DAYS, None),
    ],
)
def test_the_slowest_changed_field_decides(changes, notice, field):
    request = registering(**changes).holding(HELD)
    found = lead_time(request.document, request.context.versions)
    assert (found.notice, found.field) == (notice, field)


def test_a_version_that_the_operator_has_not_accepted_shortens_no_notice():
    request = registering().holding(HELD, status="RECEIVED")
    assert lead_time(request.document, request.context.versions).notice is Notice.TWENTY_NINE_DAYS


@pytest.mark.parametrize("element", ["application", "contact", "user", "bank"])
def test_the_companys_own_records_take_two_working_days(element):
    assert lead_time(registering(element).document, ()).notice is Notice.TWO_WORKING_DAYS


@pytest.mark.parametrize(
    ("now", "earliest"),
    [
        ("2027-01-15T12:00:00Z", ["2027-01-16", "2027-01-18", "2027-01-19", "2027-02-13"]),
        ("2027-03-16T05:59:00Z", ["2027-03-16", "2027-03-18", "2027-03-19", "2027-04-14"]),
        ("2027-07-09T23:30:00Z", ["2027-07-10", "2027-07-13", "2027-07-14", "2027-08-08"]),
    ],
    ids=["a Friday", "before 06:00 and St Patrick's Day", "past midnight in summer, before a northern holiday"],
)
def test_the_earliest_dates(now, earliest):
    assert [str(notice.earliest(datetime.fromisoformat(now))) for notice in Notice] == earliest


@PATIENT
@given(st.sampled_from(Notice), instants)
def test_the_deadline_is_the_instant_at_which_the_date_stops_being_possible(notice, now):
    deadline = notice.runs_out(day := now.date())
    assert notice.earliest(deadline - timedelta(seconds=1)) <= day < notice.earliest(deadline)


@PATIENT
@given(st.lists(st.tuples(st.integers(0, 9), st.none() | st.integers(1, 9)), max_size=6))
def test_no_day_has_two_versions(dates):
    first, base = date(2027, 3, 1), registering().document
    versions = [
        base.model_copy(update={"eff_date": first + start * DAY, "exp_date": length and first + (start + length) * DAY})
        for start, length in dates
    ]
    for day in (first + step * DAY for step in range(20)):
        started = [each for each in versions if each.eff_date <= day]
        latest = max(reversed(started), key=lambda each: each.eff_date, default=None)
        expected = [latest] if latest and day <= (latest.exp_date or day) else []
        assert [span.version for span in timeline(versions) if span.covers(day)] == expected


def test_account_numbers_are_taken_out_of_text_however_they_are_grouped():
    account = registering("bank", bank_account_num="1234-5678").document
    assert redact("To ie29 aibk 9311 5212 3456 78, a/c 12345678, on 1 May", account) == "To ••••, a/c ••••, on 1 May"


def test_so_are_those_of_any_other_account():
    text = "From GB82 WEST 1234 5698 7654 32 (99-88-77, 55554444) on 2027-01-20, form 12345"
    assert redact(text, registering("bank").document) == "From •••• (••••, ••••) on 2027-01-20, form 12345"
    assert redact(text, registering().document) == text


def test_going_back_on_a_version_under_review_takes_the_same_notice_as_making_it():
    request = registering(eff_date="2027-03-02").holding(HELD).holding(registering(fuel_type="OIL"), status="RECEIVED")
    assert lead_time(request.document, request.context.versions).field == "fuel_type"


def test_filling_in_what_an_import_left_out_is_no_change():
    request = registering().holding(registering(eff_date="2026-01-01", station_name=None))
    assert lead_time(request.document, request.context.versions).field is None
