"""The policies on either side of an optimum, at which the formula's error is simulated."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from refurbq import tolerances
from refurbq.arrays import Array, Index
from refurbq.errors import InfeasibleError
from refurbq.modelling.variations.search.spaces import Choice, OpenStore, Space, Subproblem
from refurbq.modelling.variations.trials import Policy

# The error is smooth, so wide steps serve.
_SHARE_STEP = 0.15
_LEVEL_STEP = 0.3  # in log(1 − service level)
_RANGE_STEP = 0.15  # as a share of a `Between`
# The open class may hold next to no returns. Its step then goes on until it moves this share.
_LEAST_MOVE = 0.03
_MOST_HALVINGS = 10

Step = Callable[[float], Choice | None]
"""From a signed number of steps to the choice there, or None past a bound."""


def pairs_around(space: Space, point: Array, policy: Policy) -> Iterator[tuple[Policy, ...]]:
    """Two policies for each variable that can move. At a bound, one of them is `policy` itself."""
    centre = space.choice_at(point)
    steps: list[Step] = []
    if isinstance(space, OpenStore):
        steps += [_share_step(space, centre, policy), partial(_level_at, space, centre)]
    steps += [partial(_value_at, space, centre, axis) for axis in range(len(centre.values))]
    for step in steps:
        for halvings in range(_MOST_HALVINGS):
            sides = [_usable(space, step(sign / 2**halvings), policy) for sign in (-1, 1)]
            if any(sides):
                yield tuple(side or policy for side in sides)
                break


def _usable(space: Space, choice: Choice | None, centre: Policy) -> Policy | None:
    """Near a utilization of 1 the error has a pole, so each station keeps half its spare time."""
    if choice is None:
        return None
    try:
        policy = space.policy_of(choice)
        policy.priced()
    except InfeasibleError:
        return None
    for name, utilization in policy.utilizations.items():
        if 1 - utilization < (1 - centre.utilizations.get(name, 0)) / 2:
            return None
    return policy


def _share_step(space: OpenStore, centre: Choice, policy: Policy) -> Step:
    ranks = space.settings.at(centre.values).ranks
    if isinstance(space, Subproblem):
        rank = ranks[space.rule]
    else:  # free shares have no order, so the fullest classes stand first, and then the cheapest
        order = np.lexsort([ranks["grade_type"].ravel(), -centre.shares.ravel()])
        rank = order.argsort().reshape(centre.shares.shape)

    def choice_at(width: float, steps: float) -> Choice | None:
        shares = _moved_along(centre.shares, rank, width * steps)
        return None if shares is None else centre._replace(shares=shares)

    def moves_little(width: float) -> bool:
        sides = [space.policy_of(each) for sign in (-1, 1) if (each := choice_at(width, sign))]
        here = policy.flowing.refurbished_share
        moves = [abs(each.flowing.refurbished_share - here) for each in sides]
        return bool(moves) and max(moves) < _LEAST_MOVE

    width = _SHARE_STEP
    while moves_little(width):
        width *= 2
    return partial(choice_at, width)


def _moved_along(shares: Array, rank: Index, amount: float) -> Array | None:
    """Fill the classes in their order, or empty them from the last. None past either end."""
    moved = shares.copy()
    left = abs(amount)
    for step in np.unique(rank)[:: 1 if amount > 0 else -1]:
        share = shares[rank == step].max()
        change = min(left, 1 - share if amount > 0 else share)
        moved[rank == step] = np.clip(share + math.copysign(change, amount), 0, 1)
        left -= change
    return moved if left == 0 and moved[0].max() > tolerances.SAME_START else None


def _level_at(space: OpenStore, centre: Choice, steps: float) -> Choice | None:
    low, high = space.level_side
    position = math.log1p(-centre.service_level) + steps * _LEVEL_STEP
    return centre._replace(service_level=-math.expm1(position)) if low <= position <= high else None


def _value_at(space: Space, centre: Choice, axis: int, steps: float) -> Choice | None:
    low, high = space.settings.box[axis]
    values = list(centre.values)
    values[axis] += steps * _RANGE_STEP * (high - low)
    return centre._replace(values=tuple(values)) if low <= values[axis] <= high > low else None
