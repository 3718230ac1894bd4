"""Climb to the peaks of a variation's spaces."""

from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from refurbq import tolerances
from refurbq.arrays import Array
from refurbq.errors import InfeasibleError
from refurbq.inputs.scenario.schema import Scenario, profit_tolerance
from refurbq.modelling.climbing.cube import Trial
from refurbq.modelling.climbing.hills import Hills, Maximum
from refurbq.modelling.variations.methods import Methods
from refurbq.modelling.variations.room import Limits
from refurbq.modelling.variations.search.spaces import OpenStore, Space
from refurbq.modelling.variations.settings import Values
from refurbq.modelling.variations.state import State
from refurbq.modelling.variations.trials import Policy


class Peak(NamedTuple):
    space: Space
    point: Array
    state: State
    converged: bool

    @property
    def values(self) -> Values:
        return self.space.values_at(self.point)

    @property
    def policy(self) -> Policy:
        return self.space.policy_at(self.point)


class Climber:
    """It remembers each space that it has scanned, so that a further climb there is cheap."""

    def __init__(self, variation: Methods, scenario: Scenario) -> None:
        self.limits = Limits(variation)
        self.tie = tolerances.POLICY_SEARCH * profit_tolerance(scenario)
        self.why_not_idle = ""
        self._hills: dict[Space, Hills] = {}

    def trial_of(self, policy: Policy) -> Trial:
        state = policy.priced()
        return Trial(state.profit, [*policy.slacks.values(), *self.limits.of(state).values()])

    def trial_at(self, space: Space, point: Array) -> Trial:
        return self.trial_of(space.policy_at(point))

    def best(self, peaks: Iterable[Peak]) -> Peak | None:
        """In a tie, the first."""
        best = None
        for peak in peaks:
            if best is None or peak.state.profit > best.state.profit + self.tie:
                best = peak
        return best

    def peaks_in(self, spaces: Iterable[Space]) -> list[Peak]:
        """One for each space that has a feasible policy."""
        peaks = []
        for space in spaces:
            try:
                found = self._scan_and_climb(space) if space.box else self._only_point(space)
                peaks.append(_peak(space, found))
            except InfeasibleError as error:
                if not isinstance(space, OpenStore):
                    self.why_not_idle = str(error)
        return peaks

    def peak_above(self, space: Space, point: Array) -> Peak | None:
        try:
            if space not in self._hills:
                self._scan(space, [point.tolist()])
            return _peak(space, self._hills[space].above(point))
        except InfeasibleError:
            return None

    def best_at(self, space: Space, values: Values, starts: Iterable[Array]) -> Peak | None:
        """The best shares and service level, with the ranges held at these values."""
        free = len(space.box) - len(values)

        def trial(policy: Array) -> Trial:
            return self.trial_at(space, np.array([*policy, *values]))

        try:
            found = Hills(trial, space.box[:free], [at[:free].tolist() for at in starts]).best(1)
        except InfeasibleError:
            return None
        return _peak(space, found._replace(point=np.array([*found.point, *values])))

    def shadow_prices(self, peak: Peak) -> Array:
        return self._hills[peak.space].shadow_prices(peak.point)

    def sharpened(self, peak: Peak) -> Peak:
        if peak.space not in self._hills:  # it is the only point
            return peak
        point = self._hills[peak.space].sharpened(peak.point)
        return peak._replace(point=point, state=peak.space.policy_at(point).priced())

    def forget(self) -> None:
        self._hills.clear()

    def _scan(self, space: Space, starts: list[list[float]]) -> Hills:
        self._hills[space] = Hills(partial(self.trial_at, space), space.box, starts)
        return self._hills[space]

    def _scan_and_climb(self, space: Space) -> Maximum:
        def least_room(point: Array) -> Trial:
            return Trial(min(space.policy_at(point).slacks.values()))

        try:
            return self._scan(space, space.starts).best(climbs=1)
        except InfeasibleError:
            # Where a station is overloaded there is no profit to follow, but there is its load.
            roomiest = Hills(least_room, space.box).best(climbs=1)
            if roomiest.value < -tolerances.FEASIBILITY:
                raise
        return self._scan(space, [roomiest.point.tolist()]).best(climbs=1)

    def _only_point(self, space: Space) -> Maximum:
        point = np.empty(0)
        policy = space.policy_at(point)
        for name, room in self.limits.rooms_of(policy, space.settings).items():
            if room.is_broken:
                raise InfeasibleError(f"{name} is missed by {-room.slack:.4g}")
        return Maximum(point, policy.priced().profit, converged=True)


def _peak(space: Space, found: Maximum) -> Peak:
    return Peak(space, found.point, space.policy_at(found.point).priced(), found.converged)
