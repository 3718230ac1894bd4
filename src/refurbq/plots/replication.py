"""Figures on how far the replication carries: the calibration, and the map behind Table 2."""

import math

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from refurbq.plots.style import (
    BLACK,
    BLUE,
    DELTA_LABEL,
    GREEN,
    GREY,
    ORANGE,
    PRICE_LABEL,
    PURPLE,
    RED,
    SKY,
    YELLOW,
    canvas,
    styled,
)
from refurbq.study.published import Published

_SHADES = ("#E6E6E6", SKY, YELLOW, RED, GREEN, PURPLE, ORANGE, BLUE)


@styled
def calibration(evidence: pd.DataFrame, published: Published, slope: float) -> Figure:
    """Both pieces of evidence on the dismantling slope, against it."""
    figure = canvas(3.1)
    cells, price, supply = figure.subplots(1, 3, sharex=True)
    cells.plot(evidence.slope, evidence.cells_matched, "o-", color=BLACK)
    cells.axhline(len(published.table), color=GREY, ls="--", lw=0.8)
    cells.yaxis.set_major_locator(MaxNLocator(integer=True))
    cells.set(title="(a) Table 2", ylabel=f"Rankings matched, of {len(published.table)}")
    for axes, name in ((price, "price"), (supply, "supply")):
        printed = getattr(published.plateau, name)
        for end, value, colour in zip(("first", "last"), printed, (BLUE, ORANGE), strict=True):
            axes.plot(evidence.slope, evidence[f"{end}_{name}"], color=colour)
            axes.axhline(value, color=colour, ls="--", lw=0.8)
    price.set(title="(b) Grade 1 only: price", ylabel=PRICE_LABEL)
    supply.set(title="(c) Grade 1 only: supply", ylabel=r"Supply, $\lambda_4$")
    for axes in (cells, price, supply):
        axes.axvline(slope, color=GREY, ls=":")
        axes.set_xlabel("Dismantling slope, $k$")
    keys = [
        Line2D([], [], color=BLUE, label="start of the range"),
        Line2D([], [], color=ORANGE, label="end of the range"),
        Line2D([], [], color=GREY, ls="--", lw=0.8, label="the paper"),
        Line2D([], [], color=GREY, ls=":", label=f"calibrated $k$ = {slope:g}"),
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=4)
    return figure


@styled
def policy_map(best: pd.DataFrame, published: Published) -> Figure:
    """The best limit η by δ and return probability, with the winners of the paper's Table 2."""
    limits = sorted(best.stack().dropna().unique())
    shades = [_SHADES[i % len(_SHADES)] for i in range(len(limits))]
    codes = np.ma.masked_array(np.searchsorted(limits, best.to_numpy()), best.isna())
    figure = canvas(4.2, 6.8)
    axes = figure.subplots()
    colours = ListedColormap(shades)
    axes.pcolormesh(
        best.columns,
        best.index,
        codes,
        cmap=colours,
        vmin=-0.5,
        vmax=len(limits) - 0.5,
        rasterized=True,
    )
    for cell in published.table.itertuples():
        winner = cell.ranking.split(">")[0].replace("none", "0").replace("inf", "∞")
        box = {"boxstyle": "circle,pad=0.25", "fc": "white", "lw": 0.8}
        place = (cell.willingness_to_pay, cell.return_probability)
        axes.annotate(winner, place, ha="center", va="center", bbox=box)
    names = {0: "0 (do not refurbish)", math.inf: "∞"}
    keys: list[Patch | Line2D] = [
        Patch(fc=shade, label=names.get(eta, f"{eta:g}"))
        for eta, shade in zip(limits, shades, strict=True)
    ]
    keys.append(
        Line2D(
            [],
            [],
            ls="",
            marker="o",
            ms=10,
            mfc="white",
            c=BLACK,
            label="best in the\npaper's Table 2",
        )
    )
    figure.legend(
        handles=keys, title=r"Best limit $\eta$", loc="outside right upper", handlelength=1.5
    )
    axes.use_sticky_edges = False
    axes.margins(0.025)
    axes.set(xlabel=DELTA_LABEL, ylabel="Probability that a refurbished product is returned")
    return figure
