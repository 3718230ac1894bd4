"""A variation with several peaks, or in awkward units, still ends at the highest."""

import gc
import math
import tracemalloc

import numpy as np
import peaks
import pytest
from conftest import LAPTOP, graded
from pytest import approx

from refurbq import load_scenario, modelling, optimize, sweep
from refurbq.inputs.scenario.schema import DELTA, RULE

BY_GRADE = graded({RULE: "grade"})


class Effort(modelling.Variation):
    """One decision raises δ, and has a cost of its own."""

    def decisions(self, scenario):
        return {"x": modelling.Between(0, 1)}

    def scenario(self, scenario, chosen):
        return modelling.changed(scenario, {DELTA: self._delta(chosen["x"])})

    def money(self, state):
        return {"own": self._own(state.chosen["x"])}


class Ripple(Effort):
    def _delta(self, x):
        return 0.668 + 0.2 * x

    def _own(self, x):
        return 0.000841 * math.sin(6 * math.pi * x + 0.97) - 0.000256 * x**2


class Threshold(Effort):
    def _delta(self, x):
        return 0.628 + 0.2 / (1 + math.exp((0.387 - x) / 0.06))

    def _own(self, x):
        return -4671 * x


class Spend(Effort):
    low: float
    high: float

    def decisions(self, scenario):
        return {"x": modelling.Between(self.low, self.high)}

    def _delta(self, x):
        return 0.75 + 0.05 * max(x, 0) / (max(x, 0) + 200)

    def _own(self, x):
        return -abs(x)


def on_a_grid(variation, scenario, grid):
    deltas = [variation._delta(x) for x in grid]
    profit = sweep(scenario, {DELTA: deltas}).set_index(DELTA).profit
    return max(profit[delta] + variation._own(x) for x, delta in zip(grid, deltas, strict=True))


@pytest.mark.parametrize(
    ("variation", "scenario"), [(Ripple(), BY_GRADE), (Threshold(), load_scenario(LAPTOP))]
)
def test_it_reaches_the_best_of_a_grid_and_no_step_beats_it_there(variation, scenario):
    best = variation.optimize(scenario)
    assert best.converged
    assert best.profit == approx(on_a_grid(variation, scenario, np.linspace(0, 1, 801)), rel=1e-6)
    assert best.profit - best.terms["own"] == approx(optimize(best.scenario).profit, rel=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("number", range(8))
def test_random_hills_against_a_grid(number, monkeypatch):
    monkeypatch.setattr(peaks, "_GRID_POINTS", {1: 201, 2: 25})
    variation, scenario = peaks.problem(seed=5, number=number)
    on_the_grid = peaks.best_on_a_grid(variation, scenario)
    lead = (variation.optimize(scenario).profit - on_the_grid) / variation.stake
    assert -1e-6 < lead < 0.1


@pytest.mark.parametrize(("low", "high"), [(0, 1e9), (10, 1e12), (-1e9, 1e9)])
def test_a_range_that_is_far_too_wide(low, high):
    variation = Spend(low=low, high=high)
    scenario = load_scenario(LAPTOP)
    best = variation.optimize(scenario)
    assert best.profit == approx(on_a_grid(variation, scenario, np.arange(10, 400, 0.25)), rel=1e-8)
    assert best.converged


class ScaledQuota(modelling.Variation):
    unit: float

    def limits(self, state):
        return {"quota": self.unit * (state.refurbished_share - 0.95)}


@pytest.mark.parametrize("unit", [1e-15, 1e-7, 1, 1e12])
def test_a_limit_may_have_any_unit(unit):
    cheap = load_scenario(LAPTOP, {DELTA: 0.6})
    quota = ScaledQuota(unit=unit)
    best = quota.optimize(cheap)
    assert best.refurbished_share == approx(0.95, abs=1e-8)
    assert (best.binding, best.gain) == (["quota"], None)
    assert quota.evaluate(cheap, best.demand.price, best.shares).violated == []
    assert quota.evaluate(cheap, cheap.market.new_price, [[0, 0, 0]]).violated == ["quota"]


@pytest.mark.slow
def test_a_sweeps_memory_stays_level_at_ten_times_the_rows():
    scenario = graded({RULE: "none"})

    def most_memory(rows):
        gc.collect()
        tracemalloc.start()
        sweep(scenario, {"costs.dismantle": np.linspace(0.01, 0.02, rows)}, model=Ripple)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    most_memory(1)  # loads the libraries
    assert most_memory(10) < 2 * most_memory(1)
