"""The stretch of a supply curve on which just the first group is refurbished."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import pandas as pd

from refurbq.arrays import Array, Mask
from refurbq.engine.formulas.batch import stack
from refurbq.engine.formulas.steady_state import SteadyState
from refurbq.engine.outcomes.operation import state_of
from refurbq.engine.search.best import best_policies
from refurbq.engine.search.policies import priced
from refurbq.experiments.results.reading import scenario_of
from refurbq.inputs.scenario.schema import RULE, Scenario
from refurbq.studies.replication.published import Plateau

_SCAN = np.linspace(0.01, 0.99, 99)
_FINE_SCAN = np.linspace(0.01, 0.99, 393)


def plateau(scenario: Scenario) -> Plateau | None:
    """Its two ends, solved to 1e-6 in δ; None if the scenario's rule has no such stretch."""

    def solved(deltas: Array) -> tuple[Mask, SteadyState]:
        batch = stack([scenario], deltas=deltas.ravel())
        best = best_policies(batch)
        groups = best.shares.swapaxes(0, 1) if scenario.policy.priority == "grade" else best.shares
        flat = (groups[0] == 1).all(axis=0) & (groups[1:] == 0).all(axis=(0, 1)) & (len(groups) > 1)
        with np.errstate(all="ignore"):  # at a δ with no feasible policy
            return flat.reshape(deltas.shape), state_of(batch, best).steady

    found = _SCAN[solved(_SCAN)[0]]
    if not len(found):
        return None
    inside, reach = found[[0, -1]], np.array([-0.0099, 0.0099])
    for _ in range(3):
        deltas = inside + reach * np.linspace(0, 1, 25)[:, None]
        inside, reach = (
            deltas[solved(deltas)[0].cumprod(axis=0).sum(axis=0) - 1, [0, 1]],
            reach / 24,
        )
    ends = solved(inside)[1]
    return Plateau(price=np.asarray(ends.price).tolist(), supply=ends.queues.store.rate.tolist())


def supply_at_prices(scenario: Scenario, prices: Sequence[float]) -> Array:
    """λ_4 when just the first grade is refurbished, at the δ that makes each price the best one.

    That policy need not be the best there, so this has an answer at any slope k. It is NaN at a
    price that no δ calls for.
    """
    batch = stack([scenario], deltas=_FINE_SCAN)
    first_grade = np.arange(len(scenario.grades))[:, None] == 0
    best = priced(batch, batch.for_each_class(first_grade.astype(float)))
    feasible = np.flatnonzero(best.profit > -np.inf)
    if len(feasible) == 0:
        return np.full(len(prices), np.nan)
    state = state_of(batch.take(feasible), best.take(feasible)).steady
    return np.interp(prices, state.price, state.supply, left=np.nan, right=np.nan)


def plateau_of(priority: pd.DataFrame, rule: str = "grade") -> Plateau | None:
    """The stretch of the scenario behind a table of optima."""
    return _remembered(scenario_of(priority[priority[RULE] == rule].iloc[0]))


_remembered = cache(plateau)
