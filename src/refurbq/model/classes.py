"""A scenario's lists as arrays over the classes (l, r): return count by grade."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from refurbq.model import Array, Values
from refurbq.scenario.schema import Scenario, at_return, class_rows


@dataclass(frozen=True)
class Classes:
    """The classes that may be refurbished. At η = ∞ the last row pools all later returns."""

    pooled_tail: bool
    probability: Array
    """p_cr(l), with one more entry for the return after the last row."""
    grade_share: Array
    """q(l, r)."""
    effects: Array
    """What one refurbished unit of a class adds to each total of a `Mix`."""
    first_return_value: float
    """Starting dismantling revenue per new product when nothing is refurbished."""
    group: NDArray[np.intp] | None
    """Each class's priority group at station 4; None for first come, first served."""
    time: Array

    @property
    def shape(self) -> tuple[int, int]:
        rows, grades = self.grade_share.shape
        return rows, grades


def tabulate(scenario: Scenario, policy_rows: int = 1) -> Classes:
    """The scenario's classes, with a row for each of a policy's `policy_rows`."""
    rows = max(class_rows(scenario), policy_rows)

    def table(key: str) -> Array:
        lists = [getattr(grade, key) for grade in scenario.grades]
        return np.array([[at_return(values, row) for values in lists] for row in range(rows + 1)])

    probability = np.array([at_return(scenario.returns.probability, i) for i in range(rows + 1)])
    share, price = table("share"), table("dismantle_price")
    share /= share.sum(axis=1, keepdims=True)
    mean_price = (share * price).sum(axis=1)
    time, scv = table("refurbish_time")[:-1], table("refurbish_scv")[:-1]
    comes_back = np.broadcast_to(probability[1:, None], time.shape)
    effects = [
        np.ones_like(time),
        comes_back,
        comes_back * mean_price[1:, None] - price[:-1],
        table("refurbish_cost")[:-1],
        time,
        time**2 * (1 + scv),
        time**3 * gamma_third_moment(scv),
    ]
    return Classes(
        pooled_tail=scenario.policy.max_refurbishments == math.inf,
        probability=probability,
        grade_share=share[:-1],
        effects=np.array(effects),
        first_return_value=float(probability[0] * mean_price[0]),
        group=_groups(scenario.policy.priority, time),
        time=time,
    )


def gamma_third_moment(scv: Values) -> Values:
    """E[S³] / E[S]³ of a gamma time."""
    return (1 + scv) * (1 + 2 * scv)


def _groups(rule: str, time: Array) -> NDArray[np.intp] | None:
    if rule == "none":
        return None
    if rule in ("type", "grade"):
        return np.indices(time.shape)[0 if rule == "type" else 1]
    # The order among classes of equal mean time changes no total, so they can share a group.
    return np.unique(time, return_inverse=True)[1].reshape(time.shape)
