"""A figure in which columns of results have the places x, y, fill, colour, dashes and panels."""

import itertools

import matplotlib as mpl
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase
from matplotlib.text import Text

from refurbq.experiments.exhibits.drawing.bands import Bands
from refurbq.experiments.exhibits.drawing.legend import KEY_WIDTH, LINE, add_legend
from refurbq.experiments.exhibits.drawing.lines import Lines
from refurbq.experiments.exhibits.drawing.maps import Heat, Regions, map_of
from refurbq.experiments.exhibits.drawing.parts import (
    Place,
    name_of,
    places,
    text,
    whole_text,
    with_its_unit,
)
from refurbq.experiments.exhibits.drawing.series import as_one_column
from refurbq.experiments.exhibits.house.style import (
    GREY,
    SINGLE_WIDTH,
    WIDTH,
    canvas,
    in_look,
    shrinkage,
    single_height,
)
from refurbq.experiments.exhibits.labels import split_unit
from refurbq.experiments.exhibits.selection import Selection, select
from refurbq.experiments.exhibits.specs import FigureSpec

Painter = Lines | Regions | Heat

# All in inches.
_Y_LABEL = 0.5
_Y_TICKS = 0.6
_NARROW = 5.5  # below this, a legend or a colour bar stands under the panels


def draw(table: pd.DataFrame, spec: FigureSpec, axes: list[str]) -> Figure:
    """`axes` are the table's columns that tell its rows apart."""
    return _drawn(table, spec, axes)[0]


def notes_of(table: pd.DataFrame, spec: FigureSpec, axes: list[str]) -> str:
    """Those of the figure, for a caption."""
    return _drawn(table, spec, axes)[1]


def _drawn(table: pd.DataFrame, spec: FigureSpec, axes: list[str]) -> tuple[Figure, str]:
    chosen, spec = as_one_column(select(table, axes, spec), spec)
    with in_look(spec.look):
        painter: Painter
        if spec.fill:
            painter = map_of(chosen, spec, spec.fill)
        else:
            painter = Bands(chosen, spec) if spec.break_even else Lines(chosen, spec)
        page = _Page(chosen, spec, painter)
        return page.figure(), page.notes


class _Page:
    """Where the panels, the labels, the legend and the notes go."""

    def __init__(self, chosen: Selection, spec: FigureSpec, painter: Painter) -> None:
        self.chosen = chosen
        self.spec = spec
        self.painter = painter
        self.rows = places(chosen, spec.rows)
        self.columns = places(chosen, spec.columns)
        self.keys = painter.keys()
        self.notes = ""
        has_side = bool(self.keys) or isinstance(painter, Heat)
        is_wide = has_side or len(self.columns) > 1
        self.width = spec.look.width or (WIDTH if is_wide else SINGLE_WIDTH)
        self.is_narrow = self.width < _NARROW
        self.keys_are_below = self.is_narrow or isinstance(painter, Heat)
        self.panels_width = self.width - (KEY_WIDTH if has_side and not self.is_narrow else 0)
        if self.is_narrow:
            self.panels_width -= _Y_LABEL
        # At a stated width there is no room to spare, so the y ticks are allowed for too.
        ticks_width = _Y_TICKS if spec.look.width and len(self.columns) > 1 else 0
        self.panel_width = (self.panels_width - ticks_width) / len(self.columns)

    @property
    def panels_height(self) -> float:
        if len(self.rows) == len(self.columns) == 1:
            return single_height(self.width)
        return 0.6 + 2 * shrinkage(self.width) * len(self.rows)

    def figure(self) -> Figure:
        page = canvas(self.panels_height, self.width)
        # Matplotlib would lay a legend below over the x label, unless the panels have their own.
        body: FigureBase = (
            page.add_subfigure(page.add_gridspec()[0]) if self.keys_are_below else page
        )
        shape = (len(self.rows), len(self.columns))
        panels = body.subplots(*shape, sharex=True, sharey=True, squeeze=False)
        title_lines = 0
        for (i, row), (j, column) in itertools.product(
            enumerate(self.rows), enumerate(self.columns)
        ):
            self._panel(panels[i, j], row | column)
            title_lines = max(title_lines, panels[i, j].get_title("left").count("\n") + 1)
        for panel in panels.flat:  # once all have their data, since they share their scales
            self.painter.x.apply(panel, self.panel_width)
            self.painter.y.apply(panel, self.panels_height / len(self.rows))

        height = self.panels_height + LINE * max(title_lines - 3, 0) * len(self.rows)
        self._label_sides(body)
        height += self._colour_bar(body, list(panels.flat))
        key_height = add_legend(page, self.keys, self.keys_are_below)
        height += self._notes(page)
        page.set_figheight(height + key_height if self.keys_are_below else max(height, key_height))
        return page

    def _panel(self, axes: Axes, place: Place) -> None:
        self.painter.paint(axes, place)
        titles = [self._title(axis, place) for axis in place]
        axes.set_title("\n".join(titles), fontsize="small")
        if not self.chosen.at(place).feasible.any():
            words = text("no feasible policy", self.panel_width)
            axes.text(0.5, 0.5, words, transform=axes.transAxes, ha="center", c=GREY)

    def _title(self, axis: str, place: Place) -> str:
        """The axis's label gives way, first by its unit, so that the level is always whole."""
        label = self.chosen.label(axis)
        name = name_of(self.chosen, axis, place[axis])
        for words in (label, split_unit(label)[0]):
            title = whole_text(f"{words}: {name}", self.panel_width)
            if title.count("\n") < 3:
                return title
        short = text(f"{split_unit(label)[0]}:", self.panel_width, most_lines=2)
        return f"{short}\n{whole_text(name, self.panel_width)}"

    def _label_sides(self, body: FigureBase) -> None:
        size = mpl.rcParams["font.size"]
        if self.spec.x != "cell":
            middle = (_Y_LABEL + self.panels_width / 2) / (
                self.width + (0 if self.is_narrow else _Y_LABEL)
            )
            label = text(self.chosen.label(self.spec.x), self.panels_width)
            body.supxlabel(label, x=middle, size=size)
        y_label = with_its_unit(
            self.painter.y_label, self.panels_height - (_Y_LABEL if self.is_narrow else 0)
        )
        body.supylabel(y_label, size=size, multialignment="center")

    def _colour_bar(self, body: FigureBase, panels: list[Axes]) -> float:
        """Returns the height that it adds."""
        if not isinstance(self.painter, Heat):
            return 0.0
        side = "top" if self.is_narrow else "right"
        bar = body.colorbar(self.painter.shading, ax=panels, location=side, aspect=25)
        length = self.panels_width if self.is_narrow else self.panels_height - _Y_LABEL
        bar.set_label(with_its_unit(self.chosen.heading(self.painter.fill), length))
        bar.ax.ticklabel_format(scilimits=(-5, 7))
        if self.is_narrow:
            bar.ax.locator_params(nbins=4)
        return 0.6 if self.is_narrow else 0.0

    def _notes(self, page: Figure) -> float:
        spec = self.spec
        shown = [spec.x, spec.y, spec.fill, *spec.places.values()]
        notes = [*self.painter.notes(), *self.chosen.notes(shown), *self._cut_labels(page)]
        self.notes = " ".join(notes)
        if not notes or spec.look.notes is False:
            return 0.0
        words = whole_text(self.notes, self.width * (1.2 if self.is_narrow else 1))
        size = "small" if self.is_narrow else mpl.rcParams["font.size"]
        page.suptitle(words, x=0.01, ha="left", size=size, color=GREY)
        return LINE * words.count("\n") if self.is_narrow else 0.0

    def _cut_labels(self, page: Figure) -> list[str]:
        """A label that found too little room stands in the notes in full."""
        texts = ["".join(each.get_text().split()) for each in page.findobj(Text)]
        cut = [each.partition("…")[0] for each in texts if "…" in each]
        sides = [self.spec.x, *self.spec.places.values()]
        labels = [self.painter.y_label, *map(self.chosen.label, sides)]
        if self.spec.fill:
            labels.append(self.chosen.heading(self.spec.fill))
        notes = []
        for label in dict.fromkeys(labels):
            whole = "".join(whole_text(label, self.width).split())
            if "…" not in label and any(start and whole.startswith(start) for start in cut):
                notes.append(f"In full: {label}.")
        return notes
