"""The best policy of a variation: the best peak over its options and its rule's subproblems."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import fields
from functools import partial
from typing import NamedTuple

import numpy as np

from refurbq import tolerances
from refurbq.arrays import Array
from refurbq.errors import InfeasibleError
from refurbq.inputs.scenario.schema import PAPER_RULES, Scenario, profit_tolerance
from refurbq.modelling.box import Maximum, Trial, best_in_box
from refurbq.modelling.variations.methods import Methods
from refurbq.modelling.variations.settings import Settings, valid_settings
from refurbq.modelling.variations.spaces import OpenStore, Space, can_open, free_shares, subproblems
from refurbq.modelling.variations.state import Optimum, State
from refurbq.modelling.variations.trials import Limits, Policy

_log = logging.getLogger(__name__)


class Peak(NamedTuple):
    space: Space
    point: Array
    state: State
    converged: bool


class Peaks(NamedTuple):
    best: Peak
    idle: Peak | None
    converged: bool
    """Whether every climb did."""


class Search:
    """One variation in one scenario."""

    def __init__(self, variation: Methods, scenario: Scenario) -> None:
        self.combinations = list(valid_settings(variation, scenario))
        self.limits = Limits(variation)
        self.tie = tolerances.POLICY_SEARCH * profit_tolerance(scenario)
        self.why_not_idle = ""

    def peaks(self) -> Peaks:
        """In a tie, nothing is refurbished, and the first options are taken."""
        idle_peaks = self._peaks(Space(settings) for settings in self.combinations)
        open_peaks = [peak for each in self.combinations for peak in self._open_peaks(each)]
        idle = self._best(idle_peaks)
        best = self._best([idle, *open_peaks] if idle else open_peaks)
        if best is None:
            raise InfeasibleError(
                f"no feasible policy: without refurbishing, {self.why_not_idle}, and no "
                "refurbishing policy was found that meets every constraint"
            )
        converged = all(peak.converged or _is_closing(peak) for peak in idle_peaks + open_peaks)
        return Peaks(best, idle, converged)

    def trial_of(self, policy: Policy) -> Trial:
        state = policy.priced()
        return Trial(state.profit, [*policy.slacks.values(), *self.limits.of(state).values()])

    def trial_at(self, space: Space, point: Array) -> Trial:
        return self.trial_of(space.policy_at(point))

    def climb_from(self, space: Space, point: Array) -> Maximum:
        return best_in_box(partial(self.trial_at, space), space.box, [point.tolist()], climbs=0)

    def _open_peaks(self, settings: Settings) -> list[Peak]:
        if not can_open(settings):
            return []
        batch = settings.at(settings.landmarks[0]).batch
        if batch.rule in PAPER_RULES:
            return self._peaks(subproblems(settings, batch.rule))

        # As in `optimize`, free shares climb on from the optimum of each of the paper's rules.
        by_rule = [self._best(self._peaks(subproblems(settings, rule))) for rule in PAPER_RULES]
        ordered = [peak for peak in by_rule if peak]
        free = free_shares(settings)
        for peak in ordered:
            assert isinstance(peak.space, OpenStore)
            free.starts.append(peak.space.as_free(peak.point))
        return ordered + self._peaks([free])

    def _peaks(self, spaces: Iterable[Space]) -> list[Peak]:
        return [peak for space in spaces for peak in self._peak_in(space)]

    def _peak_in(self, space: Space) -> Iterator[Peak]:
        try:
            found = self._climb(space) if space.box else self._only_point(space)
        except InfeasibleError as error:
            if not isinstance(space, OpenStore):
                self.why_not_idle = str(error)
            return
        yield Peak(space, found.point, space.policy_at(found.point).priced(), found.converged)

    def _climb(self, space: Space) -> Maximum:
        trial = partial(self.trial_at, space)

        def least_room(point: Array) -> Trial:
            return Trial(min(space.policy_at(point).slacks.values()))

        try:
            return best_in_box(trial, space.box, space.starts, climbs=1)
        except InfeasibleError:
            # Where a station is overloaded there is no profit to follow, but there is its load.
            roomiest = best_in_box(least_room, space.box, climbs=1)
            if roomiest.value < -tolerances.FEASIBILITY:
                raise
        return best_in_box(trial, space.box, [roomiest.point.tolist()], climbs=1)

    def _only_point(self, space: Space) -> Maximum:
        point = np.empty(0)
        policy = space.policy_at(point)
        state = policy.priced()
        for name, slack in (policy.slacks | self.limits.of(state)).items():
            if slack < -tolerances.FEASIBILITY:
                raise InfeasibleError(f"{name} is missed by {-slack:.4g}")
        return Maximum(point, state.profit, converged=True)

    def _best(self, peaks: Iterable[Peak]) -> Peak | None:
        best = None
        for peak in peaks:
            if best is None or peak.state.profit > best.state.profit + self.tie:
                best = peak
        return best


def optimum_of(variation: Methods, scenario: Scenario) -> Optimum:
    best, idle, converged = Search(variation, scenario).peaks()
    if not converged:
        name = type(variation).__name__
        _log.warning("the search of %s did not converge, so a better policy may exist", name)
    state = {each.name: getattr(best.state, each.name) for each in fields(State)}
    return Optimum(**state, idle=idle.state if idle else None, converged=converged)


def _is_closing(peak: Peak) -> bool:
    """Profit is infinitely steep where the store closes, and that is a candidate of its own."""
    return 0 < peak.state.demand.supply < tolerances.SAME_START * peak.state.returns
