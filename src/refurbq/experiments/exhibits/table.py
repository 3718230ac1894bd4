"""A table with axes down its rows and across its columns."""

import itertools
import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from refurbq import tolerances
from refurbq.arrays import Mask
from refurbq.experiments.exhibits.entries import entry_texts
from refurbq.experiments.exhibits.house.formats import Layout, Texts, in_every_format
from refurbq.experiments.exhibits.house.markup import Bold
from refurbq.experiments.exhibits.labels import split_unit
from refurbq.experiments.exhibits.levels import Level, in_words
from refurbq.experiments.exhibits.selection import Selection, select
from refurbq.experiments.exhibits.specs import STATISTIC, TableSpec
from refurbq.experiments.exhibits.steps import CROSSING, FROM, PERCENTS, TO, Crossing
from refurbq.inputs.parsing.fields import plain


class _Column(NamedTuple):
    value: str
    level: Level | None
    """Its level of the axis across the columns."""
    rows: pd.DataFrame
    """In the table's order."""


def tabulate(table: pd.DataFrame, spec: TableSpec, axes: list[str]) -> Texts:
    """`axes` are the table's columns that tell its rows apart. An infeasible cell has no value."""
    layout, exact = laid_out(select(table, axes, spec), spec)
    return in_every_format(layout, exact, spec.look)


def laid_out(chosen: Selection, spec: TableSpec) -> tuple[Layout, pd.DataFrame]:
    """With the exact values."""
    down = spec.rows or ()
    rows = list(itertools.product(*(chosen.axes[axis] for axis in down)))
    columns = _columns(chosen, spec, rows)
    title = " ".join([*_title(chosen, spec), *chosen.notes([*down, spec.columns, *spec.value])])

    exact = {axis: [_exact(row[i]) for row in rows] for i, axis in enumerate(down)}
    for column in columns:
        exact |= _exact_columns(column, spec)
    stubs = [[chosen.name(*pair) for pair in zip(down, row, strict=True)] for row in rows]
    entries = [_entries(column, columns, chosen, spec) for column in columns]
    body = [[*stub, *row] for stub, row in zip(stubs, zip(*entries, strict=True), strict=True)]
    headings = [_heading(column, chosen, spec) for column in columns]
    spans = _spans(columns, chosen, spec)
    return Layout(title, list(map(chosen.label, down)), headings, spans, body), pd.DataFrame(exact)


def _columns(chosen: Selection, spec: TableSpec, rows: list[tuple[Level, ...]]) -> list[_Column]:
    def in_order(part: pd.DataFrame) -> pd.DataFrame:
        levels = map(tuple, part[list(spec.rows or ())].to_numpy().tolist())
        position = {row: i for i, row in enumerate(levels)}
        return part.iloc[[position[row] for row in rows]]

    if spec.columns is None:
        return [_Column(value, None, in_order(chosen.rows)) for value in spec.value]
    return [
        _Column(value, level, in_order(chosen.at({spec.columns: level})))
        for value, level in itertools.product(spec.value, chosen.axes[spec.columns])
    ]


def _exact_columns(column: _Column, spec: TableSpec) -> dict[str, list[object]]:
    """For the CSV file, in which an interval or a break-even has columns of its own."""
    rows = column.rows
    if spec.break_even:
        parts = {"from": FROM, "to": TO, "crossing": CROSSING}
        names = {f"{spec.break_even} {part}": own for part, own in parts.items()}
    else:
        names = {own: own for own in (column.value, f"{column.value}_ci") if own in rows}
    suffix = "" if column.level is None else f": {spec.columns}={in_words(column.level)}"
    exact = _exact if column.value == spec.best else plain
    return {name + suffix: [exact(each) for each in rows[own]] for name, own in names.items()}


def _entries(
    column: _Column, columns: list[_Column], chosen: Selection, spec: TableSpec
) -> list[str]:
    rows = column.rows
    if spec.break_even:
        bands = rows[[FROM, TO, CROSSING]].itertuples(index=False)
        return [_band(partial(chosen.name, spec.break_even), *each) for each in bands]
    if column.value == spec.best:
        return [chosen.name(column.value, level) for level in rows[column.value]]
    # In print, all the numbers of one value have the same decimals.
    amounts = chosen.rows[~_are_tallies(chosen.rows, spec)]
    alike = amounts[column.value] if spec.look.latex == "booktabs" else None
    texts = entry_texts(rows[column.value], rows.get(f"{column.value}_ci"), spec.digits, alike)
    for at in np.flatnonzero(_are_tallies(rows, spec)):
        texts[at] = _tally(rows[column.value].iloc[at], rows[STATISTIC].iloc[at], spec.digits)
    if not spec.mark or not _is_numbers(column):
        return texts
    rivals = [each for each in columns if each.value == column.value or not spec.columns]
    rivals = [each for each in rivals if _is_numbers(each) and each.value != spec.best]
    sign = -1 if spec.mark == "least" else 1
    most = pd.DataFrame([sign * each.rows[each.value].to_numpy(float) for each in rivals]).max()
    own = sign * rows[column.value].to_numpy(float)
    is_best = (own >= most - tolerances.SAME_RESULT * most.abs()) & ~_are_tallies(rows, spec)
    return [
        Bold(text) if is_marked else text for text, is_marked in zip(texts, is_best, strict=True)
    ]


def _is_numbers(column: _Column) -> bool:
    return bool(column.rows[column.value].dtype.kind in "fi")


def _are_tallies(rows: pd.DataFrame, spec: TableSpec) -> Mask:
    """Whether each row counts other rows, and so is not in its value's unit."""
    if not spec.over:
        return np.zeros(len(rows), bool)
    return rows[STATISTIC].isin(["count", *PERCENTS]).to_numpy(bool)


def _tally(number: float, statistic: str, digits: int) -> str:
    if statistic == "count" or number in (0, 100):
        return f"{number:,.0f}"
    (text,) = entry_texts(pd.Series([number]), None, digits, None)
    return f"{number:g}" if text == "100" else text  # only all may print as all


def _band(name: Callable[[Level], str], low: float, high: float, crossing: Crossing) -> str:
    if math.isnan(low):
        return str(crossing)
    return in_words(low) if low == high else f"{name(low)} to {name(high)}"


def _value_heading(value: str, chosen: Selection, spec: TableSpec) -> str:
    if spec.break_even:
        return f"Break-even: {chosen.label(spec.break_even)}"
    return f"Best: {chosen.label(value)}" if value == spec.best else chosen.heading(value)


def _heading(column: _Column, chosen: Selection, spec: TableSpec) -> str:
    value = _value_heading(column.value, chosen, spec)
    if spec.columns is None or column.level is None:
        return value
    name = chosen.name(spec.columns, column.level)
    return name if len(spec.value) == 1 else f"{value}: {name}"


def _spans(
    columns: list[_Column], chosen: Selection, spec: TableSpec
) -> list[tuple[str, list[str]]]:
    if spec.columns is None:
        return [("", [_heading(column, chosen, spec) for column in columns])]
    names = [chosen.name(spec.columns, level) for level in chosen.axes[spec.columns]]
    if len(spec.value) == 1:
        return [(chosen.label(spec.columns), names)]
    return [(_value_heading(value, chosen, spec), names) for value in spec.value]


def _title(chosen: Selection, spec: TableSpec) -> list[str]:
    """The sentences that say what the headings leave unsaid."""
    title = []
    if spec.columns and len(spec.value) == 1:
        title.append(f"{_value_heading(spec.value[0], chosen, spec)}.")
    if spec.columns:
        title.append(f"Columns: {chosen.label(spec.columns)}.")
    if spec.break_even:
        value, _ = split_unit(chosen.heading(spec.value[0]))
        ways = {Crossing.FALLS, Crossing.RISES} & set(chosen.rows[CROSSING])
        change = ways.pop() if len(ways) == 1 else "changes its sign"
        title.append(f"{value} {change} between the two levels.")
    if any(f"{value}_ci" in chosen.rows for value in spec.value):
        title.append("Intervals are 95%.")
    return title


def _exact(level: Level) -> object:
    """A whole number has no decimals, even in a column with ∞."""
    if isinstance(level, str):
        return level
    return "∞" if level == math.inf else int(level) if level.is_integer() else level
