"""Figure 4: the limit η, and the chance of a later return."""

import itertools
import math

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter

from refurbq.experiments.exhibits.house.style import (
    BLACK,
    BLUE,
    DASHES,
    GREY,
    ORANGE,
    PURPLE,
    canvas,
    styled,
)
from refurbq.experiments.results.reading import split
from refurbq.inputs.scenario.schema import ETA
from refurbq.studies.curves import Curve, curve, differences, profit_curves, supply_curves
from refurbq.studies.replication.config import LATER_RETURN
from refurbq.studies.wording import text_of

# From dark to light, so that they stay apart in grey.
_COLOURS = (BLACK, BLUE, ORANGE, PURPLE)
# Each further refurbishment matters several times less, so gaps above this percentage of profit
# are drawn on a logarithmic scale.
_LINEAR_GAP = 0.001


@styled
def draw(table: pd.DataFrame) -> Figure:
    """The paper's two panels, and below them the gaps between the limits, which those hide.

    A colour stands for a later-return probability, and a pattern of dashes for a limit η.
    """
    families = _families(table)
    figure = canvas(5.6)
    grid = figure.add_gridspec(2, 2 * len(families), height_ratios=[1.45, 1])
    supply = figure.add_subplot(grid[0, : len(families)])
    profit = figure.add_subplot(grid[0, len(families) :])
    _supply_panel(supply, families)
    _profit_panel(profit, families, idle_profit=(table.profit - table.gain).max())

    first: Axes | None = None
    for i, (probability, curves) in enumerate(families.items()):
        axes = figure.add_subplot(grid[1, 2 * i : 2 * i + 2], sharey=first)
        differences(axes, curves, curves[-1], percent=True)
        axes.set_yscale("symlog", linthresh=_LINEAR_GAP)
        axes.yaxis.set_major_formatter(FuncFormatter(lambda gap, _: text_of(gap)))
        axes.set_title(f"({chr(ord('c') + i)}) Probability {probability:g}")
        if first is None:
            axes.set_ylabel(f"Extra profit over {curves[-1].label} (%)")
            first = axes
    return figure


def _families(table: pd.DataFrame) -> dict[float, list[Curve]]:
    """For each later-return probability, a curve for each limit above 0."""
    limits = sorted(set(table[ETA]) - {0})
    by_probability = sorted(split(table, LATER_RETURN).items())
    families = {}
    for (probability, rows), colour in zip(by_probability, itertools.cycle(_COLOURS)):
        families[probability] = [
            curve(_eta(eta), rows[rows[ETA] == eta], colour, dashes)
            for eta, dashes in zip(limits, itertools.cycle(DASHES))
        ]
    return families


def _supply_panel(axes: Axes, families: dict[float, list[Curve]]) -> None:
    curves = list(itertools.chain(*families.values()))
    marks = supply_curves(axes, curves, idle=False)
    axes.add_artist(axes.legend(handles=marks, loc="lower right", handlelength=1))
    colours = [
        Line2D([], [], color=family[0].style["color"], lw=4, label=f"{probability:g}")
        for probability, family in families.items()
    ]
    axes.legend(handles=colours, title="Later-return\nprobability", loc="upper left")
    axes.set_title("(a) Optimal supply curves")


def _profit_panel(axes: Axes, families: dict[float, list[Curve]], idle_profit: float) -> None:
    profit_curves(axes, list(itertools.chain(*families.values())))
    nothing = axes.axhline(idle_profit, color=GREY, lw=0.8, label="refurbishing nothing")
    patterns = [
        Line2D([], [], color=GREY, ls=each.style["linestyle"], label=each.label)
        for each in next(iter(families.values()))
    ]
    axes.legend(handles=[*patterns, nothing], title="Limit", loc="upper left")
    axes.set_title("(b) Total profit")


def _eta(eta: float) -> str:
    return r"$\eta = \infty$" if eta == math.inf else rf"$\eta = {eta:g}$"
