"""Add the plane through the formula's simulated errors to the profit, and search again."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from refurbq.arrays import Array
from refurbq.modelling.climbing.cube import Trial
from refurbq.modelling.climbing.hills import Hills
from refurbq.modelling.variations.search.best import Search
from refurbq.modelling.variations.search.climber import Peak
from refurbq.modelling.variations.search.spaces import Subproblem, subproblems
from refurbq.modelling.variations.state import State
from refurbq.network.intervals import half_width


class Gap(NamedTuple):
    """Two policies, and by how much the error rises from one to the other in each replication."""

    start: State
    end: State
    rises: Array


class Corrected(NamedTuple):
    supply: float
    supply_ci: float
    price: float
    price_ci: float


def corrected(search: Search, peak: Peak, gaps: Sequence[Gap], warnings: list[str]) -> Corrected:
    """Any doubt about the result is added to `warnings`."""
    if not gaps:  # the constraints leave only this policy
        return Corrected(peak.state.demand.supply, 0.0, peak.state.demand.price, 0.0)
    plane = _Plane(search, peak, warnings)
    runs = np.array([plane.position(gap.end) - plane.position(gap.start) for gap in gaps])
    rises = np.array([gap.rises for gap in gaps])
    best = plane.optimum(np.linalg.lstsq(runs, rises.mean(axis=1))[0])

    # Along its principal axes the noise in the rises is independent, so its effects add in squares.
    deviations = rises - rises.mean(axis=1, keepdims=True)
    squares = np.zeros(2)
    for axis in np.linalg.svd(deviations, full_matrices=False).U.T:
        shift = half_width(axis @ rises) * axis
        ends = [np.linalg.lstsq(runs, rises.mean(axis=1) + sign * shift)[0] for sign in (-1, 1)]
        # At a bound the optimum moves to one side only, so the larger move counts.
        squares += np.max([(plane.optimum(slopes) - best) ** 2 for slopes in ends], axis=0)
    supply, price = best.tolist()
    supply_ci, price_ci = np.sqrt(squares).tolist()
    return Corrected(supply, supply_ci, price, price_ci)


class _Plane:
    """It is linear in the share of all returns, which carries over from one step to the next."""

    def __init__(self, search: Search, peak: Peak, warnings: list[str]) -> None:
        self.warnings = warnings
        self.search = search
        self.peak = peak
        self.steps: list[Subproblem] = []
        if isinstance(peak.space, Subproblem):
            self.steps += subproblems(peak.space.settings, peak.space.rule)

    def position(self, state: State) -> Array:
        settings = self.peak.space.settings
        widths = [(high - low) or 1.0 for low, high in settings.box]
        values = [float(state.chosen[name]) for name in settings.decisions.ranges]
        level = math.log1p(-state.service_level)
        return np.array([state.refurbished_share, level, *np.divide(values, widths)])

    def optimum(self, slopes: Array) -> Array:
        """Its supply and price. A climb that fills or empties a class goes on to the next."""
        peak = self._climbed(self.peak, slopes)
        for direction, edge in ((1, 1.0), (-1, 0.0)):
            while isinstance(peak.space, Subproblem) and peak.point[0] == edge:
                at = [each.step for each in self.steps].index(peak.space.step) + direction
                if not 0 <= at < len(self.steps):
                    break
                start = np.array([1 - edge, *peak.point[1:]])
                peak = self._climbed(peak._replace(space=self.steps[at], point=start), slopes)
        return np.array([peak.state.demand.supply, peak.state.demand.price])

    def _climbed(self, start: Peak, slopes: Array) -> Peak:
        def trial(point: Array) -> Trial:
            policy = start.space.policy_at(point)
            formula = self.search.climber.trial_of(policy)
            error = float(slopes @ self.position(policy.flowing))
            return Trial(formula.value + error, formula.slacks)

        found = Hills(trial, start.space.box, [start.point.tolist()]).best(climbs=0)
        if not found.converged:
            self.warnings.append("the search for the corrected optimum did not converge")
        state = start.space.policy_at(found.point).priced()
        return Peak(start.space, found.point, state, found.converged)
