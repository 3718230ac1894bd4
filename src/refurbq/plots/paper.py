"""The paper's Figures 2 to 5, and our rule beside the last."""

import math
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from refurbq.plots.curves import Curve, curve, differences, profit_curves, supply_curves
from refurbq.plots.style import BLACK, COLOURS, DASHES, DELTA_LABEL, GREY, canvas, styled
from refurbq.scenario.schema import DELTA, ETA, PAPER_RULES, RULE, RULES
from refurbq.study.results import split
from refurbq.study.roles import LATER_RETURN, SCV

_RULE_NAMES = {
    "none": "no priority",
    "type": "type",
    "grade": "grade",
    "grade_type": "grade and type",
    "free": "free",
}
# Clear of the marks for not refurbishing, which a key among them would pass for.
_BESIDE_ZERO_SUPPLY: dict[str, Any] = {"loc": 2, "bbox_to_anchor": (0.07, 1), "handlelength": 1}


@styled
def variability(table: pd.DataFrame, station: str) -> Figure:
    """Figures 2 and 3: supply curves by a station's scv, and how far they lie apart."""
    levels = dict(sorted(split(table, SCV[station]).items()))
    shades = mpl.colormaps["viridis"](np.linspace(0, 0.85, len(levels)))
    curves = [
        curve(f"{scv:g}", rows, shade, DASHES[i % len(DASHES)])
        for i, ((scv, rows), shade) in enumerate(zip(levels.items(), shades, strict=True))
    ]
    figure = canvas(4.8)
    axes = figure.subplot_mosaic("ab;ac;ad", width_ratios=[1.35, 1])
    marks = axes["a"].legend(handles=supply_curves(axes["a"], curves), loc="lower right")
    axes["a"].add_artist(marks)
    title = f"scv of {station} time"
    axes["a"].legend(handles=[c.key for c in curves], title=title, loc="upper left")
    axes["a"].set_title("(a) Optimal supply curves")
    panels = {
        "b": ("supply", "Supply"),
        "c": ("refurbished_price", "Price"),
        "d": ("profit", "Profit"),
    }
    for panel, (column, name) in panels.items():
        differences(axes[panel], curves, curves[0], column)
        axes[panel].set_title(f"({panel}) {name}, less that at scv {curves[0].label}")
        axes[panel].set_ylabel(f"Δ {name.lower()}")
        if panel != "d":
            axes[panel].sharex(axes["d"])
            axes[panel].set_xlabel("")
    return figure


@styled
def repeatability(table: pd.DataFrame) -> Figure:
    """Figure 4: supply and profit by limit η (dashes) and later-return probability (colour)."""
    limits = sorted(set(table[ETA]) - {0}, reverse=True)
    dashes = {eta: DASHES[i % len(DASHES)] for i, eta in enumerate(limits)}
    families = {}
    for i, (probability, rows) in enumerate(sorted(split(table, LATER_RETURN).items())):
        families[probability] = [
            curve(f"{probability:g}", rows[rows[ETA] == eta], COLOURS[i % 8], dashes[eta])
            for eta in limits
        ]
    curves = [each for family in families.values() for each in family]

    figure = canvas(6.4)
    grid = figure.add_gridspec(2, 1, height_ratios=[2, 1.05])
    top, bottom = map(figure.add_subfigure, (grid[0], grid[1]))
    supply, profit = top.subplots(1, 2)
    supply.legend(handles=supply_curves(supply, curves), **_BESIDE_ZERO_SUPPLY)
    supply.set_title("(a) Optimal supply curves")
    profit_curves(profit, curves)
    profit.set_title("(b) Optimal profit")
    colours = [family[0].key for family in families.values()]
    profit.add_artist(profit.legend(handles=colours, title="Later-return probability", loc=2))
    keys = [Line2D([], [], color=BLACK, ls=dashes[eta], label=_eta(eta)) for eta in limits[::-1]]
    if len(never := table[table[ETA] == 0].drop_duplicates(DELTA)):
        profit_curves(profit, [nothing := curve("0", never, GREY)])
        keys.insert(0, nothing.key)
    profit.legend(handles=keys, title=r"Limit $\eta$", loc=(0.06, 0.38))

    panels = bottom.subplots(1, len(families), sharey=True, squeeze=False)[0]
    for i, (axes, (probability, family)) in enumerate(zip(panels, families.items(), strict=True)):
        differences(axes, family, family[0])
        # Gaps span four orders of magnitude, and the smallest decide the ranking.
        axes.set_yscale("symlog", linthresh=1e-7)
        axes.set_title(f"({chr(ord('c') + i)}) Probability {probability:g}")
    panels[0].set_ylabel(rf"Profit less that at $\eta$ = {_eta(limits[0])}")
    panels[0].set_yticks([-1e-3, -1e-5, -1e-7, 1e-7, 1e-5, 1e-3])
    return figure


@styled
def priority(table: pd.DataFrame) -> Figure:
    """Figure 5: supply and profit under the paper's four rules."""
    curves = _by_rule(table)
    shown = [curves[rule] for rule in PAPER_RULES]
    figure = canvas(6.2)
    axes = figure.subplot_mosaic("ab;cd", height_ratios=[2, 1])
    axes["a"].legend(handles=supply_curves(axes["a"], shown), **_BESIDE_ZERO_SUPPLY)
    profit_curves(axes["b"], shown)
    axes["b"].legend(handles=[each.key for each in shown], title="Priority rule")
    differences(axes["c"], shown, curves["none"])
    differences(axes["d"], [curves["grade_type"]], curves["grade"])
    axes["a"].set_title("(a) Optimal supply curves")
    axes["b"].set_title("(b) Optimal profit")
    axes["c"].set(title="(c) Gain over no priority", ylabel="Δ profit")
    axes["d"].set(title="(d) Gain of grade and type over grade", ylabel="Δ profit")
    return figure


@styled
def free_rule(paper: pd.DataFrame, wear: pd.DataFrame) -> Figure:
    """What each of the paper's rules gives up against choosing every share freely."""
    figure = canvas(3.4)
    titles = ("(a) The paper's scenario", "(b) A product that wears (illustrative)")
    for axes, table, title in zip(figure.subplots(1, 2), (paper, wear), titles, strict=True):
        curves = _by_rule(table)
        best = curves["free"].table.profit
        for rule in PAPER_RULES:
            axes.plot(100 * (1 - curves[rule].table.profit / best), **curves[rule].style)
        axes.set(
            title=title, xlabel=DELTA_LABEL, ylabel="Profit given up against the free rule (%)"
        )
    keys = [curves[rule].key for rule in PAPER_RULES]
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys))
    return figure


def _by_rule(table: pd.DataFrame) -> dict[str, Curve]:
    dashes = (DASHES[0], DASHES[1], DASHES[0], DASHES[3], DASHES[2])
    colours = (COLOURS[0], COLOURS[1], COLOURS[2], BLACK, COLOURS[4])
    return {
        rule: curve(_RULE_NAMES[rule], table[table[RULE] == rule], colour, dash)
        for rule, colour, dash in zip(RULES, colours, dashes, strict=True)
    }


def _eta(eta: float) -> str:
    return r"$\infty$" if eta == math.inf else f"{eta:g}"
