"""The rows of results that a figure or a table shows."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from refurbq.experiments.exhibits.labels import Labels
from refurbq.experiments.exhibits.levels import Axes, Level, distinct, in_words, level_of
from refurbq.experiments.exhibits.planning import kept
from refurbq.experiments.exhibits.specs import FigureSpec, TableSpec


@dataclass(frozen=True)
class Selection:
    rows: pd.DataFrame
    """The column of each axis holds its levels."""
    axes: Axes
    label: Labels
    narrowed: list[str]
    """The axes of which `where` keeps only some levels."""

    def at(self, levels: Mapping[str, Level]) -> pd.DataFrame:
        rows = self.rows
        for axis, level in levels.items():
            rows = rows[rows[axis] == level]
        return rows

    def held(self, shown: Collection[str]) -> str:
        """A sentence on the axes that are held at one level, or nothing if there are none."""
        held = [axis for axis in self.narrowed if axis not in shown and len(self.axes[axis]) == 1]
        levels = [f"{self.label(axis)} = {in_words(self.axes[axis][0])}" for axis in held]
        return f"Held fixed: {'; '.join(levels)}." if held else ""


def select(table: pd.DataFrame, axes: Sequence[str], spec: FigureSpec | TableSpec) -> Selection:
    rows = table.assign(**{axis: table[axis].map(level_of) for axis in axes})
    if axes and rows.duplicated(list(axes)).any():
        raise ValueError(f"the axes {axes} do not tell the rows apart, and we average nothing")
    levels = kept({axis: distinct(rows[axis]) for axis in axes}, spec.where)
    for axis in spec.where:
        rows = rows[rows[axis].isin(levels[axis])]
    return Selection(rows, levels, Labels(table, spec.labels), list(spec.where))
