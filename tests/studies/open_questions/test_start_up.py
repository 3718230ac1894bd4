import pytest
from conftest import graded, single

import refurbq
from refurbq import InputError
from refurbq.studies.open_questions.start_up import (
    Estimate,
    late_refunds,
    needed,
    sales_needed,
    share_lost,
)

LIVES = [1000, 4000, 16000]


def losses(fixed_sum, error):
    return [Estimate(fixed_sum / sales, error / sales) for sales in LIVES]


def test_a_start_that_costs_the_gain_of_500_sales_needs_5000():
    verdict, *sales = needed(LIVES, losses(500, error=200))
    assert verdict == "resolved"
    assert sales == pytest.approx([5000, 3000, 7000])


@pytest.mark.parametrize(
    ("fixed_sum", "error", "sales"),
    [
        (1500, 200, [15000, 13000, None]),
        (2000, 200, [None, None, None]),
        (200, 150, [2000, None, 3500]),
    ],
)
def test_nothing_is_read_outside_the_lives_tried(fixed_sum, error, sales):
    verdict, *found = needed(LIVES, losses(fixed_sum, error))
    assert verdict == "not resolved"
    assert found == pytest.approx(sales)


def test_a_lucky_short_life_does_not_count_if_a_longer_one_falls_short():
    uneven = [Estimate(0.05, 0), Estimate(0.2, 0), Estimate(0.05, 0)]
    assert needed(LIVES, uneven).sales == pytest.approx(8000)


def test_the_errors_of_both_gains_count():
    assert share_lost(Estimate(5, 0.3), steady=Estimate(10, 0.8)) == pytest.approx((0.5, 0.05))


@pytest.mark.parametrize(("first", "later"), [(1, 1), (0.25, 0.25), (0, 0), (1, 0.5)])
def test_late_refunds_in_round_numbers(first, later):
    scenario = single(
        {"market.new_price": 0.5, "market.willingness_to_pay": 0.8, "returns.probability": 0.2}
        | {"market.dismantle_price_slope": 0, "grades.*.dismantle_price": 0.12}
        | {"costs.dismantle": 0.02, "stations.consumers.mean_time": 100}
        | {"stations.manufacturing": None, "policy.max_refurbishments": 1}
        | {"returns.refund": [first, later]}
    )
    idle = refurbq.evaluate(scenario, 0.5, [[0]])
    # 50 products are with their buyers. A fifth come back, and their parts bring 0.1.
    new_loss = first * 0.5 - 0.1
    assert late_refunds(idle, idle) == pytest.approx(10 * new_loss)
    # At 0.384 there are 0.1 buyers and 0.42 orders, and half of the 0.084 returns are resold.
    policy = refurbq.evaluate(scenario, 0.384, [[0.5]])
    resale_loss = later * 0.384 - 0.1
    assert late_refunds(policy, idle) == pytest.approx(8.4 * new_loss + 0.84 * resale_loss)


def test_a_grades_discount_is_no_late_refund():
    never_back = {"returns.probability": [0.25, 0], "grades.heavy.sells_for": 0.5}
    scenario = graded(never_back | {"stations.manufacturing": None})
    idle = refurbq.evaluate(scenario, scenario.market.new_price, [[0, 0, 0]])
    policy = refurbq.evaluate(scenario, 0.3, [[0.5, 0.5, 0.5]])
    fewer_new_sales = policy.new_demand / idle.new_demand
    assert late_refunds(policy, idle) == pytest.approx(late_refunds(idle, idle) * fewer_new_sales)


@pytest.mark.parametrize("lives", [[1000], [4000, 1000], [100, 1000]])
def test_lives_that_cannot_give_an_answer_are_refused(lives):
    with pytest.raises(InputError, match="lives"):
        sales_needed(graded(), [0.9], [0.7], lives, replications=2, seed=0, cores=1)


def test_a_short_life_loses_much_of_the_gain():
    table = sales_needed(graded(), [0.8], [0, 0.7], [500, 1000], replications=40, seed=0, cores=1)
    assert table.verdict.tolist() == ["no gain", "not resolved", "not resolved", "not resolved"]
    assert table.sales.isna().all()
