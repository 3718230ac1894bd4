"""Both approximations beside simulation, as a figure."""

import pandas as pd
from matplotlib.figure import Figure

from refurbq.experiments.exhibits.house.style import (
    BLACK,
    BLUE,
    GREY,
    ORANGE,
    PROFIT_LABEL,
    canvas,
    styled,
)
from refurbq.studies.accuracy.scores import FIXED_POLICY, HELD_OUT, PAPER_OPTIMA

_METHODS = {"paper": ("the paper's formula", ORANGE, "s"), "refined": ("refined", BLUE, "o")}


@styled
def draw(scores: pd.DataFrame) -> Figure:
    figure = canvas(5.8)
    axes = figure.subplot_mosaic("ab;cd")
    for panel, quantity, label in (
        ("a", "store", "Store inventory"),
        ("b", "profit", PROFIT_LABEL),
    ):
        rows = scores[(scores.group == FIXED_POLICY) & (scores.quantity == quantity)]
        rows = rows.assign(scv=rows.case.astype(float)).sort_values("scv")
        for method, (name, colour, marker) in _METHODS.items():
            axes[panel].plot(rows.scv, rows[method], marker=marker, color=colour, label=name)
        interval = "simulation, 95% interval"
        axes[panel].errorbar(
            rows.scv, rows.simulated, rows.half_width, fmt="_", c=BLACK, capsize=4, label=interval
        )
        title = f"({panel}) One fixed policy: {label.split(' per')[0].lower()}"
        axes[panel].set(xlabel="scv of refurbishing time", ylabel=label, title=title)

    for panel, group in (("c", PAPER_OPTIMA), ("d", HELD_OUT)):
        rows = scores[(scores.group == group) & (scores.quantity == "store")]
        axes[panel].axhline(0, color=GREY, lw=0.8)
        for method, (_, colour, marker) in _METHODS.items():
            error = 100 * (rows[method] / rows.simulated - 1)
            noise = 100 * rows.half_width / rows.simulated
            axes[panel].errorbar(
                rows.store_utilization, error, noise, fmt=marker, c=colour, ms=2.5, elinewidth=0.6
            )
        axes[panel].set(
            xlabel=r"Store utilization, $\rho_5$",
            ylabel="Error in store inventory (%)",
            title=f"({panel}) {len(rows)} {'of the ' * (group == PAPER_OPTIMA)}{group}",
        )
    figure.legend(*axes["a"].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure
