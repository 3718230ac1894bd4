"""One category or several: worked values, brute force, an exact case and a simulation."""

import math
from itertools import combinations

import numpy as np
import pytest
from conftest import EXPONENTIAL, LAPTOP, graded, single
from pytest import approx
from second_opinions import best_on_grid, cash, feasible_profit, returns_of

from refurbq import InfeasibleError, InputError, load_scenario, modelling, network, optimize, sweep
from refurbq.modelling.climbing import hills
from refurbq.questions.categories import Parameters, categories, new_demand, prices_at, state_at

BY_GRADE = {"policy.priority": "grade"}
WORTH = (0.92, 0.85, 0.78)
OUT_OF_ORDER = {"grades.used.refurbish_cost": 600, "grades.damaged.refurbish_cost": 100}


def selling(sold_as, worth=WORTH):
    return Parameters(worth=worth, sold_as=tuple(sold_as))


def firm_of_speed(speed):
    """Per unit of its market, a firm that works n times as fast has 1/n of the holding costs."""
    costs = {"manufacturing": 1e-4, "evaluation": 5e-5, "refurbishing": 5e-5, "store": 5e-5}
    return BY_GRADE | {f"stations.{name}.holding_cost": h / speed for name, h in costs.items()}


def test_the_worked_policy():
    parameters = selling("abb", (0.95, 0.9, 0.85))
    state = state_at(graded(BY_GRADE), parameters, [1, 0.8, 0.2], {"a": 0.9, "b": 0.9})
    stations = network.solve(state.queues).stations
    assert state.prices == approx({"a": 0.4223916, "b": 0.3943505}, abs=5e-8)
    assert stations["store a"].jobs + stations["store b"].jobs == approx(17.98882, abs=5e-6)
    assert state.profit == approx(0.0665191033, abs=5e-11)


@pytest.mark.parametrize(
    ("speed", "one", "two", "stocked"),
    [
        (1, 0.06619786, 0.06584394, ["a"]),
        (10, 0.06746859, 0.06741566, ["a", "b"]),
        (100, 0.06783126, 0.06791650, ["a", "b"]),
    ],
)
def test_the_worked_optima(speed, one, two, stocked):
    scenario = graded(firm_of_speed(speed))
    pooled = categories(scenario, selling("aaa"))
    split = categories(scenario, selling("abb"))
    assert (pooled.profit, split.profit) == approx((one, two), abs=5e-9)
    assert split.percent_over_one_category == approx(100 * (two / one - 1), abs=2e-5)
    assert pooled.percent_over_one_category == 0
    assert split.stocked == stocked
    assert pooled.converged and split.converged


def test_the_worked_peak_at_which_the_small_firm_stocks_both():
    def profit(x):
        levels = {"a": x[1], "b": x[2]}
        return state_at(graded_firm, selling("abb"), [1, x[0], 0], levels).profit

    graded_firm = graded(BY_GRADE)
    _, peak = best_on_grid(profit, [(0.3, 0.6, 1), (0.5, 0.8, 0.99), (0.5, 0.8, 0.99)])
    assert peak == approx(0.06572426, abs=5e-9)


@pytest.mark.parametrize(
    "scenario",
    [
        graded(BY_GRADE),
        graded(BY_GRADE | {"market.willingness_to_pay": 0.7}),
        graded(BY_GRADE | {"policy.max_refurbishments": 0}),
        graded({"market.willingness_to_pay": 0.95, "constraints.min_service_level": 0}),
        single(),
        single({"stations.manufacturing.mean_time": 1.9}),  # overloaded without refurbishing
        load_scenario(LAPTOP),
        load_scenario(LAPTOP, OUT_OF_ORDER),
        modelling.changed(load_scenario(LAPTOP), {"constraints.min_service_level": 0.99}),
        load_scenario(
            LAPTOP, {"costs.shop": 100, "costs.selling_fee": 0.05, "returns.refund": 0.5}
        ),
    ],
)
def test_one_category_of_equal_worth_is_the_papers_model(scenario):
    grades = len(scenario.grades)
    row = categories(scenario, selling("a" * grades, [scenario.market.willingness_to_pay] * grades))
    best = optimize(scenario)
    assert row.converged
    assert (row.profit, row.gain) == approx((best.profit, best.gain), abs=1e-8 * best.profit)
    assert row.supply == approx(best.supply, rel=1e-3)
    assert row.prices == approx([best.refurbished_price] if best.supply else [], rel=1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_the_prices_draw_those_buyers(seed):
    rng = np.random.default_rng(seed)
    scenario = load_scenario(LAPTOP) if seed % 2 else graded()
    market = scenario.market
    worth = rng.uniform(0.3, 0.98, 1 + seed // 2)  # in no order
    buyers_per_order = rng.uniform(0.02, 0.15, len(worth))
    orders = new_demand(scenario, worth, buyers_per_order)
    prices = prices_at(scenario, worth, orders * buyers_per_order)

    people = 100_000
    valuations = market.max_valuation * (np.arange(people) + 0.5) / people
    # The first two offers are to buy nothing, and to buy new.
    surplus = np.outer(valuations, [0, 1, *worth]) - [0, market.new_price, *prices]
    rates = market.size * np.bincount(surplus.argmax(axis=1)) / people
    assert rates[1:] == approx([orders, *orders * buyers_per_order], abs=market.size / people)


def brute_force(scenario, parameters):
    """The best profit, over every choice of stores."""
    limits = scenario.constraints
    levels = (limits.min_service_level, 0.95, limits.max_utilization)
    names = sorted(set(parameters.sold_as))
    profits = [feasible_profit(state_at, scenario, parameters, [0] * len(scenario.grades), {})]
    for stocked in (each for n in range(len(names)) for each in combinations(names, n + 1)):
        on_sale = np.isin(parameters.sold_as, stocked)
        count = on_sale.sum() if scenario.policy.priority == "grade" else 1

        def profit(x, stocked=stocked, on_sale=on_sale, count=count):
            shares = np.zeros(len(on_sale))
            shares[on_sale] = x[:count]
            by_name = dict(zip(stocked, x[count:], strict=True))
            return feasible_profit(state_at, scenario, parameters, shares, by_name)

        sides = [(0, 0.5, 1)] * count + [levels] * len(stocked)
        profits.append(best_on_grid(profit, sides)[1])
    return max(profits)


@pytest.mark.parametrize(
    ("scenario", "parameters"),
    [
        (load_scenario(LAPTOP), selling("abb", (0.93, 0.8, 0.6))),
        (graded(firm_of_speed(100) | {"policy.max_refurbishments": "inf"}), selling("abc")),
        (graded(BY_GRADE | {"stations.manufacturing.mean_time": 2}), selling("aab")),
        (graded(firm_of_speed(30) | {"grades.0.refurbish_cost": 0.2}), selling("aba")),
        (graded({"market.dismantle_price_slope": 0}), selling("abb", (0.97, 0.95, 0.9))),
    ],
    ids=["laptop", "three stores", "overloaded", "costly best grade", "one share"],
)
def test_brute_force_finds_the_same_profit(scenario, parameters):
    row = categories(scenario, parameters)
    assert row.converged
    assert row.profit == approx(brute_force(scenario, parameters), rel=1e-6)

    levels = dict(zip(row.stocked, row.service_levels, strict=True))
    state = state_at(scenario, parameters, row.shares[0], levels)
    assert state.profit == approx(row.profit, rel=1e-12)
    assert min(state.slacks) > -1e-7


def jackson_profit(shares, stores, speed, slope):
    """The exact profit when all times are exponential, and all are served in order of arrival.

    Every station then holds ρ / (1 − ρ) units. `stores` has the grades and the service level of
    each category, from the best to the worst.
    """
    returns = returns_of(shares, [0.4, 0.4, 0.2], [0.2, 0.4, 0.4])
    supply = np.array([returns.refurbished[grades].sum() for grades, _ in stores])
    total_worth = [(returns.refurbished * WORTH)[grades].sum() for grades, _ in stores]
    worth = total_worth / supply
    levels = np.array([level for _, level in stores])
    orders = 0.55 / (1 + worth @ (supply / levels))

    # Going down the offers, the buyer at each boundary likes its two neighbours equally well.
    boundaries = 1 - orders * np.cumsum([1, *(supply / levels)[:-1]])
    prices = 0.45 + np.cumsum(boundaries * np.diff([1, *worth]))

    returned = orders * (returns.refurbished + returns.dismantled).sum()
    rho = np.array([orders * 5 / 3, returned * 5 / 3, orders * supply.sum() * 3, *levels])
    holding = np.array([1e-4] + [5e-5] * (len(rho) - 1)) @ (rho / (1 - rho)) / speed
    sales = orders * supply @ prices
    return cash(orders, returns, sales, [0.04, 0.06, 0.1], [0.16, 0.15, 0.13], slope) - holding


def best_jackson_profit(groups, speed, slope):
    on_sale = [grade for group in groups for grade in group]

    def profit(x):
        shares = np.zeros(3)
        shares[on_sale] = x[: len(on_sale)]
        stores = list(zip(groups, x[len(on_sale) :], strict=True))
        return jackson_profit(shares, stores, speed, slope)

    sides = [(1e-9, 0.5, 1)] * len(on_sale) + [(0.5, 0.9, 0.98, 0.999)] * len(groups)
    return best_on_grid(profit, sides)[1]


@pytest.mark.parametrize(("speed", "two_win"), [(1, False), (1000, True)])
def test_in_a_jackson_network_two_categories_pay_only_for_a_fast_firm(speed, two_win):
    one = best_jackson_profit([[0, 1, 2]], speed, slope=0.7)
    choices = [[[0]], [[1, 2]], [[0], [1, 2]]]
    two = max(best_jackson_profit(groups, speed, slope=0.7) for groups in choices)
    assert (two > one) == two_win

    # With one mean time, priority by grade changes none of the formula's totals.
    jackson = EXPONENTIAL | {"grades.*.refurbish_time": 3, "policy.max_refurbishments": "inf"}
    row = categories(graded(firm_of_speed(speed) | jackson), selling("abb"))
    assert row.profit == approx(two, abs=1e-8)
    assert row.percent_over_one_category == approx(100 * (two / one - 1), abs=1e-4)


@pytest.mark.parametrize(
    ("changes", "formula_error"),
    [(EXPONENTIAL | {"grades.*.refurbish_time": 3}, 0), (BY_GRADE, 0.1)],
    ids=["jackson", "the paper's times"],
)
def test_a_simulation_counts_the_same_units(changes, formula_error):
    # Light loads and a short stay with the consumers let a short run settle.
    quick = {"stations.manufacturing.mean_time": 1, "stations.consumers.mean_time": 10}
    state = state_at(graded(changes | quick), selling("abb"), [1, 1, 1], {"a": 0.5, "b": 0.6})
    run = network.simulate(state.queues, horizon=3000)
    for name, formula in network.solve(state.queues).stations.items():
        allowed = 2 * run.stations_ci[name].jobs + formula_error * formula.jobs
        assert run.stations[name].jobs == approx(formula.jobs, abs=allowed), name


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(hills, "_MOST_STEPS", 1)
    assert not categories(graded(BY_GRADE), selling("abb")).converged


def test_a_search_that_finds_nothing_does_not_pass_for_refurbishing_nothing(monkeypatch):
    def fail(*_, **__):
        raise InfeasibleError("no feasible point was found")

    monkeypatch.setattr(modelling, "maximize", fail)
    row = categories(graded(), selling("abb"))
    assert (row.stocked, row.converged) == ([], False)


def test_no_policy_is_made_up_for_a_hopeless_firm():
    with pytest.raises(InfeasibleError, match="no feasible policy"):
        categories(graded({"stations.manufacturing.mean_time": 10}), selling("abb"))


@pytest.mark.parametrize(
    ("axes", "parameters", "words"),
    [
        ({}, {"worth": [0.9, 0.8]}, "worth: needs 3, one per grade"),
        ({}, {"sold_as": ["a"] * 4}, "sold_as: needs 3, one per grade"),
        ({}, {"worth": [1, 0.9, 0.8]}, "worth: must be above 0 and below 1"),
        ({}, {"worth": [0.9, 0.8, math.nan]}, "worth"),
        ({"policy.priority": ["type"]}, {}, "must be none or grade"),
        ({"market.willingness_to_pay": [0.8, 0.9]}, {}, "willingness_to_pay"),
        ({"approximation": ["refined"]}, {}, "does not honour approximation"),
    ],
)
def test_what_does_not_fit_is_refused(axes, parameters, words):
    fitting = {"worth": list(WORTH), "sold_as": ["a", "b", "b"]}
    with pytest.raises(InputError, match=words):
        sweep(graded(), axes, model=categories, parameters=fitting | parameters)


@pytest.mark.parametrize(
    ("sold_as", "words"),
    [("abcdef", "6 categories are past the limit of 5"), ("abcd" * 4, "625 choices")],
)
def test_too_many_categories_are_refused_before_any_search(sold_as, words):
    grade = graded().grades[0].model_dump() | {"share": 1 / len(sold_as)}
    grades = [grade | {"name": f"grade {r}"} for r in range(len(sold_as))]
    with pytest.raises(InputError, match=words):
        categories(graded(BY_GRADE | {"grades": grades}), selling(sold_as, [0.8] * len(sold_as)))
