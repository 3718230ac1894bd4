"""Figures 2 and 3: the effect of variable times."""

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from refurbq.experiments.exhibits.house.style import BLACK, DASHES, RED, canvas, styled
from refurbq.experiments.results.reading import split
from refurbq.studies.curves import curve, differences, supply_curves
from refurbq.studies.replication.config import SCV


@styled
def draw(table: pd.DataFrame, station: str, shifts: pd.DataFrame | None = None) -> Figure:
    """Figures 2 and 3: supply curves by a station's scv, and how far they lie apart.

    `shifts` has the change from the least scv to the most, by `refined` and by simulation.
    """
    levels = dict(sorted(split(table, SCV[station]).items()))
    # The largest scv is the one that we check, so it is the darkest and the only solid line.
    shades = mpl.colormaps["viridis"](np.linspace(0.75, 0, len(levels)))
    patterns = [DASHES[i % len(DASHES)] for i in reversed(range(len(levels)))]
    curves = [
        curve(f"{scv:g}", rows, shade, dashes)
        for (scv, rows), shade, dashes in zip(levels.items(), shades, patterns, strict=True)
    ]
    curves[-1].style["linewidth"] = 1.8
    figure = canvas(4.8)
    axes = figure.subplot_mosaic("ab;ac;ad", width_ratios=[1.35, 1])
    marks = axes["a"].legend(
        handles=supply_curves(axes["a"], curves), loc="lower right", handlelength=1.2
    )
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
        differences(axes[panel], curves, curves[0], column, percent=True)
        axes[panel].set_title(f"({panel}) {name}, against scv {curves[0].label}")
        axes[panel].set_ylabel("Change (%)")
        if shifts is not None:
            _overlay(axes[panel], shifts[shifts.quantity == column], curves[-1].label)
        if panel != "d":
            axes[panel].sharex(axes["d"])
            axes[panel].set_xlabel("")
    if shifts is not None:
        paper = curves[-1].key
        paper.set_label(f"scv {curves[-1].label}, the paper's formula")
        checks = axes["d"].get_legend_handles_labels()[0]
        figure.legend(handles=[paper, *checks], loc="outside lower right", ncols=3)
    return figure


def _overlay(axes: Axes, shifts: pd.DataFrame, scv: str) -> None:
    curve, runs = (shifts[shifts.method == method] for method in ("refined", "simulation"))
    label = f"scv {scv}, refined formula"
    axes.plot(curve.willingness_to_pay, 100 * curve.change, color=RED, lw=1.8, label=label)
    axes.errorbar(
        runs.willingness_to_pay,
        100 * runs.change,
        100 * runs.half_width,
        fmt="o",
        color=BLACK,
        mfc="white",
        zorder=5,
        label=f"scv {scv}, simulated" if len(runs) else None,
    )
