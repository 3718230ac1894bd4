"""Plan an experiment's figures, tables and numbers, before anything is solved."""

import itertools
import logging
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from refurbq.errors import InputError, shown
from refurbq.experiments.exhibits.defaults import DEFAULTS, default_figure
from refurbq.experiments.exhibits.house.mathematics import refuse_bad_mathematics
from refurbq.experiments.exhibits.levels import (
    INFEASIBLE,
    NOTHING,
    Axes,
    distinct,
    in_words,
    level_of,
)
from refurbq.experiments.exhibits.look import Look
from refurbq.experiments.exhibits.meaning import (
    Results,
    check_figure,
    check_number,
    check_table,
    refuse_unknown,
    refuse_unquotable,
)
from refurbq.experiments.exhibits.selection import kept
from refurbq.experiments.exhibits.specs import STATISTIC, FigureSpec, TableSpec
from refurbq.experiments.grid.axes import deltas_of, is_a_number, levels_of
from refurbq.experiments.grid.cells import Base, Cell
from refurbq.experiments.grid.draws import DRAW
from refurbq.experiments.grid.outputs import (
    added_outputs,
    check_outputs,
    list_outputs,
    numeric_outputs,
    outputs,
    own_check_outputs,
)
from refurbq.experiments.solving import columns
from refurbq.experiments.solving.used import used_values
from refurbq.files import file_stem
from refurbq.inputs.parsing.keys import suggestion
from refurbq.inputs.scenario.schema import DELTA
from refurbq.modelling.variations.rows import VariationModel

_log = logging.getLogger(__name__)
Spec = TypeVar("Spec", FigureSpec, TableSpec)


class Wanted(NamedTuple):
    """What a config asks of one experiment."""

    figures: Mapping[str, FigureSpec]
    tables: Mapping[str, TableSpec]
    numbers: Mapping[str, TableSpec]
    look: Look
    default_figures: bool


class Exhibits(NamedTuple):
    axes: list[str]
    """Every axis, with δ last if it is one."""
    figures: dict[str, FigureSpec]
    tables: dict[str, TableSpec]
    """Both by the stem of their files."""
    numbers: dict[str, TableSpec]
    """By the name under which a text quotes them."""
    on_request: list[str]
    """The stems of the figures that the build leaves out."""


def exhibits_of(
    name: str,
    wanted: Wanted,
    base: Base,
    cells: Sequence[Cell],
    given_deltas: object,
    source: str,
) -> Exhibits:
    """The experiment's own, and the default figures for which it has none of that name."""
    axes = {axis: distinct((cell.levels[axis] for cell in cells), axis) for axis in cells[0].levels}
    if base.drawn:  # `cells` may hold only the first draws
        axes[DRAW] = distinct(base.drawn.positions, DRAW)
    if given_deltas:
        axes[DELTA] = distinct(deltas_of(given_deltas, source), DELTA)
    typed = _as_typed(cells, given_deltas)
    figures = {
        kind: default_figure(kind, axes, base.scenario, wanted.look, typed) for kind in DEFAULTS
    }
    tables = {}
    numbers = {}
    if specs := [*wanted.figures.values(), *wanted.tables.values(), *wanted.numbers.values()]:
        named = {name for spec in specs for name in spec.named_columns}
        results = _results(axes, base, cells, named)
        speller = _Speller(results, base, cells[0], wanted.look, typed)
        for own, figure in wanted.figures.items():
            place = f"{source}.figures.{own}"
            figures[own] = speller.completed(figure, place)
            check_figure(figures[own], results, place)
        for own, table in wanted.tables.items():
            place = f"{source}.tables.{own}"
            tables[own] = speller.completed(table, place)
            check_table(tables[own], results, place)
        for own, number in wanted.numbers.items():
            place = f"{source}.numbers.{own}"
            refuse_unquotable(f"{name}.{own}", place)
            numbers[own] = speller.completed(number, place)
            check_number(numbers[own], results, place)

    def stem(own: str) -> str:
        return f"{file_stem(name)}_{file_stem(own)}"

    for own in (*wanted.figures, *wanted.tables):
        if stem(own) != f"{name}_{own}":
            _log.warning(
                "%s: the files of %s are called %s; for a plainer name, keep the names of the "
                "experiment and the exhibit to small letters, digits and _",
                *(source, shown(own), stem(own)),
            )

    unasked = [] if wanted.default_figures else figures.keys() - wanted.figures.keys()
    return Exhibits(
        axes=list(axes),
        figures={stem(own): spec for own, spec in figures.items()},
        tables={stem(own): spec for own, spec in tables.items()},
        numbers={f"{name}.{own}": spec for own, spec in numbers.items()},
        on_request=sorted(map(stem, unasked)),
    )


def _as_typed(cells: Sequence[Cell], given_deltas: object) -> dict[str, str]:
    """Labels for the levels that were typed with a unit or a sign, such as 1 day or 5%."""
    levels = [
        (axis, cell.levels[axis], typed) for cell in cells for axis, typed in cell.typed.items()
    ]
    for typed in levels_of(given_deltas, DELTA) if given_deltas else ():
        levels += [(DELTA, deltas_of(typed, DELTA)[0], typed)] if isinstance(typed, str) else []
    labels = {}
    for axis, spelt, typed in levels:
        if isinstance(typed, str) and not is_a_number(typed):
            level = level_of(spelt, axis)
            if isinstance(level, float) and math.isfinite(level):
                labels[f"{axis}={in_words(level)}"] = " ".join(typed.split())
    return labels


def _results(axes: Axes, base: Base, cells: Sequence[Cell], named: set[str]) -> Results:
    """`named` are the columns that the exhibits ask for."""
    stated = columns.inputs(cells, base.model)
    own = cells[0].columns
    grades = max(len(cell.scenario.grades) for cell in cells)
    added = added_outputs(base.model, grades)
    added = {name: kind for name, kind in added.items() if name not in [*stated, *(own or ())]}
    numbers = [name for name, kind in added.items() if kind is float]
    numbers += check_outputs(own) if base.check else []
    if isinstance(base.model, VariationModel):
        unknown = named - {*stated, *outputs(own), *added, *numbers}
        found = _found_by_trials(base.model, cells, unknown, bool(base.check))
        stated |= {name: [value] for name, value in found.items() if name not in (own or ())}
    numeric_inputs = [
        key
        for key, column in stated.items()
        if all(
            isinstance(level_of(each, key), float) for each in set(map(_hashable, column)) - {None}
        )
    ]
    return Results(
        axes=axes,
        columns=[*stated, *outputs(own), *added, *numbers],
        numeric=[*numeric_outputs(own), *numbers, *numeric_inputs],
        lists=[*list_outputs(own), *list_outputs(added)],
    )


def _found_by_trials(
    model: VariationModel, cells: Sequence[Cell], wanted: set[str], is_checked: bool
) -> dict[str, object]:
    """A variation's further columns, each with a value of its kind. Only its code can tell them."""
    found: dict[str, object] = {}
    for cell in cells:
        if wanted <= found.keys():
            break
        found |= used_values(cell.scenario, model.scenarios(cell.scenario, cell.parameters))
        found |= dict.fromkeys(model.own_numbers(cell.scenario, cell.parameters), 0.0)
        if is_checked:
            found |= dict.fromkeys(own_check_outputs(model, cell.scenario, cell.parameters), 0.0)
    return found


def _hashable(value: object) -> object:
    return tuple(map(_hashable, value)) if isinstance(value, list | tuple) else value


@dataclass(frozen=True)
class _Speller:
    """It spells the levels that an exhibit names as the results spell them."""

    results: Results
    base: Base
    cell: Cell
    look: Look
    typed: Mapping[str, str]

    def completed(self, spec: Spec, source: str) -> Spec:
        """With the config's look, and a list of levels for each axis in `where`."""
        axes = self.results.axes
        where = {
            axis: self._levels(axis, given, axes, f"{source}.where")
            for axis, given in spec.where.items()
        }
        spec = spec.model_copy(update={"where": where, "look": spec.look.over(self.look)})
        baselines = {}
        for axis, given in spec.relative_to.items():
            place = f"{source}.relative_to"
            level, *more = self._levels(axis, given, axes, place)
            if more:
                raise InputError(f"{place}: {axis}: must be one level (got {shown(given)})")
            if level_of(level, axis) not in kept(axes, spec)[axis]:
                raise InputError(
                    f"{place}: {axis}: `where` must keep this level too (got {shown(given)})"
                )
            baselines[axis] = level
        labels = self._labels(spec, f"{source}.labels")
        return spec.model_copy(update={"relative_to": baselines, "labels": labels})

    def _levels(self, axis: str, given: object, axes: Axes, source: str) -> list[object]:
        refuse_unknown(axis, axes, "axis", source)
        spelt = self._spelt(axis, given, source)
        for level in distinct(spelt, axis):
            if level not in axes[axis]:
                hint = suggestion(in_words(level), map(in_words, axes[axis]))
                problem = f"is no level of that axis; {hint} (got {shown(given)})"
                raise InputError(f"{source}: {axis}: {problem}")
        return spelt

    def _spelt(self, axis: str, given: object, source: str) -> list[object]:
        if axis == DELTA:
            return list(deltas_of(given, f"{source}: {axis}"))
        levels = levels_of(given, f"{source}: {axis}")
        if axis == DRAW and self.base.drawn:
            return [float(each) if is_a_number(str(each)) else each for each in levels]
        if axis in self.base.cases:
            return list(map(str, levels))
        cells = (self.base.cell(self.cell.levels | {axis: level}, source) for level in levels)
        return [cell.levels[axis] for cell in cells]

    def _labels(self, spec: Spec, source: str) -> dict[str, str]:
        """Each level's words go under AXIS=LEVEL."""
        labels = dict(self.typed)
        for key, words in spec.labels.items():
            refuse_bad_mathematics(words, f"{source}: {key}")
            is_a_column = key in self.results.columns or key in spec.summary_axis
            levels = [] if is_a_column else self._levels_called(key, spec, source)
            if not levels:
                known = [*self.results.columns, *spec.summary_axis, *self._named_levels()]
                refuse_unknown(key, known, "column or level", source)
            labels |= dict.fromkeys(levels or [key], words)
        for axis, own in self.results.axes.items():
            stated = set(map(in_words, own))
            if len({labels.get(f"{axis}={name}", name) for name in stated}) < len(stated):
                raise InputError(f"{source}: two levels of {axis} would have the same name")
        return labels

    def _named_levels(self) -> list[str]:
        every = itertools.chain.from_iterable(self.results.axes.values())
        return [level for level in every if isinstance(level, str)]

    def _levels_called(self, key: str, spec: Spec, source: str) -> list[str]:
        if spec.best and key in (NOTHING, INFEASIBLE):
            return [f"{spec.best}={key}"]
        if key.removeprefix(f"{STATISTIC}=") in spec.summary_axis.get(STATISTIC, ()):
            return [f"{STATISTIC}={key.removeprefix(f'{STATISTIC}=')}"]
        axes = self.results.axes
        axis, _, level = key.partition("=")
        found = []
        for own, text in [(axis, level)] if axis in axes and level else [(a, key) for a in axes]:
            with suppress(InputError):
                (spelt,) = self._levels(own, text, axes, source)
                found.append(f"{own}={in_words(level_of(spelt, own))}")
        return found
