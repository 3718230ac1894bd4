"""How the advice fares if the uncertain inputs are not as stated."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from refurbq import tolerances
from refurbq.advice.choice import Advice
from refurbq.advice.obstacles import Obstacle
from refurbq.advice.ranking import Comparison
from refurbq.advice.worlds import Run, Worlds
from refurbq.arrays import Array
from refurbq.inputs.scenario.ranges import Span, stated_values, values_at
from refurbq.inputs.scenario.schema import Scenario, profit_tolerance

DRAWS = 100


class GainOverDraws(NamedTuple):
    """A policy over the draws. An amount is None if it is unbounded. docs/usage.md has more."""

    draws: int
    chance_of_gain: float
    mean_profit: float | None
    mean_gain: float | None
    gain_p10: float | None
    gain_p90: float | None
    unstable: int
    below_service_level: int
    misses_a_constraint: int
    broken: dict[str, int]
    """The draws that break each constraint, for those that any does."""
    stopping_wins: int
    """The draws in which refurbishing nothing earns more."""

    @property
    def wins(self) -> int:
        return round(self.chance_of_gain * self.draws)


class End(NamedTuple):
    """The advice with one input at an end of its range, and the others as stated."""

    value: float
    gain: float | Obstacle
    """Over the baseline."""
    cost: float | Obstacle
    """The best profit at this value less that of the advice."""

    @property
    def seriousness(self) -> float:
        """A value that cannot be the true one is no reason to check an input."""
        if isinstance(self.cost, Obstacle):
            return -math.inf if self.cost.is_impossible else math.inf
        return self.cost


class Input(NamedTuple):
    key: str
    low: End
    high: End

    @property
    def worse_end(self) -> End:
        return self.low if self.low.seriousness > self.high.seriousness else self.high


class Risks(NamedTuple):
    held: GainOverDraws
    adjusted: GainOverDraws
    """With the price set anew in each draw."""
    unrounded: GainOverDraws
    inputs: list[Input]
    """The costliest to be wrong about comes first."""
    without_baseline: Counter[Obstacle]
    """The draws in which there is nothing to compare with, by the reason."""

    @property
    def unstable_baseline(self) -> int:
        return self.without_baseline.total()


class Ranges(NamedTuple):
    spans: dict[str, Span]
    """Those that hold their stated value."""
    stale: list[str]
    """The keys of the others."""


def ranges_of(scenario: Scenario) -> Ranges:
    """In the order of their keys, so that the order in the file changes nothing.

    That order also sets a list before its entries, and `*` before any one grade.
    """
    ranges = Ranges({}, [])
    for key, (low, high) in sorted((scenario.uncertainty or {}).items()):
        rounding = tolerances.WHOLE_NUMBER * max(abs(low), abs(high))
        stated = stated_values(scenario, key)
        if low - rounding <= min(stated) and max(stated) <= high + rounding:
            ranges.spans[key] = Span(low=low, high=high)
        else:
            ranges.stale.append(key)
    return ranges


def risks_of(scenario: Scenario, comparison: Comparison, advice: Advice) -> Risks | None:
    spans = ranges_of(scenario).spans
    if not spans:
        return None
    # A Latin hypercube covers each range evenly, and spares the second that SciPy's import takes.
    strata = np.tile((np.arange(DRAWS) + 0.5) / DRAWS, (len(spans), 1))
    points = np.random.default_rng(0).permuted(strata, axis=1).T
    values = [values_at(scenario, spans, point, "uncertainty") for point in points]
    draws = Worlds(scenario, advice, values)
    held = draws.run(advice.policy)
    inputs = _one_at_a_time(scenario, comparison, advice, spans)
    return Risks(
        held=_summary(draws, held),
        adjusted=_summary(draws, draws.repriced(advice.policy, held)),
        unrounded=_summary(draws, draws.run(advice.optimum)),
        inputs=sorted(inputs, key=lambda each: -each.worse_end.seriousness),
        without_baseline=Counter(filter(None, draws.obstacles)),
    )


def _one_at_a_time(
    scenario: Scenario, comparison: Comparison, advice: Advice, spans: dict[str, Span]
) -> list[Input]:
    settings = [(key, end) for key, span in spans.items() for end in (span.low, span.high)]
    worlds = Worlds(scenario, advice, [{key: end} for key, end in settings])
    held = worlds.run(advice.policy)
    kept = held.profit
    if np.isinf(kept).any():  # a policy that has become unstable would be repriced, or given up
        rescued = np.maximum(worlds.repriced(advice.policy, held).profit, worlds.idle_profit)
        kept = np.where(np.isinf(kept), rescued, kept)
    best = worlds.best_profit(comparison)

    ends = []
    for world, (_, value) in enumerate(settings):
        obstacle = worlds.obstacles[world]
        gain = obstacle or held.overloads[world] or _lead(held.profit, worlds.baseline, world)
        cost: float | Obstacle
        if -np.inf in (best[world], kept[world]):  # then not even refurbishing nothing will do
            cost = worlds.idle_obstacles[world]
        elif obstacle and obstacle.is_impossible:
            cost = obstacle
        else:
            cost = max(_lead(best, kept, world), 0.0)
        ends.append(End(value, gain, cost))
    return list(map(Input, spans, ends[::2], ends[1::2]))


def _summary(worlds: Worlds, run: Run) -> GainOverDraws:
    """Draws without a baseline have no gain to quote, and are no wins.

    Impossible draws count for nothing else either.
    """
    possible = worlds.is_possible
    profit = run.profit[possible]
    has_baseline = np.isfinite(worlds.baseline)
    gains = np.sort(run.profit[has_baseline] - worlds.baseline[has_baseline])
    tie = profit_tolerance(worlds.scenarios[0])
    wins = (gains > tie).sum()
    counts = {name: int(where[possible].sum()) for name, where in run.broken.items()}
    broken = {name: count for name, count in counts.items() if count}
    tenth = len(gains) // 10
    return GainOverDraws(
        draws=DRAWS,
        chance_of_gain=float(wins / DRAWS),
        mean_profit=if_finite(profit.mean()) if len(profit) else None,
        mean_gain=if_finite(gains.mean()) if len(gains) else None,
        gain_p10=if_finite(gains[tenth]) if len(gains) else None,
        gain_p90=if_finite(gains[-1 - tenth]) if len(gains) else None,
        unstable=int(np.isinf(profit).sum()),
        below_service_level=broken.get("min_service_level", 0),
        misses_a_constraint=int(run.misses_a_constraint[possible].sum()),
        broken=broken,
        stopping_wins=int((worlds.idle_profit[possible] > profit + tie).sum()),
    )


def _lead(profit: Array, other: Array, world: int) -> float:
    return float(profit[world] - other[world])


def if_finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
