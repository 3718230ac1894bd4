"""Read the ranges of `draws`, and refuse those that could give no valid instance."""

import itertools
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from refurbq.errors import InputError, shown
from refurbq.experiments.grid.cells import Base, levels_by_axis, refuse_too_many
from refurbq.experiments.grid.draws import DRAW, PARAMETER, Drawn, DrawnRange, Draws
from refurbq.inputs.parsing.fields import fraction
from refurbq.inputs.parsing.keys import lookup
from refurbq.inputs.parsing.units import reading_in
from refurbq.inputs.parsing.validation import validated
from refurbq.inputs.scenario.ranges import Span, positions, stated_values, supposing


def with_draws(
    base: Base, axes: Mapping[str, Any], draws: Draws | None, source: str
) -> tuple[Base, dict[str, Any]]:
    """`draw` is the first axis, so that the others may refine what it sets."""
    if draws is None:
        return base, dict(axes)
    if DRAW in axes:
        raise InputError(f"{source}: an axis is called {DRAW} already; rename it")
    levels = levels_by_axis(base, axes, source)
    refuse_too_many([range(draws.count), *levels.values()], 1, source)
    _refuse_overwritten(base, levels, draws, source)

    place = f"{source}.ranges"
    first = base.changes({axis: own[0] for axis, own in levels.items()}, source)
    reader = _Reader(base, draws, first, place)
    ends = {key: reader.ends(key, given) for key, given in draws.ranges.items()}
    spans = {
        key: validated(Span, {"low": low, "high": high, "times": given.times}, f"{place}: {key}")
        for (key, given), (low, high) in zip(draws.ranges.items(), ends.values(), strict=True)
    }
    stated = {key: reader.stated(key) for key in spans if spans[key].times}
    drawn = Drawn(
        spans=spans,
        whole=[key for key in spans if isinstance(stated.get(key, ends[key][0]), int)],
        stated={key: value for key, value in stated.items() if key.startswith(PARAMETER)},
        positions=dict(enumerate(positions(len(spans), draws.count, draws.seed).tolist())),
    )
    for key in stated:
        reader.refuse_invalid_factors(drawn, key)
    return replace(base, drawn=drawn), {DRAW: range(draws.count), **axes}


def _refuse_overwritten(
    base: Base, levels: Mapping[str, list[Any]], draws: Draws, source: str
) -> None:
    as_a_case = {"ranges": {"drawn": dict.fromkeys(draws.ranges, 0)}}
    checking = replace(base, cases={**base.cases, **as_a_case})
    for combination in itertools.product(*levels.values()):
        checking.changes({"ranges": "drawn"} | dict(zip(levels, combination, strict=True)), source)


class _Reader:
    """It reads an end as its key would. `changes` are those of the first cell."""

    def __init__(self, base: Base, draws: Draws, changes: Mapping[str, Any], source: str) -> None:
        self.base = base
        self.draws = draws
        self.source = source
        self.of_axes = {key: each for key, each in changes.items() if key.startswith(PARAMETER)}

    def ends(self, key: str, given: DrawnRange) -> tuple[object, object]:
        if self.base.model and self.base.model.ignores(key):
            name = self.base.model.name
            raise InputError(f"{self.source}: {key}: cannot vary, as the model {name} ignores it")
        if given.times:
            return given.low, given.high
        return self._number(key, given.low), self._number(key, given.high)

    def stated(self, key: str) -> float:
        try:
            if key.startswith(PARAMETER):
                return self._checked(key, self._parameter(key, {}))
            return self._checked(key, stated_values(self.base.scenario, key)[0])
        except (KeyError, TypeError, ValueError):
            raise InputError(f"{self.source}: {key}: names no number to multiply") from None

    def refuse_invalid_factors(self, drawn: Drawn, key: str) -> None:
        alone = drawn._replace(spans={key: drawn.spans[key]}, positions={0: [0], 1: [1]})
        for end in alone.positions:
            alone.scenario(self.base.scenario, end, self.source)
            if key.startswith(PARAMETER):
                self._parameter(key, alone.parameters(end))

    def _number(self, key: str, end: object) -> float:
        if key.startswith(PARAMETER):
            return self._checked(key, self._parameter(key, {key: end}), end)
        scenario = self.base.scenario
        world = supposing(scenario, {key: scenario.respelt(key, end)}, self.source).world
        if key.endswith(".share") or ".share." in key:  # the other grades make room for it
            return fraction(end)
        return self._checked(key, stated_values(world, key)[0], end)

    def _parameter(self, key: str, changes: Mapping[str, object]) -> object:
        """Another range may be all that gives a parameter, and either of its ends will do."""
        ranges = self.draws.ranges.items()
        others = {name: each for name, each in ranges if name.startswith(PARAMETER)}
        errors = []
        for end in ("low", "high"):
            given = {name: getattr(each, end) for name, each in others.items() if not each.times}
            try:
                with reading_in(self.base.scenario.units):
                    found = self.base.parameters_with(
                        self.of_axes | given | dict(changes), self.source
                    )
                return lookup(found, key.removeprefix(PARAMETER))
            except InputError as error:
                errors.append(error)
        raise errors[0]

    def _checked(self, key: str, value: object, typed: object = None) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float) or isinstance(typed, list):
            got = shown(value if typed is None else typed)
            raise InputError(f"{self.source}: {key}: only a number can be drawn (got {got})")
        return value
