"""The two figures that every experiment gets."""

from collections.abc import Mapping
from contextlib import suppress

from refurbq.experiments.exhibits.levels import Axes, Level, is_numeric, level_of
from refurbq.experiments.exhibits.look import Look
from refurbq.experiments.exhibits.specs import FigureSpec
from refurbq.inputs.parsing.fields import limit_as_data
from refurbq.inputs.parsing.keys import lookup
from refurbq.inputs.scenario.schema import DELTA, Scenario

DEFAULTS = ("supply", "profit")
# The most levels that can be read at a glance in each place, in the order in which they are filled.
_ROOM = {"color": 7, "columns": 4, "rows": 4, "style": 3}


def default_figure(
    y: str, axes: Axes, scenario: Scenario, look: Look, labels: Mapping[str, str]
) -> FigureSpec:
    """δ, or else the longest numeric axis, lies along x. An axis that fits nowhere is held."""
    varying = [axis for axis in axes if len(axes[axis]) > 1]
    longest_first = sorted(varying, key=lambda axis: -len(axes[axis]))
    numeric = [axis for axis in longest_first if is_numeric(axes[axis])]
    x = DELTA if DELTA in varying else next(iter(numeric + longest_first), "cell")

    places: dict[str, str] = {}
    where = {}
    for axis in longest_first:
        if axis == x:
            continue
        free = [place for place in _ROOM if place not in places and len(axes[axis]) <= _ROOM[place]]
        if free:
            places[free[0]] = axis
        else:
            held = _typical(axis, axes, scenario)
            where[axis] = [held if isinstance(held, str) else limit_as_data(held)]
    return FigureSpec.model_validate(
        {"x": x, "y": y, "where": where, "look": look, "labels": labels} | places
    )


def _typical(axis: str, axes: Axes, scenario: Scenario) -> Level:
    """The scenario's own level if the axis has it, and otherwise the middle one."""
    with suppress(KeyError, TypeError, ValueError):  # cases and parameters are not the scenario's
        if (own := level_of(lookup(scenario, axis), axis)) in axes[axis]:
            return own
    return axes[axis][len(axes[axis]) // 2]
