"""What caps on stock gain over the paper's rules, as a figure."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from refurbq.experiments.exhibits.house.style import (
    BLACK,
    BLUE,
    DASHES,
    DELTA_LABEL,
    GREEN,
    GREY,
    ORANGE,
    PRICE_LABEL,
    PURPLE,
    RED,
    canvas,
    styled,
)

_UNSTABLE: dict[str, Any] = {"ls": DASHES[3], "lw": 1, "marker": "x", "ms": 5}


@styled
def draw(
    gain: pd.DataFrame,
    price: pd.DataFrame,
    substituted: pd.DataFrame,
    scaled: pd.DataFrame,
    simulated: pd.DataFrame,
) -> Figure:
    figure = canvas(6.2)
    axes = figure.subplot_mosaic("ab;cd")
    axes["a"].plot(
        gain.willingness_to_pay,
        1e4 * gain.bound,
        color=GREY,
        ls=":",
        label="yardstick: free stock, no stockouts",
    )
    looks = {
        "stock": (BLACK, "-", "o"),
        "grade": (GREEN, DASHES[1], "s"),
        "none": (BLUE, DASHES[2], "^"),
    }
    names = {"stock": "caps on stock", "grade": "priority on grade", "none": "no priority"}
    for rule, (colour, dashes, marker) in looks.items():
        axes["a"].plot(
            gain.willingness_to_pay, 1e4 * gain[rule], c=colour, ls=dashes, label=names[rule]
        )
        runs = simulated[simulated.priority == rule]
        axes["a"].errorbar(
            runs.willingness_to_pay,
            1e4 * runs.simulated,
            1e4 * runs.half_width,
            fmt=marker,
            c=colour,
            mfc="white",
            label="simulated" if rule == "stock" else None,
        )
        axes["b"].plot(price.price, 1e4 * price[rule], c=colour, ls=dashes, label=names[rule])
        _mark_instability(axes["b"], price.price, price[rule], colour)
    axes["a"].legend()
    axes["b"].plot([], [], c=GREY, **_UNSTABLE, label="unstable from here")
    axes["b"].legend(loc="upper center", ncols=2, columnspacing=1, handlelength=2)
    label = r"Gain from refurbishing ($10^{-4}$)"
    axes["a"].set(title="(a) Caps gain more", xlabel=DELTA_LABEL, ylabel=label)
    axes["b"].locator_params(axis="x", nbins=5)
    top = 1.35e4 * max(price.stock.max(), 1e-9)
    axes["b"].axhline(0, color=GREY, lw=0.6)
    axes["b"].set(
        title="(b) The price may be a little wrong",
        xlabel=PRICE_LABEL,
        ylabel=label,
        ylim=(-top / 8, top),
    )
    for i, (delta, rows) in enumerate(substituted.groupby("willingness_to_pay")):
        axes["c"].plot(
            rows.substitution,
            1e4 * rows.advantage,
            c=(PURPLE, RED, ORANGE)[i % 3],
            ls=DASHES[i % 4],
            label=rf"$\delta$ = {delta:g}",
        )
    axes["c"].legend()
    axes["c"].set(
        title="(c) What substitution leaves of the lead",
        xlabel="Substitution, $s$",
        ylabel=r"Lead of caps over grade ($10^{-4}$)",
        ylim=(0, None),
    )
    axes["d"].semilogx(scaled.volume, 100 * scaled.share_of_profit, "o-", c=BLACK)
    axes["d"].set_xticks(scaled.volume, map(str, scaled.volume))
    axes["d"].set(
        title="(d) What size leaves of the lead",
        xlabel="Volume, against the paper's",
        ylabel="Lead of caps over grade (% of profit)",
        ylim=(0, None),
    )
    return figure


def first_unstable(prices: pd.Series, gains: pd.Series) -> float | None:
    """The lowest price above the best one at which stock grows without limit, if there is any."""
    unstable = prices[gains.isna() & (prices > prices[gains == gains.max()].max())]
    return float(unstable.min()) if len(unstable) else None


def _mark_instability(axes: Axes, prices: pd.Series, gains: pd.Series, colour: str) -> None:
    """A line up from the axis, which ends in a cross at the height of the rule's best gain."""
    edge = first_unstable(prices, gains)
    if edge is not None:
        height = 1e4 * gains.max()
        axes.plot([edge, edge], [-height, height], c=colour, markevery=[1], **_UNSTABLE)
