"""What our rule `free` adds to each of the paper's, as a figure."""

import pandas as pd
from matplotlib.figure import Figure

from refurbq.experiments.exhibits.house.style import DELTA_LABEL, canvas, styled
from refurbq.inputs.scenario.schema import PAPER_RULES
from refurbq.studies.curves import by_rule


@styled
def draw(paper: pd.DataFrame, wear: pd.DataFrame) -> Figure:
    """What choosing every share freely adds, in percent of each rule's own profit."""
    figure = canvas(3.4)
    titles = ("(a) The paper's scenario", "(b) A product that wears (illustrative)")
    for axes, table, title in zip(figure.subplots(1, 2), (paper, wear), titles, strict=True):
        curves = by_rule(table)
        best = curves["free"].table.profit
        for rule in PAPER_RULES:
            axes.plot(100 * (best / curves[rule].table.profit - 1), **curves[rule].style)
        axes.set(title=title, xlabel=DELTA_LABEL, ylabel="Extra profit of the free rule (%)")
    keys = [curves[rule].key for rule in PAPER_RULES]
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys))
    return figure
