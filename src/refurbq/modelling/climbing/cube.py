"""An objective on a box, in the units that a climb needs."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from refurbq import tolerances
from refurbq.arrays import Array, ratio
from refurbq.engine.search.numerics.optimality import Surroundings
from refurbq.errors import InfeasibleError, InputError, RefurbqError, shown

WALL = 1e3
"""What SLSQP is told where there is no value, so that it steps back. Other losses are about 1."""


class Trial(NamedTuple):
    """What an objective says of one point.

    Attributes
    ----------
    value : float
        The larger, the better.
    slacks : list of float
        The room that each constraint leaves, which is negative if it is broken. Give the same
        number of them at every point.
    """

    value: float
    slacks: Sequence[float] = ()


class Cube:
    """The objective over a cube of side 1, as a loss of about 1, which is what SLSQP needs."""

    def __init__(
        self, objective: Callable[[Array], Trial], box: Sequence[tuple[float, float]]
    ) -> None:
        sides = np.array(box, float).reshape(-1, 2)
        self.low, self.high = sides.T
        if not len(sides) or not np.isfinite(sides).all() or (self.low > self.high).any():
            raise InputError(f"box: needs pairs of finite numbers, the lower first (got {box})")
        self.objective = objective
        self.remembered: dict[tuple[float, ...], Trial | None] = {}
        self.why_no_value = ""
        self.best_value = 0.0
        self.spread = 1.0
        self.slack_sizes = np.empty(0)

    def point_at(self, at: Array) -> Array:
        point = np.clip(self.low + at * (self.high - self.low), self.low, self.high)
        return np.where(at == 1, self.high, point)  # which rounding may just miss

    def position_of(self, point: Sequence[float]) -> Array:
        return np.clip(ratio(np.asarray(point, float) - self.low, self.high - self.low), 0, 1)

    def trial(self, at: Array) -> Trial | None:
        key = tuple(at)
        if key not in self.remembered:
            self.remembered[key] = self._tried(at)
        return self.remembered[key]

    def scale_by(self, positions: list[Array]) -> list[Array]:
        """Measure the loss and the slacks by their sizes here. Returns the usable positions."""
        usable = [at for at in positions if self.trial(at)]
        trials = list(filter(None, map(self.trial, usable)))
        if not trials:
            raise InfeasibleError(f"no feasible point was found; at the last, {self.why_no_value}")
        values = [trial.value for trial in trials]
        self.best_value = max(values)
        self.spread = self.best_value - float(np.median(values)) or abs(self.best_value) or 1.0
        count = len(trials[0].slacks)
        sizes = np.abs([_counted(each.slacks, count) for each in trials]).T
        self.slack_sizes = np.array(
            [np.median(each[each > 0]) if each.any() else 1.0 for each in sizes]
        )
        return usable

    def loss(self, at: Array) -> float:
        trial = self.trial(at)
        return (self.best_value - trial.value) / self.spread if trial else WALL

    def slacks(self, at: Array) -> Array:
        trial = self.trial(at)
        if not trial:
            return np.full(len(self.slack_sizes), -1.0)
        return _counted(trial.slacks, len(self.slack_sizes)) / self.slack_sizes

    def violation(self, at: Array) -> float:
        return float(-self.slacks(at).min(initial=0)) if self.trial(at) else math.inf

    def slopes(self, at: Array, is_rough: bool = False) -> Array:
        """Those of the loss in the first row, and of each slack below it.

        Differences are central, and one-sided beside a wall or a side of the box. Rough ones are
        always one-sided, which takes half the trials.
        """
        columns = []
        for step in tolerances.DIFFERENCE_STEP * np.eye(len(at)):
            ahead = self._beside(at, step)
            behind = at if is_rough and (ahead != at).any() else self._beside(at, -step)
            rise = self._all(ahead) - self._all(behind)
            columns.append(ratio(rise, (ahead - behind).sum()))
        return np.ascontiguousarray(np.transpose(columns))  # SLSQP misreads a strided gradient

    def surroundings(self, at: Array) -> Surroundings:
        """Its constraints are the objective's own, and then the sides of the cube."""
        slopes = self.slopes(at)
        sides = np.eye(len(at))
        return Surroundings(
            point=at,
            loss=self.loss(at),
            gradient=slopes[0],
            slacks=np.concatenate([self.slacks(at), at, 1 - at]),
            slack_gradients=np.vstack([slopes[1:], sides, -sides]),
        )

    def _beside(self, at: Array, step: Array) -> Array:
        moved = np.clip(at + step, 0, 1)
        return moved if self.trial(moved) else at

    def _all(self, at: Array) -> Array:
        return np.append(self.loss(at), self.slacks(at))

    def _tried(self, at: Array) -> Trial | None:
        point = self.point_at(at)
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


def _counted(slacks: Sequence[float], count: int) -> Array:
    if len(slacks) != count:
        raise RefurbqError(
            f"the objective gave {count} slacks at one point, and then {len(slacks)}"
        )
    return np.asarray(slacks, float)
