"""A line for each combination of a colour and a pattern of dashes."""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.typing import ColorType

from refurbq.arrays import Array
from refurbq.experiments.exhibits.drawing.parts import (
    Key,
    Place,
    Scale,
    is_ordered,
    name_of,
    places,
)
from refurbq.experiments.exhibits.house.style import BLACK, CLEAR_COLOURS, DASHES, GRAYS, GREY
from refurbq.experiments.exhibits.meaning import is_scatter, joined_along
from refurbq.experiments.exhibits.selection import Selection
from refurbq.experiments.exhibits.specs import FigureSpec

_MARKERS = "os^Dv<>PX"
# A line with no more points than this shows them all.
_FEW_POINTS = 15
_MARKS_ON_A_LONG_LINE = 6
_MANY_POINTS = 200


class Pen(NamedTuple):
    color: ColorType
    dashes: int
    marker: str


class Line(NamedTuple):
    rows: pd.DataFrame
    x: Array
    pen: Pen
    position: float
    """From 0 to 1, among the lines of its panel."""


class Lines:
    """An infeasible cell leaves a gap."""

    def __init__(self, chosen: Selection, spec: FigureSpec) -> None:
        self.chosen = chosen
        self.spec = spec
        self.x = Scale(chosen, spec, "x", spec.x)
        self.y = Scale(chosen, spec, "y", spec.break_even or spec.y)
        self.is_scatter = is_scatter(spec, chosen.axes)
        self.is_joined = is_ordered(self.x.ticks) and not self.is_scatter
        self.colours = places(chosen, spec.color)
        self.patterns = places(chosen, spec.style)
        # Where the dashes are taken, only a marker can stand in for a colour.
        self.needs_markers = spec.look.is_gray and (
            len(self.colours) > len(DASHES) or len({spec.color, spec.style} - {None}) > 1
        )

    @property
    def y_label(self) -> str:
        heading = self.chosen.heading(self.spec.y)
        return (
            f"Best {heading[:1].lower()}{heading[1:]}" if self.spec.y == self.spec.best else heading
        )

    def notes(self) -> list[str]:
        notes = ["Intervals are 95%."] if f"{self.spec.y}_ci" in self.chosen.rows else []
        if self.y.is_log and (self.y.positions(self.chosen.rows) <= 0).any():
            notes.append("Values of zero or less are left out.")
        return notes

    def paint(self, axes: Axes, place: Place) -> None:
        interval = f"{self.spec.y}_ci"
        for rows, x, pen, position in self.lines(place):
            y = np.where(rows.is_own, self.y.positions(rows), np.nan)
            axes.plot(
                x,
                y,
                color=pen.color,
                linestyle=DASHES[pen.dashes] if self.is_joined else "none",
                marker=pen.marker,
                markevery=self._marked(y, position) if self.is_joined else None,
                drawstyle="steps-mid" if self.y.ticks else "default",
                **self._as_points(pen, len(y)),
            )
            if interval in rows:
                self._interval(axes, x, y, rows[interval].to_numpy(float), pen)
        no_change = 1 if self.spec.comparison == "ratio" else 0
        values = self.y.positions(self.chosen.rows)
        is_crossed = (values < no_change).any() and (values > no_change).any()
        if (is_crossed or self.spec.relative_to) and not (self.y.is_log and no_change == 0):
            axes.axhline(no_change, color=GREY, linewidth=0.5, zorder=0)

    def lines(self, place: Place) -> Iterator[Line]:
        """The column `is_own` is false where another level of the axis of `best` wins."""
        spec = self.spec
        pairs = list(itertools.product(enumerate(self.colours), enumerate(self.patterns)))
        for number, ((i, colour), (j, pattern)) in enumerate(pairs):
            if spec.color == spec.style and i != j:
                continue
            levels = place | colour | pattern
            winner = levels.pop(spec.best, None) if spec.best else None
            rows = self._in_order(self.chosen.at(levels))
            rows = rows.assign(is_own=winner is None or rows[spec.best] == winner)
            position = (number + 0.5) / len(pairs)
            # Side by side, so that equal values do not hide each other.
            offset = 0 if is_ordered(self.x.ticks) else 0.4 * (position - 0.5)
            yield Line(rows, self.x.positions(rows) + offset, self._pen(i, j), position)

    def keys(self) -> list[Key]:
        """Under a heading for each axis, a key for each of its levels."""
        chosen = self.chosen
        spec = self.spec
        keys = []
        for axis in dict.fromkeys(filter(None, (spec.color, spec.style))):
            keys += [Key(heading)] if (heading := chosen.label(axis)) else []
            for i, level in enumerate(chosen.levels(axis)):
                pen = self._pen(i if axis == spec.color else 0, i if axis == spec.style else 0)
                if axis != spec.color:
                    pen = pen._replace(
                        color=BLACK, marker="none" if self.needs_markers else pen.marker
                    )
                is_feasible = axis == spec.best or chosen.at({axis: level}).feasible.any()
                words = name_of(chosen, axis, level) + ("" if is_feasible else " (infeasible)")
                keys.append(Key(words, self._sample(pen)))
        return keys

    def _sample(self, pen: Pen) -> Line2D:
        lengths = [len(self.chosen.axes[a]) for a in joined_along(self.spec, self.chosen.axes)]
        is_short = max(lengths, default=1) <= _FEW_POINTS or not self.is_joined or self.x.ticks
        return Line2D(
            [],
            [],
            color=pen.color,
            linestyle=DASHES[pen.dashes] if self.is_joined else "none",
            marker=pen.marker if is_short or self.needs_markers else "none",
            **self._as_points(pen, count=1),
        )

    def _as_points(self, pen: Pen, count: int) -> dict[str, Any]:
        """The more points a scatter has, the smaller they are. Open ones show those behind."""
        if not self.is_scatter:
            return {}
        size = 4 if count <= _FEW_POINTS else 3 if count <= _MANY_POINTS else 2
        is_open = pen.marker != _MARKERS[0]
        return {
            "markersize": size,
            "markeredgewidth": 0.5 * is_open,
            "fillstyle": "none" if is_open else "full",
        }

    def _pen(self, colour: int, pattern: int) -> Pen:
        count = len(self.colours)
        dashes = pattern % len(DASHES)
        if self.spec.look.is_gray and self.spec.color:
            own_dashes = dashes if self.spec.style else colour % len(DASHES)
            # Without lines, a marker is all that there is to tell both axes by.
            mark = colour if self.is_joined else colour * len(self.patterns) + pattern
            return Pen(GRAYS[colour % 2], own_dashes, _MARKERS[mark % len(_MARKERS)])
        if self.spec.look.is_gray:
            return Pen(BLACK, dashes, _MARKERS[pattern])
        if count <= len(CLEAR_COLOURS):
            return Pen(CLEAR_COLOURS[colour], dashes, _MARKERS[pattern])
        return Pen(mpl.colormaps["viridis"](0.9 * colour / (count - 1)), dashes, _MARKERS[pattern])

    def _in_order(self, rows: pd.DataFrame) -> pd.DataFrame:
        for axis in joined_along(self.spec, self.chosen.axes):
            if is_ordered(self.chosen.axes[axis]):
                return rows.sort_values(axis)
        return rows

    def _marked(self, y: Array, position: float) -> list[bool]:
        """Every point of a short line, and in a long one those that have a gap on both sides."""
        is_gap = np.pad(np.isnan(y), 1, constant_values=True)
        is_marked = (is_gap[:-2] & is_gap[2:]) | (len(y) <= _FEW_POINTS)
        if self.needs_markers:
            stride = max(len(y) // _MARKS_ON_A_LONG_LINE, 1)
            is_marked[int(position * stride) :: stride] = True
        return list(is_marked)

    def _interval(self, axes: Axes, x: Array, y: Array, half_width: Array, pen: Pen) -> None:
        if self.is_scatter and len(y) > _FEW_POINTS:
            axes.vlines(x, y - half_width, y + half_width, color=pen.color, alpha=0.4, lw=0.4)
        elif self.is_joined and len(y) > _FEW_POINTS:
            axes.fill_between(x, y - half_width, y + half_width, color=pen.color, alpha=0.2, lw=0)
        else:
            axes.errorbar(x, y, half_width, fmt="none", ecolor=pen.color, elinewidth=0.8, capsize=2)
