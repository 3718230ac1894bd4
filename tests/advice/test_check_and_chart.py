"""The page's simulated gain, and the values in its chart."""

from types import SimpleNamespace

import numpy as np
import pytest
from conftest import graded, shop
from handmade import NOISE, NOISE_HALF_WIDTH, simulation
from plotted import close, marks
from pytest import approx

from refurbq import evaluate, optimize
from refurbq.advice.page import check
from refurbq.advice.page.chart import gain_against_price

HOLDING = "stations.consumers.holding_cost"


@pytest.fixture
def runs(monkeypatch):
    """What the simulator is asked to run."""
    asked = []

    def simulate(scenario, price, shares, **run):
        asked.append(SimpleNamespace(scenario=scenario, price=price, shares=shares, **run))
        return simulation(NOISE)

    monkeypatch.setattr(check, "simulate", simulate)
    return asked


def policy_in(scenario, price=0.37, caps=None):
    return SimpleNamespace(scenario=scenario, refurbished_price=price, shares=[[0.5]], caps=caps)


def test_a_large_firms_buyers_decide_sooner_and_cost_more_to_wait_for(runs):
    # 400,000 orders a unit of time make a million in 2.5, of which a hundredth is 0.025.
    large = {"market.size": 400_000 / 0.55, "stations.consumers.mean_time": 2, HOLDING: 3}
    check.check_gain(*[policy_in(graded(large))] * 2)
    consumers = runs[0].scenario.stations.consumers
    assert (runs[0].horizon, runs[0].warmup) == approx((2.5, 2.5 / 4))
    assert (consumers.mean_time, consumers.holding_cost) == approx((2 / 80, 3 * 80))


def test_the_cost_of_holding_is_the_same_after_the_speed_up(runs):
    best = optimize(shop({HOLDING: 3}))
    check.check_gain(best, best)
    sooner = evaluate(runs[0].scenario, runs[0].price, runs[0].shares)
    assert sooner.jobs["consumers"] < best.jobs["consumers"] / 2
    assert sooner.terms == approx(best.terms)


def test_a_small_firm_is_simulated_as_it_is_with_its_caps_or_its_shares(runs):
    scenario = graded({HOLDING: 3})
    check.check_gain(policy_in(scenario, 0.36, caps=[9, 4, 2]), policy_in(scenario))
    assert [(run.scenario, run.price, run.shares, run.caps) for run in runs] == [
        (scenario, 0.36, None, [9, 4, 2]),
        (scenario, 0.37, [[0.5]], None),
    ]


@pytest.mark.parametrize("warned", [None, 0.36, 0.37])
def test_the_gain_is_the_policy_less_the_baseline_run_by_run(warned, monkeypatch):
    def simulate(scenario, price, shares, **run):
        samples = np.array([20, 30, 70]) + (NOISE if price == 0.36 else 0)
        return simulation(samples, warnings=["too short"] * (price == warned))

    monkeypatch.setattr(check, "simulate", simulate)
    found = check.check_gain(policy_in(graded(), 0.36), policy_in(graded(), 0.37))
    assert (found.gain, found.half_width) == approx((3, NOISE_HALF_WIDTH))
    assert found.may_be_biased == bool(warned)


def test_the_chart_gives_the_gain_over_the_baseline_at_each_price():
    scenario, caps, baselines_gain = graded({"policy.priority": "stock"}), [9, 4, 2], 4e-4
    policy = evaluate(scenario, 0.37, caps=caps)
    (axes,) = gain_against_price(policy, policy.gain - baselines_gain).axes
    points = max((line.get_xydata() for line in axes.lines), key=len)
    # Demand ends 0.85 × 0.45 − 0.37 = 0.0125 higher, so 0.015 either way moves it by 120%.
    assert points[[0, -1], 0] == close([0.355, 0.385])
    for i, price in ((0, 0.355), (60, 0.37), (80, 0.375)):
        gain = evaluate(scenario, price, caps=caps).gain
        assert points[i] == close([price, gain - baselines_gain])
    assert np.isnan(points[-1, 1])
    assert marks(axes, "o") == close([(0.37, policy.gain - baselines_gain)])


def test_the_charts_prices_reach_a_quarter_down_but_not_past_the_new_price():
    policy = evaluate(shop({"market.refurbished_demand.elasticity": 2}), 600, [[0.5, 0, 0]])
    (axes,) = gain_against_price(policy, policy.gain).axes
    prices = max((line.get_xdata() for line in axes.lines), key=len)
    assert (prices[0], prices[-1]) == approx((450, 700))
