"""The gain and the best policy as cannibalization and elasticity vary, as a figure."""

import itertools
import math

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from refurbq.experiments.exhibits.house.style import (
    BLACK,
    COLOURS,
    DASHES,
    DELTA_LABEL,
    GREY,
    LIMIT_SHADES,
    canvas,
    styled,
)
from refurbq.inputs.scenario.schema import DELTA, ETA
from refurbq.studies.replication.table2 import best_limits
from refurbq.studies.robustness.drawn_scenarios import CANNIBALIZATION


@styled
def draw(table: pd.DataFrame, turned: pd.DataFrame) -> Figure:
    figure = canvas(6.4)
    axes = figure.subplot_mosaic("ab;cd", height_ratios=[1.25, 1])
    profit = table.pivot(index=[CANNIBALIZATION, DELTA], columns=ETA, values="profit")
    idle = (table.profit - table.gain).max()
    gain = 100 * (profit.max(axis=1).unstack() / idle - 1)
    steps = [1, 2, 5, 10, 20, 30, 40]
    axes["a"].contourf(
        gain.columns, gain.index, gain, steps, cmap="YlGnBu", extend="both", alpha=0.6
    )
    lines = axes["a"].contour(gain.columns, gain.index, gain, steps, colors=GREY, linewidths=0.5)
    # Each label sits at the middle of its line below the paper's, so that neither hides the other.
    paths = (np.asarray(path.vertices).tolist() for path in lines.get_paths())
    below = [[(delta, c) for delta, c in path if c < delta - 0.05] for path in paths]
    spots = [points[len(points) // 2] for points in below if len(points) > 10]
    axes["a"].clabel(lines, fmt="%g%%", colors=BLACK, manual=spots or False)

    best = best_limits(table, CANNIBALIZATION)
    limits = list(profit.columns)
    codes = np.ma.masked_array(np.searchsorted(limits, best), best.isna())
    shades = list(itertools.islice(itertools.cycle(LIMIT_SHADES), len(limits)))
    axes["b"].pcolormesh(
        best.columns, best.index, codes,
        cmap=ListedColormap(shades), vmin=-0.5, vmax=len(limits) - 0.5, rasterized=True,
    )  # fmt: skip
    names = ["∞" if eta == math.inf else f"{eta:g}" for eta in limits]
    keys = [Patch(fc=shade, ec="0.6", label=n) for shade, n in zip(shades, names, strict=True)]
    axes["b"].legend(
        handles=keys, title=r"Best $\eta$", loc="upper left", bbox_to_anchor=(1, 1), handlelength=1
    )
    for panel, title in (
        ("a", "(a) The gain, in percent of profit"),
        ("b", "(b) How often to refurbish"),
    ):
        axes[panel].plot(gain.columns, gain.columns, color="white", lw=3)
        axes[panel].plot(gain.columns, gain.columns, color=BLACK)
        middle = gain.columns[len(gain.columns) // 4]
        box = {"fc": "white", "ec": "none", "pad": 1.5}
        axes[panel].annotate(
            r"the paper: $c = \delta$",
            (middle, middle),
            (-30, 24),
            textcoords="offset points",
            bbox=box,
        )
        axes[panel].set(
            title=title,
            xlabel=DELTA_LABEL,
            ylabel="Cannibalization, $c$",
            ylim=(gain.index[0], gain.index[-1]),
        )

    for i, (c, rows) in enumerate(turned.groupby("cannibalization")):
        style = {"color": COLOURS[i % 7], "ls": DASHES[i % 5], "label": f"$c$ = {c:g}"}
        axes["c"].semilogx(rows.elasticity, 100 * rows.gain / (rows.profit - rows.gain), **style)
        axes["d"].semilogx(rows.elasticity, rows.refurbished_price.where(rows.supply > 0), **style)
    for panel, title, label in (
        ("c", "(c) The gain, as the line turns", "Gain (% of profit)"),
        ("d", "(d) The best price, as it turns", "Refurbished price"),
    ):
        axes[panel].set(title=title, xlabel="Elasticity at the paper's optimum", ylabel=label)
        axes[panel].set_xticks(ticks := [2, 3, 5, 8, 15, 30], map(str, ticks))
        axes[panel].minorticks_off()
    if len(turned):
        axes["d"].legend()
    return figure
