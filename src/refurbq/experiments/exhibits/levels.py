"""An axis's levels in one form, whether they come from a config or from a table's column."""

import math
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from refurbq.experiments.grid.cells import is_unlimited, level_text
from refurbq.inputs.parsing.fields import plain

Level = float | str
Axes = Mapping[str, Sequence[Level]]
"""Each axis with its levels, in order."""
NOT_STATED = "not stated"
NOTHING = "nothing refurbished"
INFEASIBLE = "infeasible"
NO_VALUE = "no value"
"""These three stand for the best level, where none is better than another."""


def level_of(value: object, axis: str = "") -> Level:
    """
    >>> [level_of(each) for each in ([0.5], 2, "inf", [0.2, 0.3], None, True)]
    [0.5, 2.0, 'inf', '[0.2, 0.3]', 'not stated', 'yes']
    >>> level_of("inf", "policy.max_refurbishments")
    inf
    """
    value = value if isinstance(value, str) else plain(value)
    if isinstance(value, list) and len(value) == 1 and not isinstance(value[0], dict):
        return level_of(value[0], axis)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or value != value:
        return NOT_STATED
    if isinstance(value, int | float):
        return float(value)
    if is_unlimited(value, axis):
        return math.inf
    return level_text(value)


def distinct(values: Iterable[object], axis: str) -> list[Level]:
    return list(dict.fromkeys(level_of(value, axis) for value in values))


def in_words(level: Level) -> str:
    """
    >>> [in_words(each) for each in (2.0, math.inf, 0.00005, 12500.5, 2e6, "grade")]
    ['2', '∞', '0.00005', '12,500.5', '2,000,000', 'grade']
    """
    if isinstance(level, str):
        return level
    if level == math.inf:
        return "∞"
    return format(Decimal(f"{level:.10g}"), ",f")


def is_numeric(levels: Sequence[Level]) -> bool:
    """Whether the levels can lie along a scale."""
    return all(isinstance(level, float) and math.isfinite(level) for level in levels)
