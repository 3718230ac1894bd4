"""Maximize a sum of products of linear terms, under linear constraints.

That is a quadratic program, but need not be a concave one. Each step goes to the top of a concave
quadratic that touches it from below. So a step gains nothing only where the first-order conditions
hold. The matrices are sparse, so the time of a step grows in step with the number of variables.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import clarabel
import numpy as np
import scipy  # it loads each of its parts on first use
from numpy.typing import NDArray

from refurbq import RefurbqError

Array = NDArray[np.floating]

_MOST_STEPS = 200
# These are shares of the largest flow, or of the most profit that such a flow can move.
_SOLVER_TOLERANCE = 1e-12
_NO_MORE_GAIN = 1e-10
_ROUNDING = 1e-8


class Ledger(NamedTuple):
    """All that a plan trades, as units and a margin on each. Both are linear in the plan."""

    units: Array
    margins: Array
    slacks: Array
    """The flows that must not be negative."""

    @property
    def profit(self) -> float:
        return float(self.units @ self.margins)


def maximize(ledger_at: Callable[[Array], Ledger], highest: Array) -> tuple[Array, bool]:
    """The best point with no negative slack, and whether three starts all settled on its profit.

    `highest` is about the most that each variable can be.
    """
    unit = highest.max()
    origin = ledger_at(np.zeros_like(highest))
    units, margins, slacks = _slopes(ledger_at, origin, unit, len(highest))
    first_slope = units.T @ origin.margins + margins.T @ origin.units
    stake = np.abs(first_slope).max() or 1.0

    # u m = (s u + m / s)² / 4 − (s u − m / s)² / 4. The first part is convex, and is replaced by
    # its tangent. With u and m brought to one size by s, little of it is left.
    unit_sizes = scipy.sparse.linalg.norm(units, axis=1)
    margin_sizes = scipy.sparse.linalg.norm(margins, axis=1)
    is_product = np.flatnonzero(unit_sizes * margin_sizes)
    balance = np.sqrt(margin_sizes[is_product] / unit_sizes[is_product])
    balanced_units = scipy.sparse.diags_array(balance) @ units[is_product]
    balanced_margins = scipy.sparse.diags_array(1 / balance) @ margins[is_product]
    convex = _curvature(balanced_units + balanced_margins) / stake
    concave = _curvature(balanced_units - balanced_margins) / stake

    def climb(point: Array) -> tuple[Array, bool]:
        for _ in range(_MOST_STEPS):
            slope = first_slope / stake + convex @ point
            top = _top_of(concave, slope, slacks / unit, origin.slacks / unit)
            step = top - point
            point = top
            if step @ (convex @ step) <= _NO_MORE_GAIN:  # the tangent is where it was
                return point, True
        return point, False

    scattered = np.random.default_rng(seed=0).random(len(highest))
    climbs = [climb(share * highest / unit) for share in (0, 1, scattered)]
    points = [unit * np.where(point > _ROUNDING, point, 0) for point, _ in climbs]
    ledgers = [ledger_at(point) for point in points]
    if not all(each.slacks.min() >= -_ROUNDING * unit * len(highest) for each in ledgers):
        raise RefurbqError("rounding led the search to a plan that breaks a constraint")
    profits = [each.profit for each in ledgers]
    agree = np.ptp(profits) <= _ROUNDING * stake * len(highest)
    return points[np.argmax(profits)], bool(agree and all(settled for _, settled in climbs))


def _slopes(
    ledger_at: Callable[[Array], Ledger], origin: Ledger, unit: float, count: int
) -> list[scipy.sparse.csr_array]:
    """Those of the units, the margins and the slacks. One move along each axis gives them."""
    at_origin = np.concatenate(origin)
    rows = []
    changes = []
    for axis in range(count):
        moved = np.zeros(count)
        moved[axis] = unit
        change = np.concatenate(ledger_at(moved)) - at_origin
        rows.append(np.flatnonzero(change))
        changes.append(change[rows[-1]])
    columns = np.repeat(np.arange(count), list(map(len, rows)))
    entries = (np.concatenate(changes), (np.concatenate(rows), columns))
    slopes = scipy.sparse.csr_array(entries, shape=(len(at_origin), count))
    entry_count = len(origin.units)
    return [slopes[:entry_count], slopes[entry_count : 2 * entry_count], slopes[2 * entry_count :]]


def _curvature(forms: scipy.sparse.csr_array) -> scipy.sparse.csr_array:
    """The Hessian of Σ (form · x)² / 4."""
    return forms.T @ forms / 2


def _top_of(
    curvature: scipy.sparse.csr_array, slope: Array, normals: scipy.sparse.csr_array, room: Array
) -> Array:
    """The x that maximizes slope · x − x · curvature · x / 2, with room + normals · x ≥ 0."""
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = _SOLVER_TOLERANCE
    upper_half = scipy.sparse.csc_matrix(scipy.sparse.triu(curvature))
    cones = [clarabel.NonnegativeConeT(len(room))]
    solver = clarabel.DefaultSolver(
        upper_half, -slope, scipy.sparse.csc_matrix(-normals), room, cones, settings
    )
    solution = solver.solve()
    if solution.status not in (clarabel.SolverStatus.Solved, clarabel.SolverStatus.AlmostSolved):
        raise RefurbqError(f"the search for a plan failed: {solution.status}")
    return np.array(solution.x)
