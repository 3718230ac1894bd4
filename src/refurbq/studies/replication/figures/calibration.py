"""The evidence on the calibrated slope k, as a figure."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from refurbq.experiments.exhibits.house.style import (
    BLACK,
    BLUE,
    GREY,
    ORANGE,
    PRICE_LABEL,
    canvas,
    styled,
)
from refurbq.studies.replication.published import SUPPLY_DIGIT, Published

_MARKS = {"first": "o", "last": "^"}


@styled
def draw(evidence: pd.DataFrame, published: Published, slope: float) -> Figure:
    """Both pieces of evidence on the dismantling slope, against it."""
    figure = canvas(3.1)
    cells, price, supply = figure.subplots(1, 3, sharex=True)
    cells.plot(evidence.slope, evidence.cells_matched, "o-", color=BLACK)
    cells.axhline(len(published.rankings), color=GREY, ls="--", lw=0.8)
    cells.yaxis.set_major_locator(MaxNLocator(integer=True))
    cells.set(title="(a) Table 2", ylabel=f"Rankings matched, of {len(published.rankings)}")
    ends = zip(("first", "last"), (BLUE, ORANGE), strict=True)
    for i, (end, colour) in enumerate(ends):
        look = {"color": colour, "marker": _MARKS[end], "markevery": 4}
        price.plot(evidence.slope, evidence[f"{end}_price"], **look)
        price.axhline(published.plateau.price[i], color=colour, ls="--", lw=0.8)
        supply.plot(evidence.slope, evidence[f"supply_at_{end}_quote"], **look)
        quoted = published.plateau.supply[i]
        supply.axhline(quoted, color=colour, ls="--", lw=0.8)
        supply.axhspan(quoted - SUPPLY_DIGIT, quoted + SUPPLY_DIGIT, color=colour, alpha=0.1, lw=0)
    price.set(title="(b) The ends of the stretch", ylabel=PRICE_LABEL)
    supply.set(title="(c) At the paper's two prices", ylabel=r"Supply, $\lambda_4$")
    for axes in (cells, price, supply):
        axes.axvline(slope, color=GREY, ls=":")
        axes.set_xlabel("Dismantling slope, $k$")
    keys = [
        Line2D([], [], color=BLUE, marker="o", label="ours, at the lower price"),
        Line2D([], [], color=ORANGE, marker="^", label="ours, at the higher price"),
        Line2D([], [], color=GREY, ls="--", lw=0.8, label="the paper's values"),
        Line2D([], [], color=GREY, ls=":", label=f"calibrated $k$ = {slope:g}"),
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=4)
    return figure
