"""Table 2: how much of it matches, what is proved, and what rests on it."""

from typing import NamedTuple

import pandas as pd

from refurbq.experiments.exhibits.house.markup import short
from refurbq.studies.replication.proof.bounds import HEADROOM
from refurbq.studies.replication.published import TABLE_COLUMNS, Published
from refurbq.studies.replication.table2 import printed, ranking_grid
from refurbq.studies.wording import Grid, percent, span

_CELL = TABLE_COLUMNS[:2]


class Proof(NamedTuple):
    rankings: str
    """As "18 of the 18"."""
    optima: str
    is_whole: bool
    least_gap: str
    headroom: str


class Limits(NamedTuple):
    table: Grid
    cells: str
    refurbishing: str
    """The cells in which the paper refurbishes."""
    matched: str
    matched_by_type: str
    """If returns are sorted by their return count."""
    matched_by_other_rules: str
    at_stake: str
    """What the worst limit above 0 loses, as a share of the gain."""
    no_limit_if_sorted: str
    """In how many of the cells that refurbish it is best to have no limit."""
    no_limit_if_unsorted: str
    proof: Proof | None


def facts(
    published: Published,
    ranking: pd.DataFrame,
    by_rule: pd.DataFrame,
    stakes: pd.DataFrame,
    bounds: pd.DataFrame,
) -> Limits:
    grid = ranking_grid(ranking)
    matched = {rule: _matches(rows, published) for rule, rows in by_rule.groupby("priority")}
    unsorted = stakes[stakes.priority == "none"]
    return Limits(
        table=Grid(list(grid.columns), grid.to_numpy().tolist()),
        cells=f"{len(published.rankings)}",
        refurbishing=f"{sum(cell.ranking != 'none' for cell in published.rankings)}",
        matched=f"{_matches(ranking, published)}",
        matched_by_type=f"{matched['type']}",
        matched_by_other_rules=span([matched["grade"], matched["grade_type"]]),
        at_stake=span(unsorted.at_stake, percent),
        no_limit_if_sorted=_without_a_limit(stakes[stakes.priority == "grade"]),
        no_limit_if_unsorted=_without_a_limit(unsorted),
        proof=None if bounds.empty else _proof(bounds),
    )


def _matches(ranking: pd.DataFrame, published: Published) -> int:
    ours = ranking.astype(dict.fromkeys(_CELL, float))
    return len(printed(published).merge(ours, on=TABLE_COLUMNS))


def _without_a_limit(stakes: pd.DataFrame) -> str:
    return f"{(stakes.lead_over_no_limit == 0).sum()} of the {len(stakes)}"


def _proof(bounds: pd.DataFrame) -> Proof:
    is_proved = bounds.groupby(_CELL).ranking_is_proved.all()
    searched = bounds[bounds.max_refurbishments > 0]
    gaps = bounds[bounds.refurbishes].sort_values("profit").groupby(_CELL).profit.diff().dropna()
    return Proof(
        rankings=f"{is_proved.sum()} of the {len(is_proved)}",
        optima=f"{searched.ceiling.count()} of the {len(searched)}",
        is_whole=bool(is_proved.all()),
        least_gap=short(gaps.min()) if len(gaps) else "any",
        headroom=short(HEADROOM),
    )
