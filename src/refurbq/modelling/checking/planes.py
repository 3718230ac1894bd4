"""The formula's errors in the profit and the limits, as planes around one policy."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from refurbq import tolerances
from refurbq.arrays import Array, Mask, ratio
from refurbq.modelling.checking.neighbours import pairs_around
from refurbq.modelling.checking.simulator import Simulator, samples_of, without_waiting
from refurbq.modelling.variations.room import Limits
from refurbq.modelling.variations.search.climber import Peak
from refurbq.modelling.variations.search.spaces import OpenStore, Space
from refurbq.modelling.variations.state import State
from refurbq.modelling.variations.trials import Policy
from refurbq.network.intervals import half_width


class Planes(NamedTuple):
    """Each array but `centre` has a row for the profit, and then one for each limit."""

    centre: Array
    weights: Array
    heights: Array
    slopes: Array

    def corrected(self, by_formula: Sequence[float], position: Array) -> Array:
        errors = self.heights + self.slopes @ (position - self.centre)
        return self.weights * by_formula + errors


def position_of(space: Space, state: State) -> Array:
    """It has the share of all returns, which carries over from one step of a rule to the next."""
    settings = space.settings
    widths = [(high - low) or 1.0 for low, high in settings.box]
    values = np.divide([float(state.chosen[name]) for name in settings.decisions.ranges], widths)
    if not isinstance(space, OpenStore):
        return values
    return np.array([state.refurbished_share, math.log1p(-state.service_level), *values])


class Errors:
    """As simulated at a peak, whose `states` are given, and on either side of it."""

    def __init__(
        self, simulator: Simulator, limits: Limits, peak: Peak, states: list[State]
    ) -> None:
        policy = peak.policy

        def numbers(state: State) -> Array:
            return np.array([state.profit, *limits.of(state).values()])

        by_formula = numbers(peak.state)
        simulated = samples_of(list(map(numbers, states)))
        self._weights = _weights(by_formula, simulated, numbers(without_waiting(policy)))
        rooms = limits.own_rooms(policy, peak.space.settings).values()
        rounding = [tolerances.SAME_RESULT * (room.size + abs(room.slack)) for room in rooms]
        self.is_in_error: Mask = np.zeros(len(rooms), bool)
        """For each limit. One that reads no queue differs from its formula by rounding alone."""

        def errors_of(other: Policy) -> Array:
            own = states if other is policy else simulator.states(other)
            samples = samples_of(list(map(numbers, own)))
            formula = numbers(other.priced())[:, None]
            self.is_in_error |= np.abs(samples - formula)[1:].max(axis=1, initial=0) > rounding
            return samples - self._weights[:, None] * formula

        self._centre = position_of(peak.space, peak.state)
        runs = []
        measured = [errors_of(policy)]
        for pair in pairs_around(peak.space, peak.point, policy):
            start, end = (position_of(peak.space, each.flowing) for each in pair)
            runs.append(end - start)
            measured.append(errors_of(pair[1]) - errors_of(pair[0]))
        self._runs = np.reshape(runs, (len(runs), len(self._centre)))
        # By profit or limit, then by the error at the peak or its rise, and then by replication.
        self._samples = np.stack(measured, axis=1)
        self._samples[1:][~self.is_in_error] = 0
        self._weights[1:][~self.is_in_error] = 1

    @property
    def planes(self) -> Planes:
        return self._through(self._samples.mean(axis=-1))

    def doubtful_planes(self) -> list[tuple[Planes, Planes]]:
        """Those at both ends of the interval, along each principal axis of the noise.

        Along these axes the noise is independent, so its effects add in squares.
        """
        mean = self._samples.mean(axis=-1)
        noise = self._samples - mean[..., None]
        noise[0, 0] = 0  # the profit's own level moves no optimum
        sizes = np.linalg.norm(noise, axis=(1, 2), keepdims=True)
        alike = (noise / np.where(sizes > 0, sizes, 1)).reshape(-1, noise.shape[-1])
        _, strengths, axes = np.linalg.svd(alike, full_matrices=False)
        ends = []
        for axis in axes[strengths > tolerances.SAME_RESULT]:
            shift = noise @ axis * half_width(axis)
            ends.append((self._through(mean - shift), self._through(mean + shift)))
        return ends

    def _through(self, errors: Array) -> Planes:
        slopes = np.linalg.lstsq(self._runs, errors[:, 1:].T)[0].T
        return Planes(self._centre, self._weights, errors[:, 0], slopes)


def _weights(by_formula: Array, simulated: Array, without_waits: Array) -> Array:
    """The share of the formula's effect of waiting on each limit that simulation confirms.

    A plane cannot undo the formula's curvature. So where the formula imagines a wait, its limit
    would let the optimum move only a little in each round, and that would pass for agreement.
    """
    found = ratio(simulated.mean(axis=1) - without_waits, by_formula - without_waits, if_zero=1)
    return np.append(1, np.clip(found[1:], 0, 1))
