"""Our counterparts of the paper's printed results, and what bears on the calibration."""

from typing import Any

import numpy as np
import pandas as pd

from refurbq.scenario.schema import DELTA, ETA, PAPER_RULES, RULE
from refurbq.study.published import TABLE_COLUMNS, Plateau, Published
from refurbq.study.ranking import eta_text, tiers
from refurbq.study.results import Results, by_delta, refurbishing, split, tolerance
from refurbq.study.roles import LATER_RETURN, SLOPE


def eta_ranking(repeatability: pd.DataFrame, deltas: Any) -> pd.DataFrame:
    """Table 2: limits η from best to worst, `=` in a tie, or `none` if no limit refurbishes."""
    rows, tie = [], tolerance(repeatability)
    chosen = repeatability[repeatability[DELTA].isin(deltas)].sort_values(ETA)
    for (probability, delta), cell in chosen.groupby([LATER_RETURN, DELTA]):
        feasible = cell[cell.feasible]
        ranked = tiers(dict(zip(feasible[ETA], feasible.profit, strict=True)), tie)
        text = ">".join("=".join(map(eta_text, tier)) for tier in ranked)
        if not (feasible.supply > 0).any():
            text = "none" if ranked else "infeasible"
        rows.append((probability, delta, text))
    return pd.DataFrame(rows, columns=TABLE_COLUMNS)


def against_table(repeatability: pd.DataFrame, published: Published) -> pd.DataFrame:
    """The paper's Table 2 with our ranking in `ours`, and whether they `match`."""
    ours = eta_ranking(repeatability, published.table.willingness_to_pay)
    both = published.table.merge(ours.rename(columns={"ranking": "ours"}), how="left")
    return both.assign(match=both.ranking == both.ours)


def best_limits(table: pd.DataFrame) -> pd.DataFrame:
    """The best η (of a tie, the least), with return probability down the rows and δ across."""
    profit = table.pivot(index=[LATER_RETURN, DELTA], columns=ETA, values="profit")
    is_best = profit.ge(profit.max(axis=1) - tolerance(table), axis=0)
    return is_best.idxmax(axis=1).where(is_best.any(axis=1)).unstack()


def plateau(priority: pd.DataFrame, rule: str = "grade") -> Plateau | None:
    """Where a rule refurbishes all of its first group and nothing else, if it does."""
    curve = refurbishing(priority[priority[RULE] == rule]).sort_values(DELTA)

    def first_group_only(shares: Any) -> bool:
        groups = np.array(list(shares)).T if rule == "grade" else np.array(list(shares))
        return len(groups) > 1 and bool(np.all(groups[0] == 1) and np.all(groups[1:] == 0))

    flat = curve[np.array([first_group_only(shares) for shares in curve.shares], dtype=bool)]
    if flat.empty:
        return None
    ends = flat.iloc[[0, -1]]
    return Plateau(price=tuple(ends.refurbished_price), supply=tuple(ends.supply))


def slope_evidence(slopes: pd.DataFrame, published: Published) -> pd.DataFrame:
    """At each dismantling slope k: the cells of Table 2 that match, and the plateau's ends."""
    rows = []
    for slope, table in slopes.groupby(SLOPE):
        results = split(table, "experiment")
        found = plateau(results["priority"])
        matches = against_table(results["repeatability"], published).match.sum()
        rows.append((slope, matches, *(found.price + found.supply if found else [np.nan] * 4)))
    ends = ["first_price", "last_price", "first_supply", "last_supply"]
    return pd.DataFrame(rows, columns=["slope", "cells_matched", *ends])


def reading_evidence(readings: pd.DataFrame, published: Published) -> pd.DataFrame:
    """Under each reading: the cells of Table 2 that match, and both scenarios' optimal profit."""
    rows = []
    for change, table in split(readings, "variant").items():
        results = split(table, "experiment")
        compared = against_table(results["repeatability"], published)
        rows.append(
            {
                "reading": change,
                "cells_matched": compared.match.sum(),
                "single_grade_profit": results["single_grade"].profit.item(),
                "graded_profit": results["graded"].profit.item(),
            }
        )
    return pd.DataFrame(rows)


def left_on_the_table(results: Results) -> pd.DataFrame:
    """The most that `free` earns over each of the paper's rules, and over the best of them."""
    rows = []
    for name, table in results.items():
        profit, tie = by_delta(table, RULE, "profit"), tolerance(table)
        rivals: dict[str, pd.Series] = {rule: profit[rule] for rule in PAPER_RULES}
        rivals["best of the four"] = profit[list(PAPER_RULES)].max(axis=1)
        for rule, rival in rivals.items():
            gap = profit["free"] - rival
            gap = gap.where(gap > tie, 0.0)
            at = gap.idxmax()
            rows.append((name, rule, gap[at], 100 * gap[at] / rival[at], at if gap[at] else np.nan))
    columns = ["experiment", "rule", "largest_gap", "percent", "willingness_to_pay"]
    return pd.DataFrame(rows, columns=columns)
