"""What every kind of figure shares: text that fits, scales, and the keys of a legend."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from refurbq.arrays import Array
from refurbq.experiments.exhibits.house.lettering import fitted, is_legible
from refurbq.experiments.exhibits.house.mathematics import with_mathematics
from refurbq.experiments.exhibits.house.style import literal
from refurbq.experiments.exhibits.labels import split_unit
from refurbq.experiments.exhibits.levels import NOT_STATED, Level, in_words, is_numeric, level_of
from refurbq.experiments.exhibits.selection import Selection
from refurbq.experiments.exhibits.specs import FigureSpec

Place = dict[str, Level]
"""Levels by their axis, which pick a panel or a line."""
Side = Literal["x", "y"]

LETTERS_PER_INCH = 15
# Levels that span this factor, with the middle one in the lowest part, get a logarithmic scale.
_WIDE_SPAN = 50
_LOWEST_PART = 0.2
_DIGITS_PER_INCH = 13
# Margins and labels take the rest of a panel.
_PLOTTED_PART = 0.75
_TICK_HEIGHT = 0.25  # inches
_UNCUT = 1000  # lines


class Key(NamedTuple):
    """An entry of a legend. One without a sample is a heading."""

    words: str
    sample: Artist | None = None


def text(words: str, inches: float, most_lines: int = 3) -> str:
    def in_lines(plain: str) -> str:
        return literal(fitted(plain, max(round(inches * LETTERS_PER_INCH), 2), most_lines))

    return with_mathematics(words, in_lines, "${}$".format)


def letters_in(words: str) -> int:
    """A formula takes about as much room as three."""
    return len(with_mathematics(words, str, lambda _: "xxx"))


def whole_text(words: str, inches: float) -> str:
    """For a level, which is never cut short."""
    return text(words, inches, _UNCUT)


def with_its_unit(label: str, inches: float) -> str:
    """A long label breaks before its unit, if that is enough."""
    words, unit = split_unit(label)
    if "\n" in text(label, inches) and unit and "\n" not in text(words, inches):
        return f"{text(words, inches)}\n{text(unit, inches)}"
    return text(label, inches)


def name_of(chosen: Selection, axis: str, level: Level) -> str:
    """A name that no installed font can show gets its position, to tell it from others."""
    name = chosen.name(axis, level)
    return name if is_legible(name) else f"{name} no. {chosen.levels(axis).index(level) + 1}"


def places(chosen: Selection, axis: str | None) -> list[Place]:
    return [{axis: level} for level in chosen.levels(axis)] if axis else [{}]


def is_ordered(levels: Sequence[Level]) -> bool:
    """Names have no order, so no line joins them. The limits 1, 2 and ∞ do have one."""
    return not any(isinstance(level, str) for level in levels)


class Scale:
    """Where a column's values lie along one side of a panel."""

    def __init__(self, chosen: Selection, spec: FigureSpec, side: Side, column: str) -> None:
        self.chosen = chosen
        self.side = side
        self.column = column
        self.is_for_print = spec.look.width is not None
        self.ticks = self._named_ticks(is_result=side == "y" and not spec.fill)
        self.levels = np.unique([] if self.ticks else chosen.kept.get(column, []))
        if column == spec.compared_axis and not self.ticks:
            self.levels = np.unique(chosen.axes.get(column, self.levels))
        is_automatic = spec.log is None and (side == "x" or column in chosen.kept)
        self.is_log = _wants_logarithms(self.levels) if is_automatic else side in (spec.log or ())

    def positions(self, rows: pd.DataFrame) -> Array:
        levels = rows[self.column].map(lambda value: level_of(value, self.column))
        if self.ticks:
            return np.array([self.ticks.index(level) for level in levels], float)
        return np.asarray(pd.to_numeric(levels, errors="coerce"), float)

    def apply(self, axes: Axes, inches: float) -> None:
        axis = axes.xaxis if self.side == "x" else axes.yaxis
        if self.ticks:
            self._name_ticks(axes, axis, inches)
            return
        if self.is_log:
            set_scale = axes.set_xscale if self.side == "x" else axes.set_yscale
            set_scale("log", nonpositive="mask")
            if self.is_for_print:
                _plain_logarithmic_ticks(axis)
        elif self.side == "x":
            self._spread_ticks(axes, inches)
        else:  # a power of ten would displace the title
            axes.ticklabel_format(axis="y", scilimits=(-5, 7))
        self._mark_typed_levels(axis, inches)

    def _mark_typed_levels(self, axis: Axis, inches: float) -> None:
        """Levels that have words of their own, such as 1 day, are the ticks, as far as they fit."""
        levels = self.levels.tolist()
        names = [self.chosen.name(self.column, level) for level in levels]
        if len(levels) < 2 or names == list(map(in_words, levels)):
            return
        along = np.log(self.levels) if self.is_log else self.levels
        places = (along - along[0]) / np.ptp(along) * inches * _PLOTTED_PART
        width = (max(map(letters_in, names)) + 2) / _DIGITS_PER_INCH
        room = width if self.side == "x" else _TICK_HEIGHT
        shown = [0]
        for at, place in enumerate(places):
            shown += [at] if place - places[shown[-1]] >= room else []
        axis.set_ticks([levels[at] for at in shown], [whole_text(names[at], 2) for at in shown])
        axis.set_minor_formatter(NullFormatter())

    def _named_ticks(self, is_result: bool) -> list[Level]:
        """The column's levels, unless they lie along a scale."""
        chosen = self.chosen
        if self.column == chosen.spec.best:
            return chosen.levels(self.column)
        if is_result:
            return []
        levels = chosen.levels(self.column)
        levels = [each for each in levels if self.column in chosen.axes or each != NOT_STATED]
        if is_numeric(levels):
            return []
        return sorted(levels) if is_ordered(levels) else levels

    def _name_ticks(self, axes: Axes, axis: Axis, inches: float) -> None:
        room = max(inches / len(self.ticks), 1) if self.side == "x" else 1
        names = [whole_text(name_of(self.chosen, self.column, each), room) for each in self.ticks]
        letters = sum(max(map(len, name.splitlines())) + 2 for name in names)
        is_crowded = self.side == "x" and letters > inches * LETTERS_PER_INCH
        axis.set_ticks(range(len(names)), names, rotation=90 if is_crowded else 0)
        axes.set(**{f"{self.side}lim": (-0.5, len(names) - 0.5)})

    def _spread_ticks(self, axes: Axes, inches: float) -> None:
        """As many as fit side by side."""
        levels = self.levels
        are_whole = len(levels) > 0 and bool((levels == levels.round()).all())
        axes.update_datalim([(level, 0) for level in levels], updatey=False)  # so that gaps show
        values = levels if len(levels) else self.positions(self.chosen.rows)
        values = values[np.isfinite(values)]
        low, high = (values.min(), values.max()) if len(values) else (0, 1)
        for bins in range(max(6 if self.is_for_print else 4, round(1.3 * inches)), 0, -1):
            locator = MaxNLocator(bins, steps=[1, 2, 5, 10], integer=are_whole)
            ticks = np.asarray(locator.tick_values(low, high))
            digits = max(len(f"{tick:.8g}") for tick in ticks.round(12)) + 1
            step = (ticks[1] - ticks[0]) / ((high - low) or ticks[1] - ticks[0])
            if min(step, 1) * inches * _DIGITS_PER_INCH * _PLOTTED_PART >= digits:
                break
        else:  # not even two fit
            axes.tick_params(axis="x", labelrotation=90)
        axes.xaxis.set_major_locator(locator)


def _wants_logarithms(levels: Array) -> bool:
    if len(levels) < 3 or levels[0] <= 0:
        return False
    return bool(
        levels[-1] >= _WIDE_SPAN * levels[0] and np.median(levels) < _LOWEST_PART * levels[-1]
    )


def _plain_logarithmic_ticks(axis: Axis) -> None:
    """An exponent would be set smaller than a journal allows."""
    low, high = axis.get_view_interval()
    if low > 0 and high / low < 30:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: in_words(float(value))))
    axis.set_minor_formatter(NullFormatter())
