"""Run a network several times, and take the luck out of what was counted."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from refurbq import tolerances
from refurbq.arrays import Array, Mask
from refurbq.errors import InputError
from refurbq.network.description import Network
from refurbq.network.intervals import BATCHES, half_width, less_luck
from refurbq.network.lengths import paces
from refurbq.network.results import Solution
from refurbq.network.simulator import events, layout
from refurbq.network.simulator.compiling import Loop
from refurbq.network.simulator.controls import controlled_stations, work_to_come
from refurbq.network.simulator.events import Halt
from refurbq.network.simulator.layout import Plan, State, empty_state, plan_of, with_more_room

_WARMUP_BATCHES = 8
_FIRST_ROOM = 1024
_MOST_ROOM = 2**24
# From the second quarter of a run to its last, steady growth multiplies the number inside by 7/3.
_GROWTH = 1.5
_FAR_PAST = 20


class Samples(NamedTuple):
    """Averages over the time after the warm-up, by replication and visit."""

    rate: Array
    waiting: Array
    in_service: Array
    has_waited: Mask
    """Whether any unit did, by replication, batch and visit."""
    warnings: list[str]


def _entry(checksum: int) -> Callable[..., int]:
    def run(
        plan: Plan, state: State, seed: np.uint64, ends: Array, tallies: Array, controls: Array
    ) -> int:
        return events.run(plan, state, seed, ends, tallies, controls) if checksum >= 0 else 0

    return run


_LOOP = Loop(_entry, Path(__file__).parent)


def replicate(
    network: Network, solution: Solution, horizon: float, warmup: float, count: int, seed: int
) -> Samples:
    """`solution` tells which stations need controls, and enters no estimate."""
    batch = (horizon - warmup) / BATCHES
    controlled = controlled_stations(solution, paces(network, solution), batch, warmup)
    plan = plan_of(network, controlled, work_to_come(network, controlled))
    warming = np.linspace(0, warmup, _WARMUP_BATCHES + 1)
    ends = np.append(warming[1:], np.linspace(warmup, horizon, BATCHES + 1)[1:])

    # A network may have many visits, so only one run's tallies are kept at a time.
    columns = 3 * len(plan.visits)
    means: Array = np.empty((count, columns))
    products = np.empty((count, 4 * len(controlled), columns))
    controls = np.zeros((count, len(ends), len(controlled), 4))
    inside = np.empty((count, len(ends)))
    has_waited = np.empty((count, BATCHES, len(plan.visits)), bool)
    keys = np.random.SeedSequence(seed).generate_state(count, np.uint64)
    for run, key in enumerate(keys):
        tallies = np.zeros((len(ends), len(plan.visits), 3))
        _run(plan, key, ends, tallies, controls[run])
        inside[run] = (tallies[..., layout.WAITING] + tallies[..., layout.IN_SERVICE]).sum(axis=1)
        has_waited[run] = tallies[_WARMUP_BATCHES:, :, layout.WAITING] > 0
        rates = tallies[_WARMUP_BATCHES:].reshape(BATCHES, columns) / batch
        means[run] = rates.mean(axis=0)
        own = controls[run, _WARMUP_BATCHES:].reshape(BATCHES, -1)
        products[run] = own.T @ (rates - means[run])

    warnings = _growth(inside, ends, sum(each.jobs for each in solution.stations.values()))
    if not warnings:  # the controls have a mean of zero only in steady state
        luck = _without_rounding(controls[:, _WARMUP_BATCHES:], plan)
        means = less_luck(means, products, luck)
    by_visit = means.reshape(count, -1, 3)
    return Samples(
        rate=by_visit[..., layout.ARRIVALS],
        waiting=by_visit[..., layout.WAITING],
        in_service=by_visit[..., layout.IN_SERVICE],
        has_waited=has_waited,
        warnings=warnings,
    )


def _run(plan: Plan, key: np.uint64, ends: Array, tallies: Array, controls: Array) -> None:
    state = empty_state(plan, _FIRST_ROOM)
    loop = _LOOP.ready(plan, state, key, ends[:0], tallies, controls)
    while (halt := loop(plan, state, key, ends, tallies, controls)) != Halt.DONE:
        if halt == Halt.OUT_OF_ROOM:
            if len(state.seats) >= _MOST_ROOM:
                raise InputError(
                    f"cannot simulate more than {_MOST_ROOM:,} units at once; the network is too "
                    "large, or fills without bound"
                )
            state = with_more_room(state)


def _without_rounding(controls: Array, plan: Plan) -> Array:
    """Where nothing is random, a sum holds only rounding errors, whose mean need not be zero."""
    sizes = plan.work.max(axis=0)[:, None] ** np.array([1, 2, 1, 2])
    is_real = np.abs(controls).max(axis=(0, 1)) > tolerances.NO_LUCK * sizes
    return np.where(is_real, controls, 0.0).reshape(*controls.shape[:2], -1)


def _growth(inside: Array, ends: Array, by_formula: float) -> list[str]:
    """A warning, if the last quarter of the runs held far more units than the second."""
    quarters = np.linspace(0, ends[-1], 5)
    so_far = np.array([np.interp(quarters[1:], ends, each.cumsum()) for each in inside])
    second, _, last = np.diff(so_far).T / quarters[1]
    rise = last - second
    # A few runs give a wide interval, but no chance takes them so far past the formula.
    is_no_chance = rise.mean() > 2 * half_width(rise) or last.mean() > _FAR_PAST * by_formula
    if not (last.mean() > _GROWTH * second.mean() and is_no_chance):
        return []
    return [
        f"the number of units inside keeps growing, from {second.mean():.4g} in the second quarter "
        f"of a run to {last.mean():.4g} in the last, so these are no estimates of a steady state; "
        "either the priorities make the network unstable, or the horizon is far too short"
    ]
