"""Figure 5: the priority rules."""

import pandas as pd
from matplotlib.figure import Figure

from refurbq.experiments.exhibits.house.style import canvas, styled
from refurbq.inputs.scenario.schema import PAPER_RULES
from refurbq.studies.curves import (
    BESIDE_ZERO_SUPPLY,
    by_rule,
    differences,
    profit_curves,
    supply_curves,
)


@styled
def draw(table: pd.DataFrame) -> Figure:
    """Figure 5: supply and profit under the paper's four rules."""
    curves = by_rule(table)
    shown = [curves[rule] for rule in PAPER_RULES]
    figure = canvas(5)
    axes = figure.subplot_mosaic("ab;cd", height_ratios=[2, 1])
    axes["a"].legend(handles=supply_curves(axes["a"], shown), **BESIDE_ZERO_SUPPLY)
    profit_curves(axes["b"], shown)
    axes["b"].legend(handles=[each.key for each in shown], title="Priority rule")
    differences(axes["c"], shown, curves["none"], percent=True)
    differences(axes["d"], [curves["grade_type"]], curves["grade"], percent=True)
    axes["a"].set_title("(a) Optimal supply curves")
    axes["b"].set_title("(b) Optimal profit")
    axes["c"].set(title="(c) What each rule adds to no priority", ylabel="Extra profit (%)")
    axes["d"].set(title="(d) What the return count adds to grade", ylabel="Extra profit (%)")
    return figure
