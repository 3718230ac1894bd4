"""Scan a box, and climb from any point in it with SciPy's SLSQP."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy  # it loads each of its parts on first use

from refurbq import tolerances
from refurbq.arrays import Array
from refurbq.engine.search.numerics.optimality import is_peak
from refurbq.errors import InfeasibleError
from refurbq.modelling.climbing.cube import WALL, Cube, Trial

_SCAN_POINTS_PER_SIDE = 12
_FINER_SCAN = 8  # times as many points
_MOST_STEPS = 100
# A peak is sharpened in few steps, since rounding may keep a climb from ever being that accurate.
_SHARPENING_STEPS = 8
_RESTARTS = 2
# Rough slopes will do while each step of a climb gains this share of a typical difference.
_LONG_STRIDE = 1e-4
# A climb can mend this much of a constraint's typical size on its way.
_NEARLY_FEASIBLE = 1e-4
# A climb that comes this close to a known peak, as a share of each side, would end there.
_SAME_HILL = 0.01


class Maximum(NamedTuple):
    """What `maximize` returns.

    Attributes
    ----------
    point : array
    value : float
    converged : bool
        Whether no small step from the point would gain, judged by the slopes there. It does not
        rule out a higher peak elsewhere.
    """

    point: Array
    value: float
    converged: bool


class _JoinedError(Exception):
    """A climb has come to a peak that an earlier one found."""

    def __init__(self, peak: Array) -> None:
        self.peak = peak


class Hills:
    """An objective on a box. Raises InfeasibleError if it has no value at any point scanned."""

    def __init__(
        self,
        objective: Callable[[Array], Trial],
        box: Sequence[tuple[float, float]],
        starts: Sequence[Sequence[float]] = (),
    ) -> None:
        cube = self._cube = Cube(objective, box)
        given = list(map(cube.position_of, starts))
        self._usable = cube.scale_by([*_scan(cube), *given])
        self._given = [at for at in given if cube.trial(at)]
        self._peaks: list[Array] = []

    def best(self, climbs: int) -> Maximum:
        """From the starts, and from so many of the best points of the scan."""
        cube = self._cube
        best_first = sorted(self._usable, key=lambda at: (cube.violation(at), cube.loss(at)))
        distinct = dict.fromkeys(tuple(start) for start in self._given + best_first[:climbs])
        ends = [self._climb(np.array(start)) for start in distinct]
        return self._best_of(ends + self._usable)

    def above(self, start: Array) -> Maximum:
        """The peak that a climb from this point reaches."""
        at = self._cube.position_of(start.tolist())
        return self._best_of([self._climb(at), at] if self._cube.trial(at) else [])

    def sharpened(self, peak: Array) -> Array:
        """Profit is flat at a peak, so its place has only half the digits of its height."""
        cube = self._cube
        at = cube.position_of(peak.tolist())
        sharp = _on_near_sides(_slsqp(cube, at, tolerances.SHARP_PEAK, _SHARPENING_STEPS))
        is_as_good = cube.loss(sharp) <= cube.loss(at) + tolerances.PROFIT
        is_allowed = cube.violation(sharp) <= max(cube.violation(at), tolerances.PROFIT)
        return cube.point_at(sharp) if is_as_good and is_allowed else peak

    def shadow_prices(self, peak: Array) -> Array:
        """What a unit more of each slack would add to the value, by the first-order conditions."""
        cube = self._cube
        here = cube.surroundings(cube.position_of(peak.tolist()))
        binds = here.slacks <= tolerances.FEASIBILITY
        multipliers = np.zeros(len(binds))
        if binds.any():
            normals = here.slack_gradients[binds].T
            multipliers[binds], _ = scipy.optimize.nnls(normals, here.gradient)
        return multipliers[: len(cube.slack_sizes)] * cube.spread / cube.slack_sizes

    def _best_of(self, positions: list[Array]) -> Maximum:
        cube = self._cube
        feasible = [at for at in positions if cube.violation(at) <= tolerances.FEASIBILITY]
        if not feasible:
            raise InfeasibleError("no feasible point was found: each one breaks a constraint")
        best = min(feasible, key=cube.loss)
        trial = cube.trial(best)
        assert trial is not None
        return Maximum(cube.point_at(best), float(trial.value), _is_peak(cube, best))

    def _climb(self, start: Array) -> Array:
        """SLSQP can stop early with a poor estimate of the curvature, which a fresh start mends."""
        cube = self._cube
        at = _nearly_feasible(cube, start)
        if cube.violation(at) > _NEARLY_FEASIBLE:
            return at
        for _ in range(1 + _RESTARTS):
            try:
                found = _slsqp(cube, at, tolerances.PROFIT, _MOST_STEPS, self._stop_at_a_known_peak)
            except _JoinedError as joined:
                return joined.peak
            if not cube.trial(found):
                break
            at = _on_near_sides(found)
            if _is_peak(cube, at):
                self._peaks.append(at)
                break
        return at

    def _stop_at_a_known_peak(self, at: Array) -> None:
        for peak in self._peaks:
            is_near = np.abs(at - peak).max() < _SAME_HILL
            if is_near and self._cube.loss(at) >= self._cube.loss(peak):
                raise _JoinedError(peak)


@cache
def spread_out(count: int, sides: int) -> Array:
    """Halton's positions in a cube. The last coordinates are the same for any number of sides.

    Those are a variation's ranges, whose scenarios are slow to make and can then be shared.
    """
    return scipy.stats.qmc.Halton(sides, seed=0).random(count)[:, ::-1]


def _scan(cube: Cube) -> Array:
    """Evenly spread positions. If none has a value, it looks closer, and in the corners too.

    A busy station is often stable only in a corner, such as where every share is small.
    """
    count = _SCAN_POINTS_PER_SIDE * len(cube.low)
    coarse = spread_out(count, len(cube.low))
    if any(map(cube.trial, coarse)):
        return coarse
    fine = spread_out((1 + _FINER_SCAN) * count, len(cube.low))[count:]
    corners = np.unique(fine.round(), axis=0)
    return np.vstack([fine, corners])


def _slsqp(
    cube: Cube,
    start: Array,
    accuracy: float,
    most_steps: int,
    at_each_step: Callable[[Array], None] = lambda at: None,
) -> Array:
    last_loss = cube.loss(start)
    is_striding = False

    def stepped(at: Array) -> None:
        nonlocal last_loss, is_striding
        is_striding = abs(last_loss - cube.loss(at)) > _LONG_STRIDE
        last_loss = cube.loss(at)
        at_each_step(at)

    def slopes(at: Array) -> Array:
        return cube.slopes(at, is_rough=is_striding)

    inside = {"type": "ineq", "fun": cube.slacks, "jac": lambda at: slopes(at)[1:]}
    return scipy.optimize.minimize(
        cube.loss,
        start,
        jac=lambda at: slopes(at)[0],
        method="SLSQP",
        bounds=[(0, 1)] * len(start),
        constraints=[inside] if len(cube.slack_sizes) else [],
        options={"ftol": accuracy, "maxiter": most_steps},
        callback=stepped,
    ).x


def _nearly_feasible(cube: Cube, start: Array) -> Array:
    """The point that breaks the constraints least. Where none meets them, a climb would thrash."""

    def shortfall(at: Array) -> float:
        return float(np.square(np.minimum(cube.slacks(at), 0)).sum()) if cube.trial(at) else wall

    def slope(at: Array) -> Array:
        return 2 * np.minimum(cube.slacks(at), 0) @ cube.slopes(at, is_rough=True)[1:]

    if cube.violation(start) <= _NEARLY_FEASIBLE:
        return start
    wall = WALL * (1 + cube.violation(start) ** 2)
    options = {"ftol": _NEARLY_FEASIBLE**2 / 100, "maxiter": _MOST_STEPS}
    bounds = [(0, 1)] * len(start)
    return scipy.optimize.minimize(
        shortfall, start, jac=slope, method="SLSQP", bounds=bounds, options=options
    ).x


def _on_near_sides(at: Array) -> Array:
    """A share that rounding left beside 0 or 1 is reported as such."""
    return np.where(np.abs(at - at.round()) < tolerances.WHOLE_NUMBER, at.round(), at)


def _is_peak(cube: Cube, at: Array) -> bool:
    here = cube.surroundings(at)

    def loss_at(other: Array) -> float:
        if not cube.trial(other):
            return math.inf
        # A straight way leaves a curved constraint, and what it gains there does not count.
        is_allowed = cube.violation(other) <= cube.violation(at) + tolerances.LEFT_TO_GAIN / 10
        return cube.loss(other) if is_allowed else here.loss

    def losses_at(points: Array) -> Array:
        """They lie ever further away. Past the first that is clearly worse is another hill."""
        losses = np.full(points.shape[1], math.inf)
        for step, point in enumerate(points.T):
            losses[step] = loss_at(point)
            if here.loss + tolerances.LEFT_TO_GAIN < losses[step] < math.inf:
                break
        return losses

    return is_peak(here, losses_at, tolerances.LEFT_TO_GAIN)
