"""What the paper's rules leave to our rule `free`."""

import numpy as np
import pandas as pd

from refurbq.experiments.results.reading import Results, by_delta, tolerance
from refurbq.inputs.scenario.schema import DELTA, ETA, PAPER_RULES, RULE


def left_on_the_table(results: Results) -> pd.DataFrame:
    """The most that `free` earns over each of the paper's rules, and over the best of them.

    Each row is for the δ at which the gap is the largest share of profit.
    """
    rows = []
    for name, table in results.items():
        profit, tie = by_delta(table, RULE, "profit"), tolerance(table)
        rivals: dict[str, pd.Series] = {rule: profit[rule] for rule in PAPER_RULES}
        rivals["best of the four"] = profit[list(PAPER_RULES)].max(axis=1)
        for rule, rival in rivals.items():
            gap = profit["free"] - rival
            gap = gap.where(gap > tie, 0.0)
            at = (gap / rival).idxmax()
            rows.append((name, rule, gap[at], 100 * gap[at] / rival[at], at if gap[at] else np.nan))
    columns = ["experiment", "rule", "largest_gap", "percent", "willingness_to_pay"]
    return pd.DataFrame(rows, columns=columns)


def limits_under_wear(optima: pd.DataFrame) -> pd.DataFrame:
    """The gain at each limit η under priority on grade, where a limit can do more than sort."""
    return optima[[ETA, "gain"]].rename(columns={ETA: "max_refurbishments"})


def at_their_best_limits(optima: pd.DataFrame) -> pd.DataFrame:
    """What sorting by both adds to the better of sorting by either, if each has its own best η."""
    profit = optima.groupby([DELTA, RULE]).profit.max().unstack()
    rival = profit[["type", "grade"]].max(axis=1)
    lead = profit.grade_type - rival
    profit["lead"] = lead.where(lead.abs() > tolerance(optima), 0.0) / rival
    return profit.reset_index(names="willingness_to_pay")
