import json
from datetime import date

import pytest

from gateway.models import Inquiry
from market.documents.base import Heading
from market.documents.queries import GeneratorOfferQuery
from market.gates import Gate
from tests.portal.documents import COAL, EVERY_KIND, GAS, TOMORROW, choice, offer, standing, vtod_set, xml
from tests.portal.world import CODE, HOME, answers, text_of

INQUIRIES = "/api/v1/inquiries/"


def ask(world, document, kind="generator_offer"):
    analyst = world.browser(world.analyst)
    response = analyst.post(
        f"{HOME}/transactions/inquiries/",
        {"kind": kind, "document": json.dumps(document.naming().as_json())},
        follow=True,
    )
    if response.status_code != 200:
        return response
    assert "A worker is asking" in text_of(response)
    world.work()
    return analyst.get(response.request["PATH_INFO"])


def verdicts(response):
    return text_of(response, "#live .notice")


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_the_market_agrees_with_us_before_and_after_every_kind_of_change(world, kind):
    for _ in ("before", "after"):
        answer = ask(world, EVERY_KIND[kind], kind)
        assert (text_of(answer, ".notice.error"), bool(text_of(answer, ".notice.success"))) == ("", True)
        if not world.received():
            world.accepted(EVERY_KIND[kind])
    assert ("agrees with ours" in verdicts(answer)) == (kind != "reallocation_cancellation")


def test_an_offer_made_on_the_markets_own_site_is_shown_beside_ours(world):
    world.accepted(offer(50))
    world.market.seed(CODE, offer(75), world.now)
    answer = ask(world, offer())

    assert "differs from our record" in verdicts(answer)
    assert "1 50 75 30 30" in text_of(answer, ".figures tbody tr > *")


def test_something_that_only_the_market_holds_is_pointed_out(world):
    world.market.seed(CODE, offer(40, COAL), world.now)
    assert "we have no record of it" in verdicts(ask(world, offer(unit=COAL)))


def test_a_cancelled_run_that_we_have_not_recorded_shows_as_a_difference(world):
    world.wait(hours=2)
    world.accepted(offer(60, gate=Gate.EA2))
    world.wait(hours=2)
    assert "agrees" in verdicts(ask(world, offer(gate=Gate.WD1)))

    world.market.cancel_run(TOMORROW, Gate.EA2, world.now)
    assert "differs" in verdicts(ask(world, offer(gate=Gate.WD1)))


def test_both_versions_of_a_set_are_compared(world):
    world.accepted(vtod_set(1, off_time={"min": 9}))
    assert verdicts(ask(world, vtod_set(1), "generator_vtod_set")).count("agrees") == 2


def test_a_day_that_the_market_will_not_answer_for_is_refused_at_once(world):
    response = ask(world, offer(day=date(2027, 3, 1)))
    assert "from 2027-01-04 to 2027-02-08" in text_of(response)
    assert not Inquiry.objects.exists()


def test_a_failed_call_is_not_an_empty_answer(world):
    world.faults.queue.append(answers("503 Service Unavailable"))
    assert "HTTP 503" in text_of(ask(world, offer(unit=COAL)), "#live .notice.error")


def test_an_inquiry_that_cannot_be_sent_gives_up(world, settings):
    settings.MARKET_URL = ""
    asked = world.api().post(INQUIRIES, {"kind": "vtod_choice", "document": choice().as_json()}).json()
    world.wait(minutes=6)
    world.work()
    assert world.api().get(f"{INQUIRIES}{asked['id']}/").json()["state"] == "failed"


def test_a_program_asks_about_one_subject_or_sends_its_own_queries(world):
    client = world.api(world.analyst)
    one = client.post(INQUIRIES, {"kind": "standing_generator_offer", "document": standing().as_json()})
    query = xml(GeneratorOfferQuery(trading_date=TOMORROW), heading=Heading("query", TOMORROW, Gate.EA))
    every = client.post(INQUIRIES, query, content_type="application/xml")
    assert [(each.status_code, each.json()["agrees"]) for each in (one, every)] == 2 * [(202, None)]

    world.work()
    one, every = (client.get(f"{INQUIRIES}{each.json()['id']}/").json() for each in (one, every))
    assert ([each["document"] for each in one["records"]], one["agrees"]) == ([standing().as_json()], True)
    assert (len(every["records"]), every["records"][0]["document"]["resource_name"], every["agrees"]) == (7, GAS, True)
