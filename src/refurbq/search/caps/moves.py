"""The sets of caps that the search tries from a given one."""

import itertools
import math
from collections.abc import Iterator

from refurbq.search.caps.probes import Caps

# Caps are enumerated up to this size, as far as that makes no more than so many sets.
_SMALL_CAP = 12
_MOST_SETS = 512
# Past a few dozen units, the strides of the search already cross any dip in profit.
WIDEST_DIP = 40


def neighbours(caps: Caps, stride: int) -> Iterator[Caps]:
    """One cap, or all of them, a stride up or down."""
    for step in (stride, -stride):
        for grade, cap in enumerate(caps):
            yield _with(caps, grade, cap + step)
        yield tuple(cap + step for cap in caps)


def pairs_changed(caps: Caps) -> Iterator[Caps]:
    """Two caps at once, each up or down by one, for grades at most two places apart."""
    for first, second in itertools.combinations(range(len(caps)), 2):
        if second - first > 2:
            continue
        for first_step, second_step in itertools.product((1, -1), repeat=2):
            changed = _with(caps, first, caps[first] + first_step)
            yield _with(changed, second, caps[second] + second_step)


def grades_opened_or_closed(caps: Caps) -> Iterator[Caps]:
    """One cap set to none, half or all of the largest, while the others move a little.

    A grade can lose money at a cap of 1 and pay at 3, so each set of admitted grades may have a
    peak of its own.
    """
    leaps = list(itertools.product((0, 0.5, 1), (-1, 0, 1)))
    leaps.append((0, 2))  # closing a grade frees room, so the others may then grow further
    for grade, (share, shift) in itertools.product(range(len(caps)), leaps):
        shifted = _with(tuple(cap + shift for cap in caps), grade, caps[grade])
        leap = math.ceil(share * max(shifted))
        if abs(leap - caps[grade]) <= WIDEST_DIP:
            yield _with(shifted, grade, leap)


def largest_small_cap(grades: int) -> int:
    """The cap up to which every set is tried.

    >>> [largest_small_cap(grades) for grades in (1, 2, 3, 4, 5)]
    [12, 12, 7, 3, 2]
    """
    return max(cap for cap in range(_SMALL_CAP + 1) if (cap + 1) ** grades <= _MOST_SETS)


def all_small_caps(grades: int) -> Iterator[Caps]:
    return itertools.product(range(largest_small_cap(grades) + 1), repeat=grades)


def _with(caps: Caps, grade: int, cap: int) -> Caps:
    return (*caps[:grade], cap, *caps[grade + 1 :])
