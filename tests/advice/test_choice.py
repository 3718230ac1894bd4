"""The advice on random firms, against plain loops over `optimize` and `evaluate`."""

import itertools
from contextlib import suppress

import numpy as np
import pytest
from conftest import PHONE, firm, shop
from pytest import approx

from refurbq import InfeasibleError, Scenario, evaluate, load_scenario, optimize
from refurbq.advice.ranking import compare
from refurbq.advice.review import review_of
from refurbq.advice.risks import ranges_of
from refurbq.advice.staffing import technicians
from refurbq.advice.text.warning_words import for_the_reader, for_the_typist
from refurbq.advice.text.words import decision
from refurbq.inputs.scenario.ranges import supposing
from refurbq.inputs.scenario.schema import ETA, RULE, SERVERS
from refurbq.inputs.scenario.varying import vary


def random_firm(seed, count=10):
    """From 30 to 500,000 sales a month, evenly in the logarithm."""
    rng = np.random.default_rng([17, seed])
    between = rng.uniform
    sales = 30 * (500_000 / 30) ** (seed % count / (count - 1))
    price, rate = 3e4 / sales**0.45 * between(0.5, 2), between(0.04, 0.15)
    hours, returns = price / 400 * between(0.5, 2), rate * sales
    servers = int(returns * hours / 160 * between(0.5, 1.3)) + 1
    point = {"price": price * between(0.6, 0.9), "buyers": returns * between(0.2, 0.8)}
    selling = {"refurbished_price": point["price"], "refurbished_sales": 0.9 * point["buyers"]}
    grades = [
        {"name": name, "share": share, "refurbish_time": hours / 160 * (0.5 + i / 2)}
        | {"refurbish_scv": between(0, 2), "refurbish_cost": price * between(0.02, 0.15) * (1 + i)}
        | {"dismantle_price": price * between(-0.02, 0.25)}
        for i, (name, share) in enumerate(zip("abc", rng.dirichlet([4, 3, 2]), strict=True))
    ]
    holding = {"holding_cost": price * between(0.01, 0.04)}
    return Scenario(
        today={"new_sales": sales} | (selling | {"service_level": 0.9} if seed % 3 else {}),
        market={
            "new_price": price,
            "refurbished_demand": point | {"elasticity": between(2, 9)},
            "cannibalization": between(0.1, 0.8),
            "stockout_substitution": between(0, 1),
        },
        returns={"probability": [rate, between(0.04, 0.2)]},
        grades=grades,
        costs={"manufacture": price * between(0.5, 0.75), "dismantle": 0, "to_refurbishing": 0}
        | {
            "technician": seed % 2 * between(1000, 4000),
            "shop": price * returns * between(0, 0.05),
        },
        stations={
            "consumers": {"mean_time": 0.5},
            "refurbishing": {"servers": servers} | holding,
            "store": holding,
        },
        constraints={
            "min_service_level": between(0.5, 0.7),
            "max_utilization": rng.choice([0.7, 0.9, 0.999]),
        },
        approximation="refined",
    )


def run(policy, scenario):
    scenario = vary(scenario, {"policy": policy.scenario.policy, SERVERS: technicians(policy)})
    shares = None if policy.caps else policy.shares
    return evaluate(scenario, policy.refurbished_price, shares, caps=policy.caps)


def check_advice(scenario):
    advice = review_of(scenario).advice
    again, stated = run(advice.policy, scenario), scenario.stations.refurbishing.servers
    assert (again.profit, again.violated) == (approx(advice.policy.profit, rel=1e-12), [])
    if advice.today and not advice.today.violated:
        assert again.profit >= advice.today.profit * (1 - 1e-12)
    for grade, cap in enumerate(again.caps or ()):
        assert not cap or (again.refurbished_demand > 0 and again.shares[0][grade] > 0)
    staffings = {round(stated * share) + 1 for share in (0, 0.3, 0.6, 1, 1.5)} - {stated}
    tried = itertools.product(["grade"], staffings if scenario.costs.technician else [])
    for rule, servers in [("stock", technicians(again)), ("free", stated), *tried]:
        with suppress(InfeasibleError):
            rival = optimize(vary(scenario, {RULE: rule, SERVERS: servers}))
            assert again.gain >= 0.95 * rival.gain
            if advice.gain > 0:
                assert advice.gain >= 0.95 * (advice.gain + rival.profit - again.profit)


@pytest.mark.parametrize(
    "seed", [*range(5), *(pytest.param(seed, marks=pytest.mark.thorough) for seed in range(5, 10))]
)
@pytest.mark.slow
def test_the_advice_does_no_harm(seed):
    check_advice(random_firm(seed))


def test_limits_solved_together_equal_each_alone():
    found = compare(firm("ultrasound"))
    for each in found.all[::3]:
        assert each.gain == approx(optimize(each.scenario).gain, rel=1e-3 if each.caps else 1e-8)


def test_a_technicians_worth():
    scenario = shop({"costs.technician": 0, SERVERS: 12, RULE: "stock", ETA: "inf"})
    more = optimize(vary(scenario, {SERVERS: 13})).profit - optimize(scenario).profit
    assert review_of(scenario).advice.technician == approx(more, rel=0.02)


def test_todays_policy_wins_where_it_is_the_best():
    # Stock is free and the price is fixed, so serving nearly every buyer leaves nothing to gain.
    changes = {"constraints.price_range": [595, 595]}
    changes |= {
        "stations.store.holding_cost": 1e-4,
        "costs.technician": 0,
        "market.cannibalization": 0.1,
    }
    one = {"name": "all", "share": 1, "refurbish_time": 0.01, "refurbish_scv": 1}
    one |= {"refurbish_cost": 25, "dismantle_price": 190}
    found = review_of(
        shop(
            changes
            | {
                "grades": [one],
                "today.service_level": 0.9995,
                "constraints.max_utilization": 0.9999,
            }
        )
    )
    assert (found.advice.keeps_today, found.advice.gain) == (True, 0)
    assert decision(found)[0].startswith("Keep today's policy")


def test_the_costs_of_being_wrong_and_the_draws():
    scenario = firm("ultrasound", {"constraints.max_utilization": 0.999})
    found = review_of(scenario)
    policy, risks = found.advice.policy, found.risks
    for each in risks.inputs:
        for end, _, cost in (each.low, each.high):
            world = supposing(scenario, {each.key: end}, "test")[0]
            lost = optimize(world).profit - run(policy, world).profit
            assert cost == approx(max(lost, 0), abs=0.003 * policy.gain)
    rng, spans = np.random.default_rng(1), ranges_of(scenario).spans
    draws = [{key: span.at(rng.random()) for key, span in spans.items()} for _ in range(150)]
    gains = [run(policy, supposing(scenario, each, "test")[0]).gain for each in draws]
    assert (risks.held.gain_p10, risks.held.gain_p90) == approx(
        np.percentile(gains, [10, 90]), rel=0.2
    )
    assert risks.adjusted.misses_a_constraint < risks.held.misses_a_constraint


@pytest.mark.slow
def test_a_stale_range_is_left_out_and_chooses_nothing():
    stale = {"market.cannibalization": [0.6, 0.8]}
    found, plain = (
        review_of(shop({"costs.technician": 0, "uncertainty": u})) for u in (stale, None)
    )
    assert (found.risks, found.advice.gain) == (None, plain.advice.gain)
    assert "60% to 80%, does not hold the 40%" in for_the_typist(found)[-1]
    assert for_the_reader(found) == for_the_reader(plain)


@pytest.mark.slow
def test_a_draw_in_which_today_is_impossible_is_no_win():
    ranges = {"grades.*.refurbish_time": ["20 min", "5 h"]}
    changes = {"uncertainty": ranges, "grades.*.refurbish_time": "45 min", "today.new_sales": 2000}
    changes |= {"today.refurbished_sales": 95, SERVERS: 3}
    risks = review_of(load_scenario(PHONE, changes)).risks
    overloaded = (5 - 3 * 40 / 95) / (5 - 1 / 3)
    assert risks.unstable_baseline / risks.held.draws == approx(overloaded, abs=0.011)
    assert risks.held.chance_of_gain <= 1 - overloaded + 0.011


def test_a_limit_on_the_shop_below_the_service_level():
    scenario = load_scenario(PHONE, {"constraints.max_utilization": "70%", "uncertainty": None})
    check_advice(scenario)
