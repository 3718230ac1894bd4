"""The evidence on the calibrated slope k, as a figure."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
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

_ENDS = (("first", BLUE, "o-"), ("last", ORANGE, "^-"))
_PAPERS_BAND = "#DDDDDD"
_HATCH = "///"


@styled
def draw(evidence: pd.DataFrame, published: Published, slope: float) -> Figure:
    """Both pieces of evidence on the dismantling slope, against it."""
    figure = canvas(3.5)
    panels = figure.subplot_mosaic("abc;abd", sharex=True)
    cells, price = panels["a"], panels["b"]
    cells.plot(evidence.slope, evidence.cells_matched, "o-", color=BLACK)
    cells.axhline(len(published.rankings), color=GREY, ls="--", lw=0.8)
    cells.yaxis.set_major_locator(MaxNLocator(integer=True))
    cells.set(title="(a) Table 2", ylabel=f"Rankings matched, of {len(published.rankings)}")
    price.set(title="(b) The ends of the stretch", ylabel=PRICE_LABEL)

    quotes = zip("cd", _ENDS, published.plateau.price, published.plateau.supply, strict=True)
    for letter, (end, colour, marker), quoted_price, quoted_supply in quotes:
        price.plot(evidence.slope, evidence[f"{end}_price"], marker, color=colour, markevery=4)
        price.axhline(quoted_price, color=colour, ls="--", lw=0.8)
        supply = panels[letter]
        supply.plot(
            evidence.slope, evidence[f"supply_at_{end}_quote"], marker, color=colour, markevery=4
        )
        _bands(supply, evidence, end, colour, quoted_supply)
        supply.set(title=f"({letter}) At the price {quoted_price:g}", ylabel=r"Supply, $\lambda_4$")

    for axes in panels.values():
        axes.axvline(slope, color=GREY, ls=":")
    for letter in "abd":
        panels[letter].set_xlabel("Dismantling slope, $k$")
    keys = [
        Line2D([], [], color=BLUE, marker="o", label="ours, at the lower price"),
        Line2D([], [], color=ORANGE, marker="^", label="ours, at the higher price"),
        Line2D([], [], color=GREY, ls="--", lw=0.8, label="the paper's values"),
        Line2D([], [], color=GREY, ls=":", label=f"calibrated $k$ = {slope:g}"),
        Patch(
            fill=False, color=GREY, hatch=_HATCH, label="ours, at prices that round to the paper's"
        ),
        Patch(color=_PAPERS_BAND, label="supplies that round to the paper's"),
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=3)
    return figure


def _bands(axes: Axes, evidence: pd.DataFrame, end: str, colour: str, quoted: float) -> None:
    """What rounding allows: our supply over the prices that may be meant, and the paper's."""
    ours = evidence[[f"supply_below_{end}_quote", f"supply_above_{end}_quote"]]
    edges = (ours[column] for column in ours)
    axes.fill_between(evidence.slope, *edges, fc="none", ec=colour, hatch=_HATCH, lw=0.6)
    # The bands may barely meet, so the view is of ours, and of the paper's only as far as it must.
    low, high = axes.get_ylim()
    axes.axhspan(quoted - SUPPLY_DIGIT, quoted + SUPPLY_DIGIT, color=_PAPERS_BAND, lw=0, zorder=0)
    margin = (high - low) / 4
    axes.set_ylim(
        min(low, quoted + SUPPLY_DIGIT) - margin, max(high, quoted - SUPPLY_DIGIT) + margin
    )
