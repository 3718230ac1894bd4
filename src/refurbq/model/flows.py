"""From shares to flows, per new product sold.

Every flow is proportional to λ_new, so shares fix a `Mix` once and the price only scales it.
"""

from typing import Any, NamedTuple

import numpy as np

from refurbq.model import TINY, Array
from refurbq.model.classes import Classes


class Mix(NamedTuple):
    """Totals per new product sold."""

    refurbished: Array
    """F = λ_4 / λ_new."""
    returned_again: Array
    """Refurbished sales that come back."""
    returned: Array
    """λ_3 / λ_new."""
    dismantle_value: Array
    """Σ dismantle_price · d, at starting prices."""
    refurbish_cost: Array
    work: Array
    """Σ x · E[S] at station 4."""
    scv: Array
    """The scv of station 4's mixture of times."""
    third_moment: Array
    """Its E[S³] / E[S]³, for gamma times in each class."""
    group_share: Array
    """Each priority group's share of the refurbished units, in order of service."""
    work_ahead: Array
    """Share of station 4's work in each priority group and those served before it."""

    def take(self, index: Any) -> "Mix":
        """The mixes at `index` along the last axis."""
        return Mix(*[total.take(index, axis=-1) for total in self])


def class_flows(classes: Classes, shares: Array) -> Array:
    """x(l, r) / λ_new for shares of shape (return counts, grades, *batch)."""
    chosen = _batched(classes.grade_share, shares.ndim) * shares
    probability = _batched(classes.probability, shares.ndim - 1)
    comes_back = chosen.sum(axis=1) * probability[1:]
    back = np.empty_like(comes_back)
    back[0] = probability[0]
    back[1:] = probability[0] * np.cumprod(comes_back[:-1], axis=0)
    if classes.pooled_tail:
        back[-1] /= 1 - comes_back[-1]  # the geometric series over all later returns
    return back[:, None] * chosen


def mix_of(classes: Classes, flows: Array) -> Mix:
    """The totals of `class_flows`, all but the last four linear in them."""
    units, again, value, cost, work, second, third = np.einsum(
        "klr,lr...->k...", classes.effects, flows
    )
    group_share = work_ahead = np.empty((0, *np.shape(units)))
    if classes.group is not None:
        group_units = _by_group(classes.group, flows)
        group_work = _by_group(classes.group, flows * _batched(classes.time, flows.ndim))
        order = np.argsort(group_work / (group_units + TINY), axis=0)  # shortest mean time first
        group_share = np.take_along_axis(group_units, order, 0) / (units + TINY)
        work_ahead = np.take_along_axis(group_work, order, 0).cumsum(axis=0) / (work + TINY)
    return Mix(
        refurbished=units,
        returned_again=again,
        returned=classes.probability[0] + again,
        dismantle_value=classes.first_return_value + value,
        refurbish_cost=cost,
        work=work,
        scv=np.maximum(second * units / (work**2 + TINY) - 1, 0),
        third_moment=third * units**2 / (work**3 + TINY),
        group_share=group_share,
        work_ahead=work_ahead,
    )


def mix_of_shares(classes: Classes, shares: Array) -> Mix:
    return mix_of(classes, class_flows(classes, shares))


def _batched(table: Array, ndim: int) -> Array:
    return table.reshape(table.shape + (1,) * (ndim - table.ndim))


def _by_group(group: Any, values: Array) -> Array:
    order = np.argsort(group, axis=None, kind="stable")
    starts = np.flatnonzero(np.diff(group.ravel()[order], prepend=-1))
    return np.add.reduceat(values.reshape(group.size, *values.shape[2:])[order], starts, axis=0)
