"""How often the search of a variation misses the highest of several peaks.

Each problem can be stated in the library's own keys too, so a fine grid of its optima is the judge.
"""

import logging
import time
from typing import Literal, NamedTuple

import numpy as np

from refurbq import Scenario, load_scenario, modelling, optimize
from refurbq.engine.formulas.batch import stack
from refurbq.engine.search.best import best_policies
from refurbq.inputs.scenario.schema import DELTA, RULE

# The search was developed on other seeds.
HELD_OUT = 2027
_FILES = ("config/scenarios/graded.yaml", "config/scenarios/laptop.yaml")
_GRID_POINTS = {1: 1001, 2: 81}
_DELTA_SPAN = 0.2
# A smaller shortfall, as a share of the stake, is no other peak.
_SAME_PEAK = 1e-4


class Hilly(modelling.Variation):
    """The decision x raises δ. A second decision y cuts the cost of refurbishing."""

    ranges: int
    shape: Literal["ripples", "threshold", "bumps"]
    luck: tuple[float, ...]
    """Numbers from 0 to 1, which place and size the features of the shape."""
    least_delta: float
    stake: float
    """About the most that refurbishing can gain."""
    subsidy: float = 0
    """For each refurbished unit, so that the best policy is not the library's."""
    most_load: float | None = None

    def decisions(self, scenario):
        return dict.fromkeys("xy"[: self.ranges], modelling.Between(0, 1))

    def scenario(self, scenario, chosen):
        changes = {DELTA: float(self._delta(chosen["x"]))}
        if "y" in chosen:
            changes |= self._costs(scenario, chosen["y"])
        return modelling.changed(scenario, changes)

    def money(self, state):
        own = self._own(state.chosen["x"], state.chosen.get("y", 0.5))
        return {"own": float(own), "subsidy": self.subsidy * state.demand.supply}

    def limits(self, state):
        if self.most_load is None:
            return {}
        return {"load": self.most_load - state.solution.stations["refurbishing"].utilization}

    def _delta(self, x):
        return self.least_delta + _DELTA_SPAN * self._response(x, self.luck[0:2])

    def _costs(self, scenario, y):
        left = 1 - 0.6 * float(self._response(y, self.luck[2:4]))
        costs = [[left * cost for cost in grade.refurbish_cost] for grade in scenario.grades]
        return {f"grades.{at}.refurbish_cost": cost for at, cost in enumerate(costs)}

    def _response(self, effort, luck):
        if self.shape != "threshold":
            return effort
        middle = 0.2 + 0.6 * luck[0]
        width = 0.03 + 0.07 * luck[1]
        return 1 / (1 + np.exp((middle - effort) / width))

    def _own(self, x, y):
        luck = np.reshape(self.luck[4:], (5, 4))
        if self.shape == "threshold":
            return -self.stake * (2 * luck[0, 0] * x + 0.5 * luck[0, 1] * y)
        share = -luck[4, 0] * x**2
        if self.shape == "ripples":
            for effort, (height, peaks, phase, _) in zip((x, y), luck, strict=False):
                wave = np.sin(2 * np.pi * ((2 + 2 * peaks) * effort + phase))
                share = share + (0.05 + 0.45 * height) * wave
        else:
            for height, at_x, at_y, width in luck[:4]:
                distance = (x - at_x) ** 2 + (self.ranges == 2) * (y - at_y) ** 2
                share = share + (0.2 + 0.6 * height) * np.exp(
                    -distance / (0.08 + 0.12 * width) ** 2
                )
        return self.stake * share


class Problem(NamedTuple):
    variation: Hilly
    scenario: Scenario


def problem(seed: int, number: int) -> Problem:
    """Those with an even number have one range, and the others two."""
    rng = np.random.default_rng([seed, number])
    rule = rng.choice(["none", "type", "grade", "grade", "grade_type"])
    scenario = load_scenario(rng.choice(_FILES), {RULE: str(rule)})
    least_delta = scenario.market.willingness_to_pay - rng.uniform(0.12, 0.22)
    top = optimize(modelling.changed(scenario, {DELTA: least_delta + _DELTA_SPAN}))
    extras = [
        {},
        {"subsidy": rng.uniform() * scenario.costs.to_refurbishing},
        {"most_load": rng.uniform(0.3, 0.9) * top.utilization["refurbishing"]},
    ]
    variation = Hilly(
        ranges=1 + number % 2,
        shape=str(rng.choice(["ripples", "threshold", "bumps"])),
        luck=tuple(rng.random(24)),
        least_delta=least_delta,
        stake=top.gain,
        **extras[rng.integers(3)],
    )
    return Problem(variation, scenario)


def best_on_a_grid(variation: Hilly, scenario: Scenario) -> float:
    transfer = scenario.costs.to_refurbishing - variation.subsidy
    in_our_keys = {
        "costs.to_refurbishing": transfer,
        "constraints.max_technician_load": variation.most_load,
    }
    scenario = modelling.changed(scenario, in_our_keys)
    x = np.linspace(0, 1, _GRID_POINTS[variation.ranges])
    y = np.array([0.5])
    scenarios = [scenario]
    if variation.ranges == 2:
        y = x
        scenarios = [modelling.changed(scenario, variation._costs(scenario, each)) for each in y]
    profit = best_policies(stack(scenarios, deltas=variation._delta(x))).profit
    return float((profit.reshape(len(y), len(x)) + variation._own(x, y[:, None])).max())


def misses(count: int = 240, seed: int = HELD_OUT) -> dict[str, float]:
    """How many problems end below the grid's best, and the largest shortfall against the stake."""
    logging.disable(logging.WARNING)
    shortfalls = []
    seconds = []
    for number in range(count):
        variation, scenario = problem(seed, number)
        start = time.process_time()
        found = variation.optimize(scenario).profit
        seconds.append(time.process_time() - start)
        shortfalls.append((best_on_a_grid(variation, scenario) - found) / variation.stake)
    logging.disable(logging.NOTSET)
    missed = np.array(shortfalls) > _SAME_PEAK
    return {
        "count": count,
        "with_one": int(missed[0::2].sum()),
        "with_two": int(missed[1::2].sum()),
        "worst": max(shortfalls),
        "seconds": float(np.median(seconds)),
    }
