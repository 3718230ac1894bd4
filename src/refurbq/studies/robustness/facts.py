"""Every number about the random products that the prose quotes."""

from typing import NamedTuple

import pandas as pd

from refurbq.studies.replication.claims.conclusions import CONCLUSIONS
from refurbq.studies.replication.config import SLOPE
from refurbq.studies.robustness.conclusion_checks import BY_CONSTRUCTION, STATEMENTS
from refurbq.studies.robustness.config import Robustness
from refurbq.studies.wording import Grid, percent, span

# A cell names a partial support or a reversal only if it comes in at least this share of draws.
_LEAST_SHOWN = 0.01
_SOME = "some are refurbished"


class IfSome(NamedTuple):
    """The draws in which only some returns are refurbished, by the conclusions' numbers."""

    draws_of_1_to_7: str
    draws_of_8: str
    hold_1_to_4: str
    """The shares in which they hold in full."""
    hold_5_to_8: str


class Draws(NamedTuple):
    draws: str
    slopes: str | None
    """The range from which k is drawn, if it is."""
    relaxed_draws: str
    slow_draws: str
    infeasible: str
    sobol_draws: str
    sobol_infeasible: str
    all_refurbished: str
    """The share of the draws that test the first conclusion in which every return is."""
    most_reversed_if_some: str
    """The largest share of reversals of any of the paper's conclusions, if only some are."""
    if_some: IfSome
    shift_reversed: str
    """The share of all draws in which more returns call for more supply, or a lower price."""
    sorting_saves: str
    once_at_any_size: str
    both_at_any_size: str
    confirmed: str
    """How many of the counterexamples simulation confirms, as "4 of these 6"."""
    least_shown: str
    table: Grid


def facts(
    study: Robustness,
    summary: pd.DataFrame,
    by_regime: pd.DataFrame,
    sobol: pd.DataFrame,
    examples: pd.DataFrame,
) -> Draws:
    own = by_regime[by_regime.assumptions == "ranges"].set_index(["regime", "conclusion"])
    stated = own.loc["as stated"]
    if_some = own.loc[_SOME].loc[list(CONCLUSIONS)]
    counts = own["count"][:, "manufacturing_variability"]
    slopes = study.ranges.get(SLOPE)
    return Draws(
        draws=f"{study.samples:,}",
        slopes=span([slopes.low, slopes.high]) if slopes and not slopes.times else None,
        relaxed_draws=f"{study.relaxed_samples:,}",
        slow_draws=f"{study.slow_samples:,}",
        infeasible=f"{summary.infeasible[0] or 'none'}",
        sobol_draws=f"{sobol.draws[0]:,}",
        sobol_infeasible=f"{sobol.infeasible[0] or 'none'}",
        all_refurbished=percent(counts["all are"] / counts["as stated"]),
        most_reversed_if_some=percent(if_some.reverses.max()),
        if_some=_if_some(if_some),
        shift_reversed=percent(stated.reverses["returns_shift"]),
        sorting_saves=percent(if_some.stake_median["sorting_pays"]),
        once_at_any_size=percent(stated.holds_at_any_size["refurbish_once"]),
        both_at_any_size=percent(stated.holds_at_any_size["sort_by_both"]),
        confirmed=f"{examples.confirmed.sum()} of these {len(examples)}",
        least_shown=f"{_LEAST_SHOWN:.0%}",
        table=_table(by_regime, sorted(study.relaxations)),
    )


def _if_some(conclusions: pd.DataFrame) -> IfSome:
    in_full = conclusions.holds - conclusions.holds_in_part
    return IfSome(
        draws_of_1_to_7=span(conclusions["count"].iloc[:7], ","),
        draws_of_8=f"{conclusions['count'].iloc[7]:,}",
        hold_1_to_4=span(in_full.iloc[:4], ".0%"),
        hold_5_to_8=span(in_full.iloc[4:], ".0%"),
    )


def _table(by_regime: pd.DataFrame, relaxations: list[str]) -> Grid:
    stated = by_regime[by_regime.regime == "as stated"].set_index(["conclusion", "assumptions"])
    rows = []
    for name, statement in STATEMENTS.items():
        if name == "free_is_no_worse":  # a test of our search, and no finding
            continue
        remark = " (it cannot be reversed)" if name in BY_CONSTRUCTION else ""
        cells = [_support(stated.loc[name, each]) for each in ["ranges", *relaxations]]
        rows.append([statement + remark, *cells])
    return Grid(["Conclusion", "As the paper", *map(str.capitalize, relaxations)], rows)


def _support(outcomes: pd.Series) -> str:
    """For a row of `conclusion_checks.by_regime`.

    >>> row = {"count": 50, "holds": 0.38, "holds_in_part": 0, "reverses": 0.62}
    >>> _support(pd.Series(row))
    '38%, reversed in 62%'
    >>> _support(pd.Series(row | {"holds_in_part": 0.25, "reverses": 0.004}))
    '13%, in part in 25%'
    """
    if not outcomes["count"]:
        return "no case"
    parts = [f"{outcomes.holds - outcomes.holds_in_part:.0%}"]
    if outcomes.holds_in_part >= _LEAST_SHOWN:
        parts.append(f"in part in {outcomes.holds_in_part:.0%}")
    if outcomes.reverses >= _LEAST_SHOWN:
        parts.append(f"reversed in {outcomes.reverses:.0%}")
    return ", ".join(parts)
