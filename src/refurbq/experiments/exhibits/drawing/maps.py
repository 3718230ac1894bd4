"""A map over two axes. Numbers get a colour bar, and levels get regions."""

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import CenteredNorm, LinearSegmentedColormap, Normalize, to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from refurbq.arrays import Array, Mask
from refurbq.errors import InputError
from refurbq.experiments.exhibits.drawing.parts import Key, Place, Scale, name_of
from refurbq.experiments.exhibits.house.style import BLACK, GREY, LIMIT_SHADES
from refurbq.experiments.exhibits.levels import (
    INFEASIBLE,
    NO_VALUE,
    NOT_STATED,
    NOTHING,
    Level,
    level_of,
)
from refurbq.experiments.exhibits.meaning import MOST_REGIONS
from refurbq.experiments.exhibits.selection import Selection
from refurbq.experiments.exhibits.specs import FigureSpec

# Both run from light to dark, so that a colour figure can be read in a gray print too.
_COLOURS = LinearSegmentedColormap.from_list("regions", LIMIT_SHADES[1:])
_GRAYS = LinearSegmentedColormap.from_list("grays", ["#DDDDDD", "#444444"])
_SHADES_TOLD_APART = 3
_HATCHES = ("", "///", "...", "\\\\\\", "---", "|||")
_NO_VALUE = "xxx"


class _Map:
    def __init__(self, chosen: Selection, spec: FigureSpec, fill: str) -> None:
        self.chosen = chosen
        self.spec = spec
        self.fill = fill
        self.x = Scale(chosen, spec, "x", spec.x)
        self.y = Scale(chosen, spec, "y", spec.y)
        self.x_edges = _edges(self.x)
        self.y_edges = _edges(self.y)
        self.y_label = chosen.label(spec.y)

    def grid(self, place: Place, values: Array) -> Array:
        """The `values` of all rows that lie in one panel, by y and x."""
        is_here = self.chosen.rows.index.isin(self.chosen.at(place).index)
        rows = self.chosen.rows[is_here]
        across = np.searchsorted(self.x_edges, self.x.positions(rows)) - 1
        up = np.searchsorted(self.y_edges, self.y.positions(rows)) - 1
        grid = np.full((len(self.y_edges) - 1, len(self.x_edges) - 1), np.nan)
        grid[up, across] = values[is_here]
        return grid

    def region(self, is_inside: Mask) -> Path:
        """A rectangle for each run of cells in a row, which keeps a large map's file small."""
        change = np.diff(is_inside.astype(int), prepend=0, append=0)
        row, start = np.nonzero(change == 1)
        end = np.nonzero(change == -1)[1]
        x = self.x_edges[np.column_stack([start, end, end, start])]
        y = self.y_edges[np.column_stack([row, row, row + 1, row + 1])]
        return Path.make_compound_path_from_polys(np.stack([x, y], axis=-1))

    def outline(self, axes: Axes, grid: Array) -> None:
        """The borders between cells that differ, as one line with gaps."""
        row, column = np.nonzero(grid[:, 1:] != grid[:, :-1])
        upright = [self.x_edges[column + 1]] * 2, [self.y_edges[row], self.y_edges[row + 1]]
        row, column = np.nonzero(grid[1:] != grid[:-1])
        flat = [self.x_edges[column], self.x_edges[column + 1]], [self.y_edges[row + 1]] * 2
        for x, y in (upright, flat):
            gaps = np.full(len(x[0]), np.nan)
            x_points = np.column_stack([*x, gaps]).ravel()
            y_points = np.column_stack([*y, gaps]).ravel()
            axes.add_artist(Line2D(x_points, y_points, color=BLACK, linewidth=0.5))

    def frame(self, axes: Axes) -> None:
        axes.set(xlim=self.x_edges[[0, -1]], ylim=self.y_edges[[0, -1]])
        axes.spines[:].set_visible(True)


class Regions(_Map):
    def __init__(self, chosen: Selection, spec: FigureSpec, fill: str) -> None:
        super().__init__(chosen, spec, fill)
        named = chosen.rows[fill].map(level_of).replace(NOT_STATED, INFEASIBLE)
        found = set(named)
        self.ordinary = [
            v for v in chosen.kept.get(fill) or sorted(found) if v not in (INFEASIBLE, NO_VALUE)
        ]
        if len(self.ordinary) > MOST_REGIONS:
            raise InputError(f"fill: has room for {MOST_REGIONS} levels, but {fill} has more")
        self.levels = [v for v in (NOTHING, *self.ordinary, NO_VALUE, INFEASIBLE) if v in found]
        self.codes = named.map(self.levels.index).to_numpy(float)

    def notes(self) -> list[str]:
        return []

    def paint(self, axes: Axes, place: Place) -> None:
        grid = self.grid(place, self.codes)
        for code, level in enumerate(self.levels):
            if (grid == code).any():
                patch = PathPatch(self.region(grid == code), linewidth=0)
                axes.add_artist(self._dressed(patch, level))
        self.outline(axes, grid)
        self.frame(axes)

    def keys(self) -> list[Key]:
        label = self.chosen.label(self.fill)
        if self.fill == self.spec.best and self.fill not in self.spec.labels:
            label = f"Best {label[:1].lower()}{label[1:]}"
        keys = [Key(label)]
        for level in self.levels:
            sample = self._dressed(Patch(linewidth=0.5), level)
            words = level if level == INFEASIBLE else name_of(self.chosen, self.fill, level)
            keys.append(Key(str(words), sample))
        return keys

    def _dressed(self, patch: Patch, level: Level) -> Patch:
        if level in (INFEASIBLE, NO_VALUE):
            patch.set(facecolor="white", edgecolor=GREY, hatch=_NO_VALUE)
        elif level == NOTHING:
            patch.set(facecolor="white", edgecolor=BLACK)
        else:
            number = self.ordinary.index(level)
            shades = _GRAYS if self.spec.look.is_gray else _COLOURS
            face = shades(number / max(len(self.ordinary) - 1, 1))
            ink = BLACK if np.mean(to_rgb(face)) > 0.45 else "white"
            is_hatched = len(self.ordinary) > _SHADES_TOLD_APART + (not self.spec.look.is_gray)
            hatch = _HATCHES[number % len(_HATCHES)] if is_hatched else None
            patch.set(facecolor=face, edgecolor=ink, hatch=hatch)
        return patch


class Heat(_Map):
    def __init__(self, chosen: Selection, spec: FigureSpec, fill: str) -> None:
        super().__init__(chosen, spec, fill)
        self.values = chosen.rows[fill].to_numpy(float)
        self.no_change = 1.0 if spec.comparison == "ratio" else 0.0
        known = self.values[np.isfinite(self.values)]
        if spec.relative_to:
            reach = np.abs(known - self.no_change).max(initial=0) or 1.0
            norm: Normalize = CenteredNorm(self.no_change, reach)
        else:
            norm = Normalize(*(known.min(), known.max()) if len(known) else (0, 1))
        name = "Greys" if spec.look.is_gray else "RdBu" if spec.relative_to else "viridis"
        self.norm = norm
        self.shading = ScalarMappable(norm, mpl.colormaps[name])

    def notes(self) -> list[str]:
        notes = []
        widths = self.chosen.rows.get(f"{self.fill}_ci")
        if widths is not None and widths.notna().any():
            notes.append(f"The 95% intervals are ± {widths.min():.2g} to ± {widths.max():.2g}.")
        if self._has_both_signs:
            notes.append("A line encloses the values below no change.")
        return notes

    def paint(self, axes: Axes, place: Place) -> None:
        grid = self.grid(place, self.values)
        shading = self.shading
        axes.pcolormesh(
            self.x_edges, self.y_edges, grid, norm=self.norm, cmap=shading.cmap, rasterized=True
        )
        if (is_missing := ~np.isfinite(grid)).any():
            patch = PathPatch(self.region(is_missing), fc="white", ec=GREY, lw=0, hatch=_NO_VALUE)
            axes.add_artist(patch)
        if self._has_both_signs:
            self.outline(axes, (grid < self.no_change).astype(float))
        self.frame(axes)

    def keys(self) -> list[Key]:
        if np.isfinite(self.values).all():
            return []
        return [Key("no value", Patch(fc="white", ec=GREY, lw=0.5, hatch=_NO_VALUE))]

    @property
    def _has_both_signs(self) -> bool:
        is_below = self.values < self.no_change
        return bool(
            self.spec.relative_to and is_below.any() and (self.values >= self.no_change).any()
        )


def map_of(chosen: Selection, spec: FigureSpec, fill: str) -> Regions | Heat:
    is_number = chosen.rows[fill].dtype.kind in "fi" and fill != spec.best
    return Heat(chosen, spec, fill) if is_number else Regions(chosen, spec, fill)


def _edges(scale: Scale) -> Array:
    """Each cell reaches halfway to its neighbours."""
    if scale.ticks:
        return np.arange(len(scale.ticks) + 1) - 0.5
    centres = np.log(scale.levels) if scale.is_log else scale.levels
    gaps = np.diff(centres) if len(centres) > 1 else np.abs(centres) / 10 + (centres == 0)
    edges = np.concatenate(
        [centres[:1] - gaps[0] / 2, centres + np.append(gaps, gaps[-1])[: len(centres)] / 2]
    )
    return np.exp(edges) if scale.is_log else edges
