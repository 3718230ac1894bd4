"""Maximize many functions of one variable on [0, 1] at once.

SciPy's elementwise minimizer needs a bracket inside the interval and takes one step a call;
importing it also costs more than solving a whole curve here.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from refurbq.model import Array

Index = NDArray[np.intp]
Objective = Callable[[Array, Index], Array]
"""(points of shape (k, n), which n problems) → values of shape (k, n)."""

_EDGE = 1e-6
_MOST_STEPS = 120


def scan_grid(*inner: float) -> Array:
    """Points to scan. A close neighbour to each end tells whether the maximum is the end itself."""
    return np.array([0, _EDGE, *inner, 1 - _EDGE, 1])


def peaks(values: Array) -> NDArray[np.bool_]:
    """Local maxima along the first axis; of a plateau, its last point."""
    peak = np.ones(values.shape, dtype=bool)
    peak[1:] = values[1:] >= values[:-1]
    peak[:-1] &= values[:-1] > values[1:]
    return peak


def best_of_each(owner: Index, values: Array, tie: float = 0.0) -> Index:
    """For each owner that occurs, in order, the position of its last value within `tie` of best."""
    best = np.full(owner.max(initial=-1) + 1, -np.inf)
    np.maximum.at(best, owner, values)
    winners = np.flatnonzero(values >= best[owner] - tie)
    position = np.full(len(best), -1)
    np.maximum.at(position, owner[winners], winners)
    return position[position >= 0]


def maximize(
    objective: Objective, count: int, grid: Array, tolerance: float
) -> tuple[Array, Array]:
    """The best point and value of each of `count` problems, refining every peak on the grid.

    >>> centre = np.array([0.3, 2.0])
    >>> maximize(lambda x, i: -abs(x - centre[i]), 2, scan_grid(0.5), 1e-9)[0].round(6)
    array([0.3, 1. ])
    """
    scan = objective(np.broadcast_to(grid[:, None], (len(grid), count)), np.arange(count))
    at, problem = np.nonzero(peaks(scan))
    point, value = grid[at], scan[at, problem]
    active = np.flatnonzero((at > 0) & (at < len(grid) - 1))
    around = at[active] + np.arange(-1, 2)[:, None]
    x, f = grid[around], scan[around, problem[active]]
    slow_steps = np.zeros(len(active), dtype=int)
    for _ in range(_MOST_STEPS):
        point[active], value[active] = x[1], f[1]
        unsettled = _may_gain(x, f, tolerance)
        if not unsettled.any():
            break
        active, x, f = active[unsettled], x[:, unsettled], f[:, unsettled]
        slow_steps = slow_steps[unsettled]
        trial = _trial_points(x, f, slow_steps >= 2, tolerance)
        width = x[2] - x[0]
        x, f = _bracket(np.vstack([x, trial]), np.vstack([f, objective(trial, problem[active])]))
        slow_steps = np.where(x[2] - x[0] > width / 2, slow_steps + 1, 0)
    best = best_of_each(problem, value)
    return point[best], value[best]


def _may_gain(x: Array, f: Array, tolerance: float) -> NDArray[np.bool_]:
    """A concave function, kinked or not, stays below the extension of each of its chords."""
    left, right = x[1] - x[0], x[2] - x[1]
    bound = np.maximum((f[1] - f[0]) * right / left, (f[1] - f[2]) * left / right)
    return (bound > tolerance + 1e-15 * np.abs(f[1])) & (np.minimum(left, right) > 1e-15)


def _trial_points(x: Array, f: Array, stalled: NDArray[np.bool_], tolerance: float) -> Array:
    """Three new points in each bracket, none so close to another that rounding decides."""
    left, right = x[1] - x[0], x[2] - x[1]
    rise, fall = (f[1] - f[0]) / left, (f[1] - f[2]) / right
    curvature = (rise + fall) / (left + right)
    step = rise / (2 * curvature) - left / 2  # to the vertex of the parabola
    settled = np.sqrt(tolerance / (4 * curvature))
    spread = np.abs(step) / 2
    around_vertex = np.array([step - spread, step, step + spread])
    # Near the vertex, fence the best point in. Where parabolas fail (at a kink), halve instead.
    reach = np.where(stalled, np.inf, settled)
    far = np.where(right > left, 0.75 * right, -0.75 * left)
    fence = np.array([-np.minimum(reach, left / 2), np.minimum(reach, right / 2), far])
    return x[1] + np.where(np.abs(step) < reach, fence, around_vertex)


def _bracket(x: Array, f: Array) -> tuple[Array, Array]:
    """The best inner point of each column, between its two neighbours."""
    column = np.arange(x.shape[1])
    order = np.argsort(x, axis=0)
    x, f = x[order, column], f[order, column]
    around = np.argmax(f[1:-1], axis=0) + np.arange(3)[:, None]
    return x[around, column], f[around, column]
