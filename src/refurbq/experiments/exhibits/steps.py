"""From a table of results to the table that an exhibit shows. Nothing is solved again.

Each step takes the rows, and the `others`: the axes that tell the rows apart besides its own.
"""

from collections.abc import Sequence
from enum import StrEnum

import numpy as np
import pandas as pd

from refurbq import tolerances
from refurbq.experiments.exhibits.levels import INFEASIBLE, NO_VALUE, NOTHING, Level
from refurbq.experiments.exhibits.specs import STATISTIC, Comparison, Exhibit

FROM, TO, CROSSING = BREAK_EVEN_COLUMNS = (
    "break_even.from",
    "break_even.to",
    "break_even.crossing",
)
PERCENTS = ("positive", "negative")
_PROFITS = ("profit", "gain", "simulated_profit", "simulated_gain")
_PRICES = ("refurbished_price", "simulated_price", "simulated_price_ci")


class Crossing(StrEnum):
    FALLS = "stops being positive"
    RISES = "starts being positive"
    ALWAYS = "positive throughout"
    NEVER = "never positive"
    SEVERAL = "several crossings"
    UNKNOWN = "no values"


def without_idle_prices(rows: pd.DataFrame) -> pd.DataFrame:
    """Where nothing is refurbished, no price is charged."""
    prices = [name for name in _PRICES if name in rows]
    return rows.assign(**{name: rows[name].where(rows.supply > 0) for name in prices})


def best(
    rows: pd.DataFrame, others: Sequence[str], axis: str, levels: Sequence[Level], spec: Exhibit
) -> pd.DataFrame:
    """The best of the `levels`, by the spec's criterion. A tie goes to the first."""
    rank = {level: position for position, level in enumerate(levels)}
    rows = rows.iloc[rows[axis].map(rank).to_numpy(int).argsort(kind="stable")]
    groups = _groups(rows, others)
    merit = rows[spec.criterion].astype(float) * (-1 if spec.minimize else 1)
    most = merit.groupby(groups).transform("max")
    is_tied = merit >= most - tolerances.SAME_RESULT * most.abs()
    winners = rows[is_tied | most.isna()].groupby(groups).head(1).sort_index()

    # A level that refurbishes nothing may still win by a user's own measure, such as welfare.
    all_tie = (is_tied | merit.isna()).groupby(groups).transform("all")[winners.index]
    is_no_choice = (winners.supply <= 0) & (all_tie | (spec.criterion in _PROFITS))
    level = winners[axis].astype(object).mask(is_no_choice, NOTHING)
    is_feasible = rows.profit.notna().groupby(groups).transform("any")[winners.index]
    level = level.where(merit[winners.index].notna(), NO_VALUE).where(is_feasible, INFEASIBLE)
    return winners.assign(**{axis: level})


def relative_to(
    rows: pd.DataFrame,
    others: Sequence[str],
    baselines: pd.DataFrame,
    values: Sequence[str],
    comparison: Comparison,
) -> pd.DataFrame:
    """Each of the `values` against that of the baseline that is otherwise the same.

    Rows have independent seeds, so the squares of their intervals add up.
    """
    if others:
        by_others = baselines.assign(own_row=baselines.index)
        partners = rows[list(others)].merge(by_others, on=list(others), how="left")
    else:
        partners = baselines.assign(own_row=baselines.index).iloc[[0] * len(rows)]
    partners = partners.set_axis(rows.index)

    compared = {}
    for name in values:
        baseline = partners[name].astype(float)
        difference = rows[name].astype(float) - baseline
        difference = difference.mask(difference.abs() <= tolerances.SAME_RESULT * baseline.abs(), 0)
        ratio = 1 + difference / baseline.where(baseline > 0)
        results = {"difference": difference, "ratio": ratio, "percent": 100 * (ratio - 1)}
        compared[name] = results[comparison]

        if (interval := f"{name}_ci") in rows:
            of_ratio = np.hypot(rows[interval], ratio * partners[interval]) / baseline
            widths = {
                "difference": np.hypot(rows[interval], partners[interval]),
                "ratio": of_ratio,
                "percent": 100 * of_ratio,
            }
            # The best level may be the baseline itself.
            compared[interval] = widths[comparison] * (partners.own_row != rows.index)
    return rows.assign(**compared)


def break_even(rows: pd.DataFrame, others: Sequence[str], axis: str, value: str) -> pd.DataFrame:
    """The two levels between which `value` changes its sign, passing over rows that have none.

    They are the columns `FROM` and `TO`, and `CROSSING` says what happens there or instead.
    """
    found = []
    for _, group in rows.sort_values(axis).groupby(_groups(rows, others), sort=False):
        known = group[group[value].notna()]
        levels = known[axis].to_numpy(float)
        is_positive = known[value].to_numpy(float) > 0
        changes = np.flatnonzero(is_positive[:-1] != is_positive[1:])
        ends = levels[changes[0] :][:2] if len(changes) == 1 else [np.nan, np.nan]
        crossing = _crossing(is_positive.tolist(), len(changes))
        found.append([*group[list(others)].iloc[0], *ends, crossing, group.feasible.any()])
    return pd.DataFrame(found, columns=[*others, *BREAK_EVEN_COLUMNS, "feasible"])


def over(
    rows: pd.DataFrame, others: Sequence[str], values: Sequence[str], statistics: Sequence[str]
) -> pd.DataFrame:
    """A row for each statistic of the `values`, which passes over the rows that have none.

    The statistic of a break-even lies between those of its two levels.
    """
    found = []
    for _, group in rows.groupby(_groups(rows, others), sort=False):
        shared = {axis: group[axis].iloc[0] for axis in others}
        shared["feasible"] = group.feasible.any()
        if CROSSING in group:
            shared[CROSSING] = _usual_crossing(group[CROSSING])
        known = {name: group[name].astype(float).dropna() for name in values}
        for statistic in statistics:
            summary = {name: _statistic(own, statistic) for name, own in known.items()}
            found.append(shared | {STATISTIC: statistic} | summary)
    return pd.DataFrame(found)


def _statistic(values: pd.Series, name: str) -> float:
    if name == "count":
        return len(values)
    if values.empty:
        return np.nan
    if name in PERCENTS:
        tie = tolerances.SAME_RESULT * values.abs().median()
        return 100 * float(((values if name == "positive" else -values) > tie).mean())
    if name.startswith("p"):
        return float(values.quantile(int(name[1:]) / 100))
    return float(values.agg(name))


def _usual_crossing(crossings: pd.Series) -> Crossing:
    banded = crossings[crossings.isin([Crossing.FALLS, Crossing.RISES])]
    return Crossing((banded if len(banded) else crossings).mode().iloc[0])


def _crossing(is_positive: list[bool], changes: int) -> Crossing:
    if not is_positive:
        return Crossing.UNKNOWN
    if changes > 1:
        return Crossing.SEVERAL
    if changes == 1:
        return Crossing.FALLS if is_positive[0] else Crossing.RISES
    return Crossing.ALWAYS if is_positive[0] else Crossing.NEVER


def _groups(rows: pd.DataFrame, others: Sequence[str]) -> pd.Series:
    """A number for each combination of the other axes."""
    if not others:
        return pd.Series(0, rows.index)
    return rows.groupby(list(others), sort=False).ngroup()
