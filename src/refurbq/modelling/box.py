"""Search a box for the best point that meets some constraints."""

import logging
import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from refurbq import tolerances
from refurbq.arrays import Array, ratio
from refurbq.errors import InfeasibleError, InputError, RefurbqError, shown

_log = logging.getLogger(__name__)
_SCAN_POINTS_PER_SIDE = 12
_FINER_SCAN = 8  # times as many points
_MOST_STEPS = 100
_RESTARTS = 2
# What SLSQP is told where there is no value, so that it steps back. Other losses are about 1.
_WALL = 1e3


class Trial(NamedTuple):
    """What an objective says of one point.

    Attributes
    ----------
    value : float
        The larger, the better.
    slacks : list of float
        The room that each constraint leaves, which is negative if it is broken. Give the same
        number of them at every point, and scale each to about 1, as a share is.
    """

    value: float
    slacks: Sequence[float] = ()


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


def maximize(
    objective: Callable[[Array], Trial],
    box: Sequence[tuple[float, float]],
    starts: Sequence[Sequence[float]] = (),
    climbs: int = 3,
) -> Maximum:
    """The best point in a box, for a smooth objective of a few variables.

    It scans the box, and climbs from the best points with SciPy's SLSQP. If the best climb has
    not converged, it says so in the result and in a warning.

    Parameters
    ----------
    objective : function
        From a point to a `Trial`. It may raise `InfeasibleError` where it has no value, as
        `refurbq.network.solve` does at an unstable station.
    box : list of pairs
        The lowest and the highest value of each variable.
    starts : list of points
        More points to climb from, such as the optimum of a simpler model.
    climbs : int
        How many of the best points to climb from. More take longer, and miss fewer peaks.

    Raises
    ------
    InfeasibleError
        If it finds no point that meets the constraints.

    Examples
    --------
    >>> best = maximize(lambda x: Trial(x[0] * x[1], [1 - x[0] - 2 * x[1]]), [(0, 1), (0, 1)])
    >>> best.point.round(4).tolist(), best.converged
    ([0.5, 0.25], True)
    """
    if climbs < 1:
        raise InputError(f"climbs: must be at least 1 (got {climbs})")
    cube = _Cube(objective, box)
    usable = cube.scale_by([*_scan(cube), *map(cube.position_of, starts)])
    best_first = sorted(usable, key=lambda at: (cube.violation(at), cube.loss(at)))
    given = [at for at in map(cube.position_of, starts) if cube.trial(at)]
    peaks = [_climb(cube, start) for start in best_first[:climbs] + given]

    feasible = [at for at in peaks + usable if cube.violation(at) <= tolerances.FEASIBILITY]
    if not feasible:
        raise InfeasibleError("no feasible point was found: each one breaks a constraint")
    best = min(feasible, key=cube.loss)
    converged = _is_stationary(cube, best)
    if not converged:
        _log.warning("a search did not converge, so a better point may exist")
    trial = cube.trial(best)
    assert trial is not None
    return Maximum(cube.point_at(best), float(trial.value), converged)


class _Cube:
    """The objective over a cube of side 1, as a loss of about 1, which is what SLSQP needs."""

    def __init__(
        self, objective: Callable[[Array], Trial], box: Sequence[tuple[float, float]]
    ) -> None:
        sides = np.array(box, float).reshape(-1, 2)
        self.low, self.high = sides.T
        if not len(sides) or not np.isfinite(sides).all() or (self.low > self.high).any():
            raise InputError(f"box: needs pairs of finite numbers, the lower first (got {box})")
        self.objective = objective
        self.remembered = cache(self._tried)
        self.why_no_value = ""
        self.best_value = 0.0
        self.spread = 1.0
        self.constraints = 0

    def point_at(self, at: Array) -> Array:
        return np.clip(self.low + at * (self.high - self.low), self.low, self.high)

    def position_of(self, point: Sequence[float]) -> Array:
        return np.clip(ratio(np.asarray(point, float) - self.low, self.high - self.low), 0, 1)

    def trial(self, at: Array) -> Trial | None:
        return self.remembered(tuple(at))

    def scale_by(self, positions: list[Array]) -> list[Array]:
        """Measure the loss by the spread of these values. Returns the positions that have one."""
        usable = [at for at in positions if self.trial(at)]
        trials = list(filter(None, map(self.trial, usable)))
        if not trials:
            raise InfeasibleError(f"no feasible point was found; at the last, {self.why_no_value}")
        values = [trial.value for trial in trials]
        self.best_value = max(values)
        self.spread = self.best_value - float(np.median(values)) or abs(self.best_value) or 1.0
        self.constraints = len(trials[0].slacks)
        return usable

    def loss(self, at: Array) -> float:
        trial = self.trial(at)
        return (self.best_value - trial.value) / self.spread if trial else _WALL

    def slacks(self, at: Array) -> Array:
        trial = self.trial(at)
        return np.asarray(trial.slacks, float) if trial else np.full(self.constraints, -1.0)

    def violation(self, at: Array) -> float:
        return float(-self.slacks(at).min(initial=0)) if self.trial(at) else math.inf

    def slopes(self, at: Array) -> Array:
        """Those of the loss in the first row, and of each slack below it.

        Differences are central, and one-sided beside a wall or a side of the box.
        """
        columns = []
        for step in tolerances.DIFFERENCE_STEP * np.eye(len(at)):
            beside = [np.clip(at + sign * step, 0, 1) for sign in (1, -1)]
            ahead, behind = (each if self.trial(each) else at for each in beside)
            rise = self._all(ahead) - self._all(behind)
            columns.append(ratio(rise, (ahead - behind).sum()))
        return np.ascontiguousarray(np.transpose(columns))  # SLSQP misreads a strided gradient

    def _all(self, at: Array) -> Array:
        return np.append(self.loss(at), self.slacks(at))

    def _tried(self, at: tuple[float, ...]) -> Trial | None:
        point = self.point_at(np.array(at))
        try:
            trial = self.objective(point)
        except InfeasibleError as error:
            self.why_no_value = str(error)
            return None
        if not isinstance(trial, Trial):
            raise RefurbqError(f"the objective must return a Trial (got {shown(trial)})")
        if not np.isfinite([trial.value, *trial.slacks]).all():
            raise RefurbqError(f"the objective is not finite at {point.tolist()} (got {trial})")
        return trial


def _scan(cube: _Cube) -> Array:
    """Evenly spread positions. If none has a value, it looks closer, and in the corners too.

    A busy station is often stable only in a corner, such as where every share is small.
    """
    from scipy.stats import qmc

    sequence = qmc.Halton(len(cube.low), seed=0)
    coarse = sequence.random(_SCAN_POINTS_PER_SIDE * len(cube.low))
    if any(map(cube.trial, coarse)):
        return coarse
    fine = sequence.random(_FINER_SCAN * len(coarse))
    corners = np.unique(fine.round(), axis=0)
    return np.vstack([fine, corners])


def _climb(cube: _Cube, start: Array) -> Array:
    """SLSQP can stop early with a poor estimate of the curvature, which a fresh start mends."""
    from scipy.optimize import minimize

    inside = {"type": "ineq", "fun": cube.slacks, "jac": lambda at: cube.slopes(at)[1:]}
    at = start
    for _ in range(1 + _RESTARTS):
        found = minimize(
            cube.loss,
            at,
            jac=lambda at: cube.slopes(at)[0],
            method="SLSQP",
            bounds=[(0, 1)] * len(at),
            constraints=[inside] if cube.constraints else [],
            options={"ftol": tolerances.PROFIT, "maxiter": _MOST_STEPS},
        ).x
        if not cube.trial(found):
            break
        at = _on_near_sides(found)
        if _is_stationary(cube, at):
            break
    return at


def _on_near_sides(at: Array) -> Array:
    """A share that rounding left beside 0 or 1 is reported as such."""
    return np.where(np.abs(at - at.round()) < tolerances.WHOLE_NUMBER, at.round(), at)


def _is_stationary(cube: _Cube, at: Array) -> bool:
    """Karush, Kuhn and Tucker's test: the binding constraints must account for the loss's slope."""
    from scipy.optimize import nnls

    slopes = cube.slopes(at)
    sides = np.eye(len(at))
    normals = np.vstack([slopes[1:], sides, -sides])
    room = np.concatenate([cube.slacks(at), at, 1 - at])
    binding = normals[room <= tolerances.FEASIBILITY]
    left_over = nnls(binding.T, slopes[0])[1] if len(binding) else np.linalg.norm(slopes[0])
    return bool(left_over <= tolerances.LEVEL_SLOPE)
