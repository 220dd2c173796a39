from datetime import timedelta

import pytest

from market.gates import Gate
from simulator.errors import SimulatorError
from tests.simulator.documents import DAY, GAS, LINK, NOW, PARTICIPANT, choice, link_offer, offer, opening

IN_EA2, IN_WD1 = opening(Gate.EA2), opening(Gate.WD1)
MINUTE = timedelta(minutes=1)


def chosen_sets(market, day=DAY):
    return [market.chosen_set(PARTICIPANT, GAS, day, gate, IN_WD1 + MINUTE) for gate in Gate]


def test_a_unit_that_never_offered_has_nothing(desk):
    assert desk.prices() == [None, None, None]


def test_eas_last_offer_rolls_into_gates_that_have_not_opened(desk):
    desk.lodge(offer(50), offer(55))

    assert [desk.held(gate) for gate in Gate] == [offer(55, gate) for gate in Gate]


def test_each_gates_own_offer_wins(desk):
    desk.lodge(offer(50))
    desk.lodge(offer(60, Gate.EA2), at=IN_EA2)
    assert desk.prices(at=IN_WD1) == [50, 60, 60]

    desk.lodge(offer(70, Gate.WD1), at=IN_WD1)
    assert desk.prices(at=IN_WD1) == [50, 60, 70]


def test_what_happened_after_now_does_not_count(desk, market):
    desk.lodge(offer(50))
    desk.lodge(offer(60, Gate.EA2), at=IN_EA2)
    market.cancel_run(DAY, Gate.EA2, IN_WD1)

    assert desk.prices(at=NOW) == [50, 50, 50]
    assert desk.prices(at=IN_EA2) == [50, 60, 60]


@pytest.mark.parametrize("cancelled_at", [IN_WD1 - MINUTE, IN_WD1 + MINUTE])
def test_wd1_skips_a_cancelled_ea2(desk, market, cancelled_at):
    desk.lodge(offer(50))
    desk.lodge(offer(60, Gate.EA2), at=IN_EA2)
    market.cancel_run(DAY, Gate.EA2, cancelled_at)

    assert desk.prices(at=IN_WD1 + MINUTE) == [50, 60, 50]


def test_wd1_keeps_its_own_offer_when_ea2_is_cancelled(desk, market):
    desk.lodge(offer(50))
    desk.lodge(offer(70, Gate.WD1), at=IN_WD1)
    market.cancel_run(DAY, Gate.EA2, IN_WD1 + MINUTE)

    assert desk.prices(at=IN_WD1 + MINUTE) == [50, 50, 70]


def test_an_ea_run_cannot_be_cancelled(market):
    with pytest.raises(SimulatorError, match="Only EA2 and WD1"):
        market.cancel_run(DAY, Gate.EA, NOW)


def test_an_offer_seeded_after_its_gate_still_rolls_over(desk, market):
    market.seed(PARTICIPANT, offer(50), IN_WD1)

    assert desk.prices(at=IN_WD1) == [50, 50, 50]


def test_nothing_carries_between_an_interconnectors_gates(desk):
    desk.lodge(link_offer())

    assert [desk.held(gate, at=IN_WD1, unit=LINK) for gate in Gate] == [link_offer(), None, None]


def test_an_offer_is_for_one_participant_and_one_day(desk, market):
    desk.lodge(offer())

    assert desk.held(day=DAY + timedelta(days=1)) is None
    assert market.held("PT_2", GAS, DAY, Gate.EA, NOW) is None


def test_a_choice_lasts_for_the_rest_of_its_day(desk, market):
    assert chosen_sets(market) == [1, 1, 1]

    desk.lodge(choice(3), choice(2))
    assert chosen_sets(market) == [2, 2, 2]
    assert chosen_sets(market, DAY + timedelta(days=1)) == [1, 1, 1]


def test_wd1_skips_the_choice_of_a_cancelled_ea2(desk, market):
    desk.lodge(choice(3, Gate.EA2), at=IN_EA2)
    assert chosen_sets(market) == [1, 3, 3]

    market.cancel_run(DAY, Gate.EA2, IN_WD1)
    assert chosen_sets(market) == [1, 3, 1]
