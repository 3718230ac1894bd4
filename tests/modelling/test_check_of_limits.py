"""A check of a variation whose limits and columns read a queue."""

import math
from typing import NamedTuple

import numpy as np
import pytest
from conftest import LAPTOP, single
from pytest import approx
from small_study import planned

from refurbq import InputError, load_scenario, modelling, network, optimize, sweep
from refurbq.files import write_text
from refurbq.inputs.scenario.schema import RULE
from refurbq.modelling.checking import correction
from refurbq.modelling.checking.simulator import Simulator

pytestmark = pytest.mark.slow
SHOP = "refurbishing"


class Waits(NamedTuple):
    wait: float
    lead: float | None
    is_kept: bool


class Promise(modelling.Variation):
    most: float

    def limits(self, state):
        return {"wait": self.most - state.solution.stations[SHOP].wait}

    def columns(self, state) -> Waits:
        return Waits(state.solution.stations[SHOP].wait, state.gain, is_kept=True)


def shop(evaluation_time, evaluation_scv):
    evaluation = {"mean_time": evaluation_time, "scv": evaluation_scv, "servers": 1}
    changes = {f"stations.evaluation.{key}": value for key, value in evaluation.items()}
    repairs = {"grades.*.refurbish_time": 0.1, "grades.*.refurbish_scv": 0}
    return load_scenario(LAPTOP, changes | repairs | {RULE: "none"})


BURSTS = shop(0.02, 8)
STEADY = shop(0.04, 0)


def checked(scenario, model, orders, **parameters):
    return sweep(scenario, {}, model=model, parameters=parameters, check={"orders": orders}).iloc[0]


def test_bursts_that_the_formula_misses_lower_the_supply(caplog):
    row = checked(BURSTS, Promise, 1e6, most=0.01)
    assert row.supply == approx(13.39, abs=0.01)
    assert row.simulated_wait == approx(0.0246, abs=1.5 * row.simulated_wait_ci)
    assert row["simulated_room.wait"] == approx(0.01 - row.simulated_wait)
    assert row["simulated_room.wait_ci"] == approx(row.simulated_wait_ci)
    assert row.simulated_supply == approx(9.15, abs=math.hypot(row.simulated_supply_ci, 0.1))
    assert 0.05 < row.simulated_supply_ci < 0.4  # the limit's noise is in it
    assert (row.simulated_lead, row.simulated_lead_ci) == approx(
        (row.simulated_gain, row.simulated_gain_ci)
    )
    assert "simulated_is_kept" not in row
    assert "the formula's optimum breaks the limit 'wait'" in caplog.text
    assert "not settled" not in caplog.text


@pytest.mark.parametrize(("most", "by_formula"), [(0.002, 13.39), (1e-9, 0)])
def test_a_wait_that_the_formula_imagines_holds_nothing_back(most, by_formula, caplog):
    row = checked(STEADY, Promise, 5e5, most=most)
    assert row.supply == approx(by_formula, abs=0.01)
    assert row.simulated_wait == 0
    assert row.simulated_supply == approx(22.1, abs=0.1)
    assert "limit" not in caplog.text


class Hurry(Promise):
    """Overtime shortens the repairs, at a cost."""

    def decisions(self, scenario):
        return {"time": modelling.Between(0.04, 0.1)}

    def scenario(self, scenario, chosen):
        return modelling.changed(scenario, {"grades.*.refurbish_time": chosen["time"]})

    def money(self, state):
        return {"overtime": -80 * (0.1 / state.chosen["time"] - 1) * state.demand.supply}


def pinned_and_simulated(time):
    """The profit and supply where the simulated wait is the promise, with no use of a plane."""
    scenario = modelling.changed(BURSTS, {"grades.*.refurbish_time": time})

    def at(share):
        flows = modelling.flows_of(scenario, [[share] * 3])
        demand = modelling.demand_at(scenario, flows, 0.94)
        paper = modelling.paper_network(scenario, flows, demand.new, demand.refurbished)
        wait = network.simulate(paper, 1500).stations[SHOP].wait
        state = Hurry(most=1).evaluate(BURSTS, demand.price, [[share] * 3], {"time": time})
        return wait, state.profit, demand.supply

    waits, profits, supplies = np.transpose([at(share) for share in (0.3, 0.5, 0.75, 1)])
    return [np.interp(math.log(0.01), np.log(waits), each) for each in (profits, supplies)]


@pytest.mark.thorough
def test_a_range_moves_to_where_pinning_and_simulating_put_it():
    row = checked(BURSTS, Hurry, 1.5e6, most=0.01)
    times = np.linspace(0.05, 0.09, 5)
    profits, supplies = np.transpose([pinned_and_simulated(time) for time in times])
    curvature, slope, _ = np.polyfit(times[1:4], profits[1:4], 2)
    assert row.simulated_time == approx(-slope / (2 * curvature), abs=0.005)
    assert 0 < row.simulated_time_ci < 0.005
    assert row.simulated_supply == approx(np.interp(row.simulated_time, times, supplies), rel=0.05)
    assert row.supply > 1.4 * row.simulated_supply


def test_a_limit_that_reads_no_queue_costs_no_further_round(monkeypatch, caplog):
    class Load(modelling.Variation):
        def limits(self, state):
            load = state.solution.stations[SHOP].utilization
            return {"load": 0.3 - load, "quota": state.refurbished_share - 0.1}

    simulated = []
    states = Simulator.states
    monkeypatch.setattr(Simulator, "states", lambda *given: simulated.append(1) or states(*given))
    row = checked(BURSTS, Load, 1e5)
    assert len(simulated) == 5  # the optimum, and each side of its share and its service level
    assert row.simulated_supply == approx(row.supply)
    assert (row["simulated_room.load"], row["simulated_room.load_ci"]) == approx((0, 0), abs=1e-9)
    assert "limit" not in caplog.text


def test_rounds_that_do_not_settle_are_named(monkeypatch, caplog):
    monkeypatch.setattr(correction, "_MOST_ROUNDS", 1)
    checked(BURSTS, Promise, 1e5, most=0.01)
    assert "has not settled" in caplog.text


def test_a_promise_that_no_policy_keeps_gives_no_supply(caplog):
    class Quick(modelling.Variation):
        def limits(self, state):
            wait = state.solution.stations[SHOP].wait
            return {"wait": 0.01 - wait, "quota": state.refurbished_share - 0.55}

    row = checked(BURSTS, Quick, 2e5)
    assert row.feasible
    assert math.isnan(row.simulated_supply)
    assert "no policy was found that keeps to the limits in simulation" in caplog.text


def test_a_range_called_price_leaves_our_column_alone():
    class NewPrice(modelling.Variation):
        def decisions(self, scenario):
            return {"price": modelling.Between(1050, 1600)}

        def scenario(self, scenario, chosen):
            return modelling.changed(scenario, {"market.new_price": chosen["price"]})

    row = checked(load_scenario(LAPTOP), NewPrice, 1e5)
    assert row["simulated_own.price"] == approx(row.price, rel=0.01)
    assert row.simulated_price == approx(row.refurbished_price, rel=0.01)


def test_a_config_may_show_the_new_columns(tmp_path, monkeypatch):
    write_text(
        tmp_path / "models/promise.py", f"from {__name__} import Hurry as _H\nclass P(_H): ..."
    )
    monkeypatch.chdir(tmp_path)
    stated = {"model": "promise", "parameters": {"most": 1}}
    table = {"t": {"value": ["simulated_room.wait", "simulated_wait", "simulated_time_ci"]}}
    assert planned(tmp_path, **stated, check=True, tables=table).exhibits.tables
    with pytest.raises(InputError, match="no such column"):
        planned(tmp_path, **stated, tables=table)


def test_an_erratic_and_busy_factory_is_too_slow_for_a_short_check(caplog):
    load = optimize(single()).utilization["manufacturing"]
    time = single().stations.manufacturing.mean_time * 0.97 / load
    busy = {"stations.manufacturing.mean_time": time, "stations.manufacturing.scv": 20}
    fixed = {"constraints.price_range": [optimize(single()).refurbished_price] * 2}
    sweep(
        single(busy | fixed | {"stations.manufacturing.holding_cost": 0}), {}, check={"orders": 6e5}
    )
    assert "raise check.orders to" in caplog.text
