"""Section 3.2 of the paper: the limit η on refurbishing, and the probability of a later return."""

import math

import pandas as pd

from refurbq.experiments.results.reading import NOUNS, refurbishing, regimes
from refurbq.inputs.scenario.schema import DELTA, ETA
from refurbq.studies.replication.claims.verdicts import (
    HOLDS,
    IN_PART,
    NEVER,
    Evidence,
    Finding,
    claim,
    direction,
    lead,
    tally,
    together,
    verdict_of,
)
from refurbq.studies.replication.config import LATER_RETURN
from refurbq.studies.replication.table2 import against_table


def _effect(evidence: Evidence, column: str, sign: int) -> Finding:
    table = evidence.results["repeatability"]
    if refurbishing(table).empty:
        return NEVER
    # Profit counts in every case. Price and supply mean nothing where nothing is refurbished.
    table = table[table[ETA] > 0] if column == "profit" else refurbishing(table)
    table = table.assign(share=table.shares.map(lambda shares: shares[0][0]))
    values = table.pivot(index=[ETA, DELTA], columns=LATER_RETURN, values=column)
    return direction(values, sign, evidence.threshold, f"The {NOUNS[column]}")


def _by_limit(evidence: Evidence, column: str = "profit") -> pd.DataFrame:
    table = evidence.results["repeatability"].assign(regime=regimes)
    return table.pivot(index=[LATER_RETURN, DELTA], columns=ETA, values=column)


def _best(profit: pd.DataFrame, least: float, most: float) -> pd.Series:
    return profit.loc[:, (profit.columns >= least) & (profit.columns <= most)].max(axis=1)


@claim("3.2", "Table 2: the ranking of η at 18 pairs of return probability and δ", "1e-10")
def table_2(evidence: Evidence) -> Finding:
    match = against_table(evidence.results["repeatability"], evidence.published).match
    text = f"{match.sum()} of {len(match)} rankings match"
    calibrated = f"{text} (our default k is calibrated to this table)"
    return Finding(calibrated, verdict_of(match.sum(), len(match)), f"{text}.")


@claim("3.2", "The likelier a resale is returned, the lower the share refurbished")
def returns_lower_share(evidence: Evidence) -> Finding:
    return _effect(evidence, "share", -1)


@claim("3.2, 4", "The likelier a resale is returned, the higher the price and the lower the supply")
def returns_shift_supply_curve(evidence: Evidence) -> Finding:
    return together(
        price=_effect(evidence, "refurbished_price", +1), supply=_effect(evidence, "supply", -1)
    )


@claim("3.2, 4", "The likelier a resale is returned, the lower the profit")
def returns_lower_profit(evidence: Evidence) -> Finding:
    return _effect(evidence, "profit", -1)


@claim("3.2", "In some cases a finite limit η earns most")
def finite_limit_can_be_best(evidence: Evidence) -> Finding:
    profit = _by_limit(evidence)
    rival = pd.concat([_best(profit, eta, eta) for eta in (0, math.inf)], axis=1).max(axis=1)
    found = lead(_best(profit, 1, 1e9), rival, evidence.threshold, "With a finite limit")
    return found._replace(verdict=HOLDS) if found.verdict == IN_PART else found


@claim("3.2", "At low δ and the highest return probability, the best η is 0, 1 or 2")
def low_delta_wants_few_refurbishments(evidence: Evidence) -> Finding:
    profit = _by_limit(evidence)
    profit = profit.loc[profit.index.max()[0]]
    profit = profit.iloc[: len(profit) // 2]
    beaten = _best(profit, 3, math.inf) > _best(profit, 0, 2) * (1 + evidence.threshold)
    return tally(~beaten, "values in the lower half of δ", "no higher limit earns materially more")


@claim("4", "Where refurbishing pays only modestly, it is best to refurbish at most once")
def once_is_best_at_first(evidence: Evidence) -> Finding:
    """Modestly: where η = 1 pays, and refurbishes only some returns."""
    profit = _by_limit(evidence)
    once, never = _best(profit, 1, 1), _best(profit, 0, 0)
    modest = (_best(_by_limit(evidence, "regime"), 1, 1) == 1) & ~(never > once)
    more_often = _best(profit, 2, math.inf)
    return lead(once[modest], more_often[modest], evidence.threshold, "With a limit of one")
