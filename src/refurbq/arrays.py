"""Numbers for many scenarios at once. The scenarios lie on an array's last axis."""

import math
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import pairwise
from typing import ClassVar, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating]
Index = NDArray[np.intp]
Mask = NDArray[np.bool_]
Values = Array | float
Number = TypeVar("Number", bound=np.number)

# NumPy accumulates down the first axis slowly once the rows are longer than this.
_LONG_ROW = 100


@dataclass(frozen=True)
class Stacked:
    """A record in which a number, or a last axis of length 1, is common to all scenarios."""

    kept_whole: ClassVar[tuple[str, ...]] = ()
    """The fields that `take` leaves alone."""

    def take(self, index: Index) -> Self:
        """The scenarios at `index`."""
        changes = self._values_at(index)
        return replace(self, **changes) if changes else self

    def _values_at(self, index: Index) -> dict[str, object]:
        """The fields that differ between the scenarios, for those at `index`."""
        taken: dict[str, object] = {}
        for name, value in self._varying.items():
            taken[name] = value.take(index) if isinstance(value, Stacked) else value.take(index, -1)
        return taken

    @cached_property
    def _varying(self) -> "dict[str, Stacked | Array]":
        """Kept, because a search takes from the same record at every step."""
        varying: dict[str, Stacked | Array] = {}
        for field in fields(self):
            name = field.name
            value = getattr(self, name)
            if isinstance(value, float) or name in self.kept_whole:
                continue
            is_per_scenario = isinstance(value, np.ndarray) and value.shape[-1:] not in ((), (1,))
            if is_per_scenario or (isinstance(value, Stacked) and value._varying):
                varying[name] = value
        return varying


def ratio(numerator: Values, denominator: Values, if_zero: Values = 0.0) -> Array:
    """`numerator / denominator`, or `if_zero` where the denominator is 0.

    >>> ratio(np.array([1.0, 1.0]), np.array([4.0, 0.0]), if_zero=np.inf)
    array([0.25,  inf])
    """
    divisor = np.asarray(denominator)
    if divisor.all():
        return numerator / divisor
    is_zero = divisor == 0
    return np.where(is_zero, if_zero, numerator / np.where(is_zero, 1.0, divisor))


def total(values: Array) -> Array:
    """The sum over the first axis, always in order.

    NumPy would sum a lone scenario's terms in pairs, and round it differently than in a batch.
    """
    if values[0].size == 1:
        return values.cumsum(axis=0)[-1]
    return np.add.reduce(np.ascontiguousarray(values))


def total_over_grades(table: Array) -> Array:
    """The sum over the second axis of a table by return count and grade."""
    return total(table.swapaxes(0, 1))


def running(combine: np.ufunc, values: Array) -> Array:
    """The running sums or products down the first axis, as `combine.accumulate` gives them."""
    if values.size < _LONG_ROW * len(values):
        return combine.accumulate(values)
    result = values.copy()
    for before, row in pairwise(result):
        combine(before, row, out=row)
    return result


def with_trial_axes(table: Array, ndim: int) -> Array:
    """`table` with room for trial policies before its last axis, so that it has `ndim` axes.

    >>> with_trial_axes(np.ones((3, 5)), 4).shape
    (3, 1, 1, 5)
    """
    new_axes = (1,) * (ndim - table.ndim)
    return table.reshape(table.shape[:-1] + new_axes + table.shape[-1:])


def once_if_common(values: NDArray[Number]) -> NDArray[Number]:
    """With a last axis of length 1 if all scenarios agree, which is quicker to work with.

    >>> once_if_common(np.array([[1, 1], [2, 2]])).tolist()
    [[1], [2]]
    """
    is_common = (values == values[..., :1]).all()
    return values[..., :1] if is_common else values


def blocks(items: Index, most: int) -> list[Index]:
    """`items` in even blocks of at most `most`."""
    if len(items) == 0:
        return []
    return np.array_split(items, math.ceil(len(items) / most))
