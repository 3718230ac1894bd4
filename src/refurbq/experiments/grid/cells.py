"""Cells: every combination of the levels of some axes, validated."""

import itertools
import json
import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sized
from contextlib import suppress
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, NamedTuple

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from refurbq.errors import InputError
from refurbq.experiments.grid.axes import Cases, cases_of, levels_of
from refurbq.experiments.grid.draws import DRAW, PARAMETER, Drawn
from refurbq.experiments.grid.outputs import check_outputs, outputs
from refurbq.experiments.grid.overlaps import erased, overlapping
from refurbq.inputs.parsing import limits
from refurbq.inputs.parsing.fields import limit_as_data
from refurbq.inputs.parsing.keys import lookup
from refurbq.inputs.parsing.units import reading_in
from refurbq.inputs.parsing.validation import overridden, validated
from refurbq.inputs.scenario.schema import DELTA, Scenario
from refurbq.inputs.scenario.varying import vary
from refurbq.modelling.checking.request import Check
from refurbq.modelling.definition import Columns, Model
from refurbq.modelling.parameters import Parameters
from refurbq.modelling.variations.rows import VariationModel

_IN_A_ROW = "the draw is not valid"


class Cell(NamedTuple):
    levels: dict[str, Any]
    """This cell's level on each axis: a case's name, or a value as the scenario spells it."""
    scenario: Scenario
    parameters: Parameters | None
    set_by_cases: dict[str, Any]
    """Its value at each key that its cases set."""
    plain_levels: dict[str, float | str]
    """Its levels as numbers, or as text on an axis that has any other kind."""
    columns: Columns | None = None
    """Those that a model of one's own will give."""
    typed: Mapping[str, Any] = MappingProxyType({})
    """Its levels as they were given."""
    drawn: Mapping[str, float] = MappingProxyType({})
    """Its draw's value or factor in each range."""
    problem: str | None = None
    """Why its draw is not valid, in which case it holds the stated values."""


@dataclass(frozen=True)
class Base:
    """What an experiment's cells start from."""

    scenario: Scenario
    model: Model | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)
    """As given. An axis may supply one that is missing."""
    cases: Mapping[str, Cases] = field(default_factory=dict)
    """By the name of their axis."""
    check: Check | None = None
    with_null: Collection[str] = ()
    """The axes that have null among their levels."""
    drawn: Drawn | None = None

    def changes(self, levels: Mapping[str, Any], source: str) -> dict[str, Any]:
        """The dotted keys that some levels set."""
        changes: dict[str, Any] = {}
        axis_of: dict[str, str] = {}
        for axis, level in levels.items():
            own = self.cases[axis][level] if axis in self.cases else {axis: level}
            if twice := sorted(own.keys() & changes.keys()):
                raise InputError(f"{source}: {axis}: sets {twice[0]}, as another axis does")
            changes |= own
            axis_of |= dict.fromkeys(own, axis)
        if pairs := [(a, b) for a, b in overlapping(tuple(changes)) if axis_of[a] != axis_of[b]]:
            lost = erased(dict(self.scenario) | {"parameters": dict(self.parameters)}, changes)
            for first, later in pairs:
                if first in lost:
                    raise InputError(
                        f"{source}: {axis_of[first]}: its change to {first} would have no effect, "
                        f"as the later axis {axis_of[later]} sets {later}; a later axis may only "
                        "refine an earlier one"
                    )
        return changes

    def cell(self, levels: Mapping[str, Any], source: str) -> Cell:
        """Levels that are lists stay lists. Others are spelt as one value."""
        if self.drawn is None:
            return self._cell(self.scenario, {}, levels, source)
        draw = levels[DRAW]
        others = {axis: level for axis, level in levels.items() if axis != DRAW}
        try:
            scenario = self.drawn.scenario(self.scenario, draw, _IN_A_ROW)
            cell = self._cell(scenario, self.drawn.parameters(draw), others, _IN_A_ROW)
        except InputError as error:
            cell = self._without_its_draw(self.drawn, others, source)._replace(problem=str(error))
        drawn = self.drawn.levels(draw)
        values = {key: drawn[key] for key, span in self.drawn.spans.items() if not span.times}
        return cell._replace(
            levels={DRAW: draw} | cell.levels,
            plain_levels={DRAW: float(draw)} | cell.plain_levels,
            set_by_cases=values | cell.set_by_cases,
            drawn=drawn,
        )

    def _without_its_draw(self, drawn: Drawn, levels: Mapping[str, Any], source: str) -> Cell:
        """It raises InputError if the axes' levels are at fault. A parameter may need its range."""
        ends = drawn._replace(positions={end: [end] * len(drawn.spans) for end in (0, 1)})
        for parameters in ({}, ends.parameters(0)):
            with suppress(InputError):
                return self._cell(self.scenario, parameters, levels, source)
        return self._cell(self.scenario, ends.parameters(1), levels, source)

    def _cell(
        self, start: Scenario, drawn: Mapping[str, Any], levels: Mapping[str, Any], source: str
    ) -> Cell:
        changes = self.changes(levels, source)
        changes = _respelt(changes, self.scenario)
        own = {key: value for key, value in changes.items() if key.startswith(PARAMETER)}
        others = {key: value for key, value in changes.items() if key not in own}
        scenario = vary(start, others, source) if others or start is self.scenario else start
        with reading_in(scenario.units):
            parameters = self.parameters_with({**drawn, **own}, source)
        columns = None
        if self.model:
            self._refuse_ignored(self.model, others, source)
            try:
                self.model.refuse_misfit(scenario, parameters)
                columns = self.model.columns(scenario, parameters)
            except InputError as error:
                raise InputError(f"{source}: {error}") from None

        spelt = {
            key: _level(parameters if key in own else scenario, key, value, source)
            for key, value in changes.items()
        }
        for refined, _ in overlapping(tuple(others)):
            spelt[refined] = self._before_later_axes(refined, others, spelt[refined])
        own_levels = {axis: spelt.get(axis, level) for axis, level in levels.items()}
        return Cell(
            levels=own_levels,
            plain_levels={axis: self._plain(axis, level) for axis, level in own_levels.items()},
            scenario=scenario,
            parameters=parameters,
            set_by_cases={key: value for key, value in spelt.items() if key not in levels},
            columns=columns,
            typed=levels,
        )

    def _before_later_axes(self, key: str, changes: Mapping[str, Any], at_last: object) -> object:
        """The level of a key that a later one refines, as far as a scenario can spell it."""
        so_far = dict(itertools.islice(changes.items(), list(changes).index(key) + 1))
        try:
            return _level(vary(self.scenario, so_far), key, changes[key], "")
        except InputError:  # as when shares add up to 1 only with the later key
            return at_last

    def _plain(self, axis: str, level: object) -> float | str:
        is_number = isinstance(level, int | float) and not isinstance(level, bool)
        if axis in self.with_null or not (is_number or is_unlimited(level, axis)):
            return level_text(level)
        return float(level) if isinstance(level, int | float) else math.inf

    def why_no_curve(self) -> str | None:
        """Why the cells cannot be solved at other values of δ, if they cannot."""
        if self.model and self.model.ignores(DELTA):
            return f"the model {self.model.name} ignores it"
        if self.drawn and DELTA in self.drawn.spans:
            return "it is drawn"
        for axis, cases in self.cases.items():
            if any(DELTA in changes for changes in cases.values()):
                return f"the cases of {axis} set it"
        return None

    def refuse_curve(self, source: str) -> None:
        if reason := self.why_no_curve():
            raise InputError(f"{source}: {DELTA}: cannot have levels of its own, as {reason}")

    def parameters_with(self, changes: Mapping[str, Any], source: str) -> Parameters | None:
        given = overridden({"parameters": dict(self.parameters)}, changes, source)["parameters"]
        if self.model and self.model.parameters:
            return validated(self.model.parameters, given, f"{source}: parameters")
        if given:
            reason = (
                f"the model {self.model.name} has none" if self.model else "they need a `model`"
            )
            raise InputError(f"{source}: parameters: {reason} (got {', '.join(given)})")
        return None

    def _refuse_ignored(self, model: Model, changes: Mapping[str, Any], source: str) -> None:
        for key in filter(model.ignores, changes):
            raise InputError(f"{source}: {key}: cannot vary, as the model {model.name} ignores it")


def base_of(
    scenario: Scenario,
    axes: Mapping[str, Any],
    model: Model | None,
    parameters: Mapping[str, Any],
    source: str,
    check: Check | None = None,
) -> Base:
    found = {axis: cases_of(axis, given, source) for axis, given in axes.items()}
    cases = {
        axis: {name: _respelt(changes, scenario) for name, changes in named.items()}
        for axis, named in found.items()
        if named is not None
    }
    with_null = [
        axis
        for axis, given in axes.items()
        if axis not in cases and None in levels_of(given, f"{source}: {axis}")
    ]
    return Base(scenario, model, parameters, cases, check, with_null)


def levels_by_axis(base: Base, axes: Mapping[str, Any], source: str) -> dict[str, list[Any]]:
    return {
        axis: list(base.cases[axis])
        if axis in base.cases
        else levels_of(given, f"{source}: {axis}")
        for axis, given in axes.items()
    }


def refuse_too_many(levels: Iterable[Sized], points: int, source: str) -> None:
    count = math.prod(map(len, levels))
    if count > limits.CELLS or count * points > limits.OPTIMA:
        raise InputError(
            f"{source}: {count:,} cells × {points:,} δ values is past the limit of "
            f"{limits.CELLS:,} cells and {limits.OPTIMA:,} optima"
        )


def expand(base: Base, axes: Mapping[str, Any], points: int, source: str) -> Iterator[Cell]:
    """Every combination of levels; the last axis runs fastest. `points` counts the δ values."""
    levels = levels_by_axis(base, axes, source)
    refuse_too_many(levels.values(), points, source)
    seen = set()
    first = None
    for combination in itertools.product(*map(_alike, levels.values())):
        cell = base.cell(dict(zip(levels, combination, strict=True)), source)
        if (name := label(cell.levels)) in seen:
            raise InputError(f"{source}: a level is listed twice (got {name})")
        seen.add(name)
        if first is None:
            first = cell
            _refuse_taken_names(base, cell, source)
        elif cell.columns != first.columns:
            raise InputError(f"{source}: {other_columns(first.columns, cell.columns)} in {name}")
        yield cell


def other_columns(first: Columns | None, later: Columns | None) -> str:
    """What to say of a variation whose decisions differ between cells."""
    differing = {name for name, _ in (first or {}).items() ^ (later or {}).items()}
    return (
        "`decisions` must give the same names and types in every cell, but differs in "
        f"{', '.join(sorted(differing))}"
    )


def refuse_check(model: Model | None, check: Check | None, source: str) -> None:
    if check and model and not isinstance(model, VariationModel):
        raise InputError(
            f"{source}: the model {model.name} is a function, and only the library's model or a "
            "variation has a network that can be simulated"
        )


def _refuse_taken_names(base: Base, cell: Cell, source: str) -> None:
    taken = ["cell", "model", *outputs(cell.columns)]
    names = [
        *base.cases,
        *([DRAW] if base.drawn else []),
        *(check_outputs(cell.columns) if base.check else ()),
    ]
    for name in names:
        if name in taken or names.count(name) > 1:
            raise InputError(f"{source}: {name}: is a column of the results; choose another name")


def label(levels: Mapping[str, Any]) -> str:
    """A cell's name.

    >>> label({"policy.priority": "grade", "returns.probability": [0.25, 0.3]})
    'policy.priority=grade, returns.probability=[0.25, 0.3]'
    """
    return ", ".join(f"{key}={level_text(level)}" for key, level in levels.items()) or "base"


def is_unlimited(level: object, axis: str) -> bool:
    """Two keys spell infinity as a word. On any other axis, that word is a name."""
    if axis.endswith(".max_refurbishments"):
        return level == "inf"
    return axis.endswith(".buyers") and level == "unlimited"


def level_text(level: object) -> str:
    if isinstance(level, float):
        return repr(level).removesuffix(".0")
    return level if isinstance(level, str) else json.dumps(level, ensure_ascii=False)


def _respelt(changes: Mapping[str, Any], scenario: Scenario) -> dict[str, Any]:
    """A comma in a value means what it does in the scenario's file."""
    return {key: scenario.respelt(key, value) for key, value in changes.items()}


def _alike(levels: list[Any]) -> list[Any]:
    """A key that takes a list over returns has lists for levels if any level is written as one."""
    if not any(isinstance(level, list) for level in levels):
        return levels
    return [level if level is None or isinstance(level, list) else [level] for level in levels]


def _level(owner: BaseModel | None, key: str, given: object, source: str) -> Any:
    try:
        level = lookup(owner, key.removeprefix(PARAMETER))
        level = limit_as_data(level) if isinstance(level, float) else to_jsonable_python(level)
    except ValueError:
        raise InputError(f"{source}: {key}: pick a renamed grade by its position") from None
    is_one_value = isinstance(level, list) and not isinstance(given, list | tuple)
    return level[0] if is_one_value else level
