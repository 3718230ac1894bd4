"""A variation's search, against worked values, `optimize`, brute force and evolution."""

import math

import numpy as np
import pytest
from conftest import LAPTOP, WEAR, graded, phone, shop, single
from examples import Headcount, Packing, Quota, TradeIn, sorting
from pytest import approx
from scipy.optimize import differential_evolution

from refurbq import InfeasibleError, evaluate, load_scenario, modelling, network, optimize, sweep
from refurbq.inputs.scenario.schema import DELTA, ETA, RULE, SHARE_RULES
from refurbq.modelling.climbing import hills
from refurbq.studies.accuracy.random_cases import random_scenario

BY_GRADE = graded({RULE: "grade"})
SLOW_REPAIRS = {f"grades.{r}.refurbish_time": 6 * time for r, time in enumerate([2.5, 3.5, 4.67])}


class Zero(modelling.Variation):
    def money(self, state):
        return {"nothing": 0}


class Disguised(modelling.Variation):
    """The paper's model again, with two costs moved to where the library's search is blind."""

    holding_cost: float

    def scenario(self, scenario, chosen):
        dearer = scenario.costs.to_refurbishing + 0.05
        changes = {"costs.to_refurbishing": dearer, "stations.store.holding_cost": 0}
        return modelling.changed(scenario, changes)

    def money(self, state):
        stock = state.solution.stations["store"].jobs
        return {"rebate": 0.05 * state.demand.supply, "shelf": -self.holding_cost * stock}


@pytest.mark.parametrize(
    ("variation", "changes", "profit", "price", "chosen", "shares", "idle"),
    [
        (modelling.Variation(), {}, 0.065246545, 0.369961, {}, [1, 0.7304, 0], 0.063280167),
        (Quota(), {}, 0.064561067, 0.365381, {}, [1, 1, 0.6197], None),
        (TradeIn(), {}, 0.115445795, 0.376850, {"offer": 0.04998}, [1, 0.2717, 0], 0.115194143),
        (
            Headcount(),
            SLOW_REPAIRS,
            0.064821166,
            0.372265,
            {"technicians": 2},
            [1, 0.4001, 0],
            0.063280167,
        ),
    ],
)
def test_the_worked_values(variation, changes, profit, price, chosen, shares, idle):
    best = variation.optimize(modelling.changed(BY_GRADE, changes))
    assert best.converged
    assert best.profit == approx(profit, abs=1e-9)
    assert best.demand.price == approx(price, abs=1e-6)
    assert best.chosen == approx(chosen, abs=1e-5)
    assert best.shares[0] == approx(shares, abs=1e-4)
    assert (best.idle and best.idle.profit) == approx(idle, abs=1e-9)
    assert best.gain == (None if idle is None else approx(profit - idle, abs=2e-9))


def test_refurbishing_nothing_has_its_own_best_decisions():
    assert TradeIn().optimize(BY_GRADE).idle.chosen == approx({"offer": 0.04443}, abs=1e-5)


def drawn(seed):
    """The rule, the approximation and the tighter limits go by the seed, and not by chance."""
    rng = np.random.default_rng(3600 + seed)
    scenario = random_scenario(rng, SHARE_RULES[seed % 5])
    changes = {"approximation": ("paper", "refined")[seed % 2]}
    if seed % 3 == 0:
        market = scenario.market
        low = market.new_price * market.willingness_to_pay * rng.uniform(0.9, 0.99)
        changes["constraints.price_range"] = [low, low * rng.choice([1, 1.01])]
    if seed % 4 == 0:
        changes["constraints.max_technician_load"] = 0.3
    return modelling.changed(scenario, changes)


def assert_is_the_librarys_optimum(variation, scenario, within=1e-8):
    try:
        library = optimize(scenario)
    except InfeasibleError:
        with pytest.raises(InfeasibleError, match="no feasible policy"):
            variation.optimize(scenario)
        return
    best = variation.optimize(scenario)
    assert best.converged
    assert (best.profit, best.gain) == approx((library.profit, library.gain), abs=within)
    assert best.demand.supply == approx(library.supply, rel=1e-3)


@pytest.mark.parametrize("seed", range(30))
def test_a_term_of_zero_changes_nothing(seed):
    assert_is_the_librarys_optimum(Zero(), drawn(seed))


@pytest.mark.parametrize("seed", range(30, 38))
@pytest.mark.slow
def test_the_search_does_not_lean_on_the_librarys_optimum(seed):
    scenario = drawn(seed)
    variation = Disguised(holding_cost=scenario.stations.store.holding_cost)
    assert_is_the_librarys_optimum(variation, scenario)


@pytest.mark.parametrize(
    "changes",
    [
        {"constraints.max_utilization": 0.9, DELTA: 0.6},
        {"stations.manufacturing.mean_time": 1.85},
        {"constraints.price_range": [0.40, 0.45]},
        {"constraints.price_range": [0.37, 0.37]},
        {"constraints.min_service_level": 0, ETA: "inf"},
        {"stations.manufacturing.mean_time": 10},
        {ETA: 0},
    ],
    ids=str,
)
def test_packing_that_takes_no_time_keeps_every_constraint(changes):
    assert_is_the_librarys_optimum(Packing(time=0), single(changes))


@pytest.mark.parametrize(
    "scenario",
    [
        load_scenario(LAPTOP, {"grades.used.refurbish": False, "costs.shop": 100}),
        load_scenario(LAPTOP, {"stations.refurbishing.turnaround": 2, "returns.refund": 0.5}),
        load_scenario(WEAR, {RULE: "grade_type"}),
        shop({RULE: "type"}),
        phone({RULE: "grade"}),
    ],
    ids=["ruled out", "contractor", "wear", "today", "phone"],
)
def test_the_keys_beyond_the_papers_work(scenario):
    assert_is_the_librarys_optimum(Zero(), scenario, within=1e-8 * optimize(scenario).profit)


def ordered(position):
    """The shares of `grade`, from one number between 0 and 3."""
    return [np.clip(position - np.arange(3), 0, 1).tolist()]


def evolved(profit, sides):
    def loss(point):
        try:
            return -profit(*point)
        except InfeasibleError:
            return 0.0

    return -differential_evolution(loss, sides, seed=1, tol=1e-7, popsize=8, polish=False).fun


def evaluated(scenario, position, price):
    outcome = evaluate(scenario, price, ordered(position))
    if outcome.violated:
        raise InfeasibleError(str(outcome.violated))
    return outcome


@pytest.mark.slow
def test_evolution_finds_no_better_quota():
    def profit(position, price):
        outcome = evaluated(BY_GRADE, position, price)
        is_met = outcome.supply >= 0.85 * (outcome.supply + outcome.dismantled)
        return outcome.profit if is_met else 0.0

    best = Quota(least=0.85).optimize(BY_GRADE).profit
    assert best - 1e-6 < evolved(profit, [(2, 3), (0.35, 0.38)]) < best + 1e-9


@pytest.mark.slow
def test_evolution_finds_no_better_offer():
    def profit(position, price, offer):
        changes = {"returns.probability": 0.02 + 3 * offer, "returns.refund": 0}
        outcome = evaluated(modelling.changed(BY_GRADE, changes), position, price)
        return outcome.profit - offer * (outcome.supply + outcome.dismantled)

    best = TradeIn(base=0.02, response=3).optimize(BY_GRADE).profit
    assert best - 1e-6 < evolved(profit, [(0.5, 3), (0.36, 0.382), (0, 0.1)]) < best + 1e-9


@pytest.mark.slow
def test_evolution_finds_no_better_policy_with_packing():
    def profit(position, level):
        flows = modelling.flows_of(BY_GRADE, ordered(position))
        demand = modelling.demand_at(BY_GRADE, flows, level)
        paper = modelling.paper_network(BY_GRADE, flows, demand.new, demand.refurbished)
        stations = network.solve(Packing(time=2.2).network(paper, None)).stations
        if stations["packing"].utilization > 0.999:
            return 0.0
        jobs = {name: stations[name].jobs for name in paper.stations}
        jobs["manufacturing"] += stations["packing"].jobs
        terms = modelling.profit_terms(BY_GRADE, flows, demand.new, demand.revenue, jobs)
        return sum(terms.values())

    best = Packing(time=2.2).optimize(BY_GRADE)
    assert best.gain is None  # 0.55 orders overload it
    assert best.profit - 1e-6 < evolved(profit, [(0.1, 3), (0.5, 0.999)]) < best.profit + 1e-9


@pytest.mark.parametrize("pay", [0, 0.0002, 0.002])
def test_a_headcount_is_the_best_of_the_librarys_optima(pay):
    slow = modelling.changed(BY_GRADE, SLOW_REPAIRS)
    staffed = [modelling.changed(slow, {"stations.refurbishing.servers": n}) for n in (1, 2, 3, 4)]
    profits = [optimize(each).profit - pay * hires for hires, each in enumerate(staffed)]
    best = Headcount(pay=pay).optimize(slow)
    assert best.profit == approx(max(profits), abs=1e-9)
    assert best.chosen == {"technicians": 1 + np.argmax(profits)}


def test_options_may_alter_the_rule_and_the_limit():
    class Policy(modelling.Variation):
        def decisions(self, scenario):
            return {"rule": ["none", "grade"], "limit": [1, math.inf]}

        def scenario(self, scenario, chosen):
            return modelling.changed(scenario, {RULE: chosen["rule"], ETA: chosen["limit"]})

    best = Policy().optimize(graded())
    assert best.chosen == {"rule": "grade", "limit": math.inf}
    assert best.profit == approx(optimize(graded({RULE: "grade", ETA: "inf"})).profit, abs=1e-9)


def test_a_quota_never_gets_a_negative_price():
    # Selling 90% of these returns would take a price below zero.
    glut = single({"returns.probability": 0.7, DELTA: 0.2, "market.new_price": 0.2})
    idle_stations = {"stations.manufacturing": None, "stations.evaluation": None}
    quick = modelling.changed(glut, idle_stations | {"grades.*.refurbish_time": 0.1})
    assert modelling.demand_at(quick, modelling.flows_of(quick, [[0.9]]), 0.999).price < 0
    with pytest.raises(InfeasibleError, match="quota is missed"):
        Quota().optimize(quick)


def test_a_limit_in_any_unit_binds_exactly():
    class Budget(modelling.Variation):
        scale: float

        def limits(self, state):
            return {"budget": self.scale * (0.003 + state.terms["refurbishing"])}

    spent = [Budget(scale=s).optimize(BY_GRADE).terms["refurbishing"] for s in (1e-6, 1, 1e9)]
    assert spent == approx([-0.003] * 3, rel=1e-6)


def test_one_of_our_names_replaces_that_term():
    class FreeRepairs(modelling.Variation):
        def money(self, state):
            return {"refurbishing": 0.5 * state.terms["refurbishing"]}

    halved = {f"grades.{r}.refurbish_cost": c / 2 for r, c in enumerate([0.04, 0.06, 0.1])}
    library = optimize(modelling.changed(BY_GRADE, halved))
    assert FreeRepairs().optimize(BY_GRADE).terms == approx(library.terms, rel=1e-4)


def test_the_best_decision_may_lie_where_scenarios_stop_being_valid():
    class Cheaper(modelling.Variation):
        def decisions(self, scenario):
            return {"saving": modelling.Between(0, 0.1)}

        def scenario(self, scenario, chosen):
            return modelling.changed(scenario, {"costs.dismantle": 0.02 - chosen["saving"]})

    best = Cheaper().optimize(BY_GRADE)
    free = optimize(modelling.changed(BY_GRADE, {"costs.dismantle": 0}))
    assert best.converged
    assert (best.chosen["saving"], best.profit) == approx((0.02, free.profit), abs=1e-9)


def test_with_todays_facts_a_higher_price_loses_buyers():
    class Dearer(modelling.Variation):
        def scenario(self, scenario, chosen):
            return modelling.changed(
                scenario, {"market.new_price": 1.1 * scenario.market.new_price}
            )

    firm = phone({RULE: "grade"})
    kept = Dearer().optimize(firm).idle.demand.new / firm.today.new_sales
    assert kept == approx(1 - 0.1 * firm.today.price_elasticity)


def test_a_service_level_that_no_store_can_give_gains_nothing():
    table = sweep(single(), {"constraints.min_service_level": [1]}, model=Zero)
    assert table.loc[0, ["gain", "supply", "converged"]].tolist() == [0, 0, True]


def test_the_manuals_function_compares_two_optima():
    assert sweep(BY_GRADE, {}, model=sorting).worth_of_sorting.item() == approx(
        0.065246545 - optimize(graded()).profit, abs=1e-9
    )


def test_a_search_that_is_cut_short_says_so(monkeypatch, caplog):
    monkeypatch.setattr(hills, "_MOST_STEPS", 1)
    assert not TradeIn().optimize(BY_GRADE).converged
    assert caplog.text.count("the search of TradeIn did not converge") == 1
