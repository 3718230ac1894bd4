"""Answers that owe nothing to `modelling.maximize`, and cash that owes nothing to the library."""

import itertools
import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from refurbq import InfeasibleError


def best_on_grid(profit, sides):
    """The best point of a grid, and then of the simplex method from there. Returns (point, profit).

    `sides` has each variable's values in rising order. The profit is −∞ where it is infeasible.
    """
    start = max(itertools.product(*sides), key=lambda point: profit(np.array(point)))
    at_start = profit(np.array(start))
    if at_start == -math.inf:
        return np.array(start), at_start
    low = np.array([side[0] for side in sides])
    high = np.array([side[-1] for side in sides])

    def point_at(angles):
        """A simplex that is clipped to a box goes flat, so the box is folded instead."""
        return low + (high - low) * np.sin(angles) ** 2

    angles = np.arcsin(np.sqrt((start - low) / (high - low)))
    simplex = np.vstack([angles, angles + 0.1 * np.eye(len(sides))])
    found = minimize(
        lambda angles: -profit(point_at(angles)) / abs(at_start),
        angles,
        method="Nelder-Mead",
        options={"initial_simplex": simplex, "xatol": 1e-4, "fatol": 1e-12, "maxfev": 600},
    )
    return point_at(found.x), profit(point_at(found.x))


def feasible_profit(state_at, *arguments):
    """The profit of a model's state, or −∞ if it breaks a constraint."""
    try:
        state = state_at(*arguments)
    except InfeasibleError:
        return -math.inf
    return state.profit if min(state.slacks) >= 0 else -math.inf


class Returns(NamedTuple):
    """By grade, and per new product."""

    refurbished: np.ndarray
    dismantled: np.ndarray


def returns_of(shares, first_mix, later_mix):
    """A quarter of all sales come back, and there is no limit on refurbishing."""
    first = 0.25 * np.array(first_mix)
    later_count = 0.25 * (first @ shares) / (1 - 0.25 * (np.array(later_mix) @ shares))
    returned = first + later_count * np.array(later_mix)
    return Returns(returned * shares, returned * (1 - shares))


def cash(orders, returns, sales, repair_costs, dismantle_prices, slope):
    """The profit before holding costs, at the paper's prices. `sales` is before refunds."""
    dismantled = orders * returns.dismantled
    parts = (1 - slope * dismantled.sum()) * (dismantled @ dismantle_prices)
    repairs = orders * returns.refurbished @ (np.array(repair_costs) + 0.01)
    return (
        0.75 * (0.45 * orders + sales) + parts - 0.25 * orders - repairs - 0.02 * dismantled.sum()
    )
