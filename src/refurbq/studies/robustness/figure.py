"""How often each of the paper's conclusions holds, and which inputs decide the gain."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from refurbq.experiments.exhibits.house.lettering import fitted
from refurbq.experiments.exhibits.house.style import BLUE, ORANGE, RED, SKY, canvas, literal, styled
from refurbq.inputs.scenario.key_names import input_name
from refurbq.inputs.scenario.schema import Scenario
from refurbq.studies.replication.claims.conclusions import CONCLUSIONS
from refurbq.studies.robustness.conclusion_checks import ALL, CONDITIONAL, REGIMES
from refurbq.studies.robustness.tables import OWN

_OUTCOMES = (
    ("holds_in_full", "holds", {"color": BLUE}),
    ("holds_in_part", "holds in part", {"color": SKY}),
    ("unchanged", "no material change", {"color": "#E0E0E0"}),
    # In grey, only the hatching tells this from the first.
    ("reverses", "reverses", {"color": RED, "hatch": "/////", "edgecolor": "white", "lw": 0}),
)
_TITLES = ("(a) Some returns\nare refurbished", "(b) All are", "(c) Refurbishing\nstarts or stops")


@styled
def draw(regimes: pd.DataFrame, sobol: pd.DataFrame, scenario: Scenario) -> Figure:
    figure = canvas(5.4)
    top, bottom = np.ravel(figure.subfigures(2, 1, height_ratios=[2.6, 1], squeeze=False))
    names = list(CONCLUSIONS)
    own = regimes[regimes.assumptions == OWN].set_index(["regime", "conclusion"])
    own = own.assign(holds_in_full=own.holds - own.holds_in_part)
    for axes, regime, title in zip(top.subplots(1, 3, sharey=True), REGIMES, _TITLES, strict=True):
        rows, left = own.loc[regime].loc[names, "count":].fillna(0), np.zeros(len(names))
        unclaimed = rows.index.isin(CONDITIONAL) & (regime == ALL)
        rows.loc[unclaimed] = 0
        for column, label, look in _OUTCOMES:
            axes.barh(range(len(names)), 100 * rows[column], 0.6, left, label=label, **look)
            left += 100 * rows[column].to_numpy()
        for row, count in enumerate(rows["count"]):
            place, text = (4, "not claimed here") if unclaimed[row] else (103, f"{count:,}")
            axes.text(place, row, text, va="center", fontsize=8)
        axes.set(title=title, xlabel="% of draws", xlim=(0, 135), xticks=[0, 50, 100])
        axes.spines.bottom.set_bounds(0, 100)
    numbered = enumerate(CONCLUSIONS.values(), start=1)
    statements = [textwrap.fill(f"{number}. {each.statement}", 47) for number, each in numbered]
    axes.set_yticks(range(len(names)), statements)
    axes.invert_yaxis()
    top.legend(
        *axes.get_legend_handles_labels(),
        loc="outside upper right",
        ncols=len(_OUTCOMES),
        frameon=True,
        handlelength=1.2,
    )

    axes, first = bottom.subplots(), sobol.head(6).fillna(0)
    ends = [first.total_order - first.total_order_low, first.total_order_high - first.total_order]
    axes.barh(
        range(len(first)),
        100 * first.total_order,
        0.6,
        xerr=100 * np.maximum(ends, 0),
        color=ORANGE,
    )
    labels = (input_name(scenario, key).replace("your", "the") for key in first.input)
    labels = (fitted(name[0].upper() + name[1:], 56) for name in labels)
    axes.set_yticks(range(len(first)), list(map(literal, labels)))
    axes.invert_yaxis()
    axes.set(
        title="(d) Which inputs decide the gain",
        xlabel="Share of its variance, with interactions (%)",
    )
    return figure
