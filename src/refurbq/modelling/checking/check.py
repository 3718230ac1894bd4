"""The columns of a check, for a variation or for the library's own model."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from refurbq import tolerances
from refurbq.arrays import Array
from refurbq.engine.outcomes.interface import optimize
from refurbq.engine.simulator.simulation import Simulation, horizon_for, replay
from refurbq.inputs.scenario.schema import ETA, Scenario, profit_tolerance
from refurbq.inputs.scenario.varying import vary
from refurbq.modelling.checking.correction import Corrected, Correction
from refurbq.modelling.checking.request import REPLICATIONS, ROOM, simulated_name
from refurbq.modelling.checking.rival import best_by_evolution
from refurbq.modelling.checking.simulator import Simulator, samples_of, without_waiting
from refurbq.modelling.variations.answers import as_optimum
from refurbq.modelling.variations.definition import Variation
from refurbq.modelling.variations.rows import own_numbers_at
from refurbq.modelling.variations.search.best import Search
from refurbq.modelling.variations.search.climber import Peak
from refurbq.modelling.variations.state import State
from refurbq.network.intervals import half_width


class Verdict(NamedTuple):
    columns: Mapping[str, float | None]
    warnings: list[str]


def check(
    variation: Variation | None,
    scenario: Scenario,
    orders: float,
    seed: int,
    after_each_point: Callable[[], object] = lambda: None,
) -> Verdict:
    """With no variation, it checks the library's own model."""
    if variation is None and (scenario.policy.meaning.sets_caps or scenario.market.has_broker):
        return _profit_and_gain(scenario, orders, seed)
    own = _Check(variation or Variation(), scenario, Simulator(orders, seed, after_each_point))
    columns = own.own_numbers() | own.rooms() | own.profit_and_gain() | own.corrected_optimum()
    if variation is not None:
        columns["found_better"] = _found_better(own.search, own.peaks.best, seed)
    return Verdict(columns, list(dict.fromkeys(own.warnings + own.simulator.warnings)))


class _Check:
    """Each method gives some of the columns."""

    def __init__(self, variation: Variation, scenario: Scenario, simulator: Simulator) -> None:
        self.variation = variation
        self.simulator = simulator
        self.warnings: list[str] = []
        self.search = Search(variation, scenario)
        self.peaks = self.search.peaks()
        best = self.peaks.best
        idle = self.peaks.idle
        self.states = simulator.states(best.policy)
        self.idle_states = self.states if idle is best else idle and simulator.states(idle.policy)
        for peak in filter(None, [best, idle]):
            simulator.vouch_for(peak.policy)

    def profit_and_gain(self) -> dict[str, float | None]:
        profits = _profits(self.states)
        columns = _estimate("simulated_profit", profits)
        if self.idle_states:
            columns |= _estimate("simulated_gain", profits - _profits(self.idle_states))
        return columns

    def rooms(self) -> dict[str, float | None]:
        best = self.peaks.best
        limits = self.search.climber.limits
        columns: dict[str, float | None] = {}
        for name, room in limits.own_rooms(best.policy, best.space.settings).items():
            samples = samples_of([limits.of(state)[name] for state in self.states])
            columns |= _estimate(ROOM + name, samples)
            if room._replace(slack=samples.mean() + half_width(samples)).is_broken:
                self.warnings.append(
                    f"in simulation, the formula's optimum breaks the limit {name!r} by "
                    f"{-samples.mean():.3g} ± {half_width(samples):.2g}, so its profit and gain "
                    "cannot be had; the simulated supply and price keep to the limit"
                )
        return columns

    def own_numbers(self) -> dict[str, float | None]:
        """The method `columns` is given an optimum, and so may read its gain."""
        by_formula = as_optimum(self.peaks)
        rows = []
        for at, state in enumerate(self.states):
            idle = self.idle_states[at] if self.idle_states else None
            optimum = replace(by_formula, _solve=state._solve, _terms=state.terms, idle=idle)
            rows.append(own_numbers_at(self.variation, optimum))
        columns: dict[str, float | None] = {}
        for name in rows[0]:
            if all(name in row for row in rows):
                columns |= _estimate(simulated_name(name), samples_of([row[name] for row in rows]))
        return columns

    def corrected_optimum(self) -> dict[str, float | None]:
        correction = Correction(self.search.climber, self.simulator)
        found = self._corrected(correction)
        self.warnings += correction.warnings
        if found is None:
            self.warnings.append(
                "no policy was found that keeps to the limits in simulation, so the simulated "
                "supply and price have no value"
            )
            return {}
        if found.is_held_by_a_queue and len(self.search.combinations) > 1:
            self.warnings.append(
                "a limit has moved the optimum, but the options stay as the formula chose them; "
                "make them an axis, to see whether others are now better"
            )
        if found.is_held_by_a_queue:
            self.simulator.vouch_for(found.peak.policy)
        ranges = found.peak.space.settings.decisions.ranges
        names = ["simulated_supply", "simulated_price", *map(simulated_name, ranges)]
        columns: dict[str, float | None] = {}
        for name, number, width in zip(names, found.numbers, found.half_widths, strict=True):
            columns |= {name: float(number), f"{name}_ci": float(width)}
        return columns

    def _corrected(self, correction: Correction) -> Corrected | None:
        """Where a limit reads a queue, it may also decide whether to refurbish at all."""
        best, idle, refurbishing, _ = self.peaks
        found = self._correct(correction, best)
        if best is idle:
            may_win = found is None or (refurbishing and self._is_held_by_a_queue(refurbishing))
            rival = refurbishing if may_win else None
        else:
            idle_profit = self.idle_states[0].profit if self.idle_states else -math.inf
            may_win = found is None or (found.is_held_by_a_queue and idle_profit > found.profit)
            rival = idle if may_win else None
        candidates = [found, rival and self._correct(correction, rival)]
        winner = max(filter(None, candidates), key=lambda each: each.profit, default=None)
        is_held = any(each.is_held_by_a_queue for each in filter(None, candidates))
        return winner and winner._replace(is_held_by_a_queue=is_held or found is None)

    def _correct(self, correction: Correction, peak: Peak) -> Corrected | None:
        if peak is self.peaks.best:
            states = self.states
        elif peak is self.peaks.idle and self.idle_states:
            states = self.idle_states
        else:
            states = self.simulator.states(peak.policy)
        if peak.space.box:
            return correction.of(peak, states)

        # Nothing is refurbished, and there is nothing else to choose.
        limits = self.search.climber.limits
        for name, room in limits.own_rooms(peak.policy, peak.space.settings).items():
            if room._replace(slack=limits.of(states[0])[name]).is_broken:
                return None
        return Corrected(peak, states[0].profit, np.zeros(2), is_held_by_a_queue=False)

    def _is_held_by_a_queue(self, peak: Peak) -> bool:
        """Whether a limit binds that would change if no unit ever waited."""
        limits = self.search.climber.limits
        without_waits = limits.of(without_waiting(peak.policy))
        rooms = limits.own_rooms(peak.policy, peak.space.settings)
        return any(
            room.binds and not room._replace(slack=without_waits[name]).binds
            for name, room in rooms.items()
        )


def _profits(states: list[State]) -> Array:
    return samples_of([state.profit for state in states])


def _estimate(name: str, samples: Array) -> dict[str, float | None]:
    return {name: float(samples.mean()), f"{name}_ci": half_width(samples)}


def _found_better(search: Search, best: Peak, seed: int) -> float:
    lead = best_by_evolution(search, seed) - best.state.profit
    return lead if lead > tolerances.SAME_PEAK * profit_tolerance(best.state.scenario) else 0.0


def _profit_and_gain(scenario: Scenario, orders: float, seed: int) -> Verdict:
    """A network as data has no caps and no broker, so the engine's own simulator runs these."""

    def simulated(own: Scenario) -> Simulation:
        horizon = horizon_for(own, orders / REPLICATIONS)
        return replay(optimize(own), horizon=horizon, replications=REPLICATIONS, seed=seed, cores=1)

    best = simulated(scenario)
    columns = {"simulated_profit": best.profit, "simulated_profit_ci": best.profit_ci}
    if optimize(scenario).gain is not None:
        gain, gain_ci = best.gain_over(simulated(vary(scenario, {ETA: 0})))
        columns |= {"simulated_gain": gain, "simulated_gain_ci": gain_ci}
    warnings = [
        each.replace("lengthen the horizon", "raise check.orders") for each in best.warnings
    ]
    return Verdict(columns, warnings)
