"""Pictures of the model itself: the network, and its profit surface."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch

from refurbq.plots.style import BLACK, BLUE, GREEN, GREY, PROFIT_LABEL, RED, canvas, styled
from refurbq.study.surface import Surface

_STATIONS = {
    "1  Manufacturing\nmakes to order": (2.2, 3),
    "2  Consumers\nkeep or return": (5.4, 3),
    "3  Evaluation\ngrades returns": (8.6, 3),
    "4  Refurbishing\nserves by priority": (8.6, 1),
    "5  Store\nstocks for resale": (5.4, 1),
}
# From, to, label, the label's place, colour.
_FLOWS = [
    ((0, 3), (1.2, 3), "orders\n$\\lambda_\\mathrm{new}$", (0.55, 3.35), BLUE),
    ((3.2, 3), (4.4, 3), "sold at\n$P_\\mathrm{new}$", (3.8, 3.35), BLUE),
    ((5.4, 3.45), (5.4, 4.2), "kept", (5.75, 3.9), GREY),
    ((6.4, 3), (7.6, 3), "refunded\n$p_\\mathrm{cr}$", (7, 3.35), BLACK),
    ((9.6, 3), (10.9, 3), "dismantled\n$\\lambda_{30}$", (10.3, 3.35), GREY),
    (
        (8.6, 2.55),
        (8.6, 1.45),
        "chosen share $p_\\mathrm{mr}$,\nat most $\\eta$ times",
        (9.6, 2),
        GREEN,
    ),
    ((7.6, 1), (6.4, 1), "supply\n$\\lambda_4$", (7, 1.35), GREEN),
    ((5.4, 1.45), (5.4, 2.55), "resold at\n$P_\\mathrm{ref}$", (4.85, 2), GREEN),
    (
        (2.2, 1),
        (4.4, 1),
        "demand $\\lambda_\\mathrm{ref}$, lost if\nthe store is empty",
        (3.2, 1.35),
        RED,
    ),
]


@styled
def network() -> Figure:
    """Figure 1: the five stations and the flows between them."""
    figure = canvas(2.8)
    axes = figure.subplots()
    for name, (x, y) in _STATIONS.items():
        box = FancyBboxPatch((x - 0.9, y - 0.35), 1.8, 0.7, "round,pad=0.1", fc="#F2F2F2", ec=BLACK)
        axes.add_patch(box)
        axes.text(x, y, name, ha="center", va="center")
    for start, end, label, place, colour in _FLOWS:
        arrow = {"arrowstyle": "-|>", "color": colour, "lw": 1.3, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", end, start, arrowprops=arrow)
        axes.text(*place, label, ha="center", va="center", fontsize=8)
    axes.set(xlim=(-0.1, 11), ylim=(0.4, 4.3))
    axes.set_axis_off()
    return figure


@styled
def profit_surface(surface: Surface) -> Figure:
    """Profit over share and service level, and along the ridge of best prices."""
    figure = canvas(3.3)
    left, right = figure.subplots(1, 2, width_ratios=[1.2, 1])
    levels = np.linspace(np.quantile(surface.profit, 0.2), surface.best_profit.max(), 15)
    filled = left.contourf(
        surface.share, surface.service_level, surface.profit, levels, cmap="cividis", extend="min"
    )
    figure.colorbar(filled, ax=left, label=PROFIT_LABEL, format="%.4f")
    left.plot(surface.share, surface.best_service_level, color=BLACK, ls="--", label="best price")
    right.plot(surface.share, surface.best_profit, color=BLACK, ls="--")
    for axes, values in ((left, surface.best_service_level), (right, surface.best_profit)):
        peaks = (surface.share[surface.is_peak], values[surface.is_peak])
        axes.plot(
            *peaks,
            "o",
            color=RED,
            mec="white",
            ms=7,
            clip_on=False,
            zorder=5,
            label="local optimum",
        )
        axes.set_xlabel(r"Share of returns refurbished, $p_\mathrm{mr}$")
    left.set(ylabel=r"Service level, $\rho_5$ (rises with the price)", title="(a) Profit surface")
    right.margins(y=0.25)
    right.set(ylabel=PROFIT_LABEL, title="(b) Profit at the best price")
    right.legend(*left.get_legend_handles_labels(), loc="upper left", handlelength=1.6)
    near = surface.share < 0.04
    inset = right.inset_axes((0.52, 0.12, 0.44, 0.3), yticks=[], title="near zero")
    inset.plot(surface.share[near], surface.best_profit[near], color=BLACK, ls="--")
    inset.plot(
        surface.share[near & surface.is_peak],
        surface.best_profit[near & surface.is_peak],
        "o",
        color=RED,
    )
    return figure
