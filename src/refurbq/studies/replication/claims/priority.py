"""Section 3.3 of the paper: priority rules."""

import numpy as np
import pandas as pd

from refurbq.engine.outcomes.interface import evaluate
from refurbq.experiments.exhibits.house.markup import percent
from refurbq.experiments.results.reading import (
    by_delta,
    refurbished_share,
    refurbishing,
    regimes,
    scenario_of,
)
from refurbq.inputs.scenario.schema import DELTA, PAPER_RULES, RULE
from refurbq.inputs.scenario.varying import vary
from refurbq.studies.replication.claims.verdicts import (
    FAILS,
    HOLDS,
    IMMATERIAL,
    NEVER,
    Evidence,
    Finding,
    Size,
    claim,
    direction,
    lead,
    sameness,
    together,
    verdict_of,
)
from refurbq.studies.replication.plateau import plateau_of
from refurbq.studies.replication.published import SUPPLY_DIGIT, Plateau, half_a_digit

SIGNIFICANT = 0.1


def _rules(evidence: Evidence, experiment: str = "priority") -> pd.DataFrame:
    table = evidence.results[experiment]
    return table[table[RULE].isin(PAPER_RULES)]


def _profits(evidence: Evidence, experiment: str = "priority") -> pd.DataFrame:
    """By δ and rule. It is empty if no rule ever refurbishes, as there is then nothing to sort."""
    table = _rules(evidence, experiment)
    profit = by_delta(table, RULE, "profit")
    return profit if (table.supply > 0).any() else profit.head(0)


def _price_span(found: Plateau | None) -> float:
    return found.price[1] - found.price[0] if found else 0.0


def _rounds_to(ours: Plateau, price: float, supply: float) -> bool:
    """Whether some point of our stretch rounds to this printed price and supply."""
    lowest = max(price - half_a_digit(price), ours.price[0])
    highest = min(price + half_a_digit(price), ours.price[1])
    if lowest > highest:
        return False
    between = np.interp([lowest, highest], ours.price, ours.supply)
    return bool(between.min() - SUPPLY_DIGIT <= supply <= between.max() + SUPPLY_DIGIT)


@claim("3.3", "Priority on grade earns more than on type, and that more than none")
def grade_beats_type_beats_none(evidence: Evidence) -> Finding:
    profit = _profits(evidence)
    by_grade = "If sorting by grade replaces sorting by return count"
    by_count = "If sorting by return count replaces no sorting"
    return together(
        grade_over_type=lead(profit.grade, profit.type, evidence.threshold, by_grade),
        type_over_none=lead(profit.type, profit["none"], evidence.threshold, by_count),
    )


@claim(
    "Abstract, 4",
    "Sorting saves significantly when only some returns are refurbished",
    "a material change, and a tenth of the gain",
)
def sorting_pays_when_part_is_refurbished(evidence: Evidence) -> Finding:
    table = _rules(evidence).assign(regime=regimes)
    profit, gain, regime = (by_delta(table, RULE, each) for each in ("profit", "gain", "regime"))
    saved = (profit.grade - profit["none"])[regime["none"] == 1]
    if saved.empty:
        return NEVER
    share = (saved / gain.grade).median()
    verdict = HOLDS if (saved / profit["none"]).max() > evidence.threshold else IMMATERIAL
    text = f"sorting by grade typically accounts for {percent(share)} of the gain"
    added = (saved / profit["none"]).dropna()
    return Finding(
        ours=text,
        verdict=verdict if share > SIGNIFICANT else FAILS,
        words=f"While only some are refurbished, {text}.",
        sizes=(Size("", len(added), added.median(), added.min(), added.max()),),
    )


@claim("3.3", "Priority on grade and type gives the same optimum as on grade")
def grade_equals_grade_type(evidence: Evidence) -> Finding:
    return sameness(_profits(evidence)[["grade", "grade_type"]], evidence.threshold, "profit")


@claim("3.3", "When all returns are refurbished, the rule makes no difference")
def rules_agree_when_all_is_refurbished(evidence: Evidence) -> Finding:
    table = _rules(evidence)
    return sameness(
        by_delta(table[regimes(table) == 2], RULE, "profit"), evidence.threshold, "profit"
    )


@claim("3.3, 4", "The saving from sorting shrinks as more returns are refurbished")
def gain_shrinks_as_share_grows(evidence: Evidence) -> Finding:
    table = _rules(evidence)
    profit = by_delta(table, RULE, "profit")
    share = by_delta(table.assign(share=refurbished_share(table)), RULE, "share")["none"]
    has_grown = (share > 0) & (share.diff() != 0)
    ratio = (profit.grade / profit["none"])[has_grown]
    found = direction(ratio.to_frame().T, -1, evidence.threshold, "The saving")
    if found == NEVER:
        return found
    saving = ratio - 1
    words = (
        f"As refurbishing grows, what sorting by grade adds to profit starts at "
        f"{percent(saving.iloc[0])}, peaks at {percent(saving.max())} and ends at "
        f"{percent(saving.iloc[-1])}."
    )
    return found._replace(words=words)


@claim("3.3", "Serving short jobs first leaves fewer at refurbishing than arrival order")
def short_jobs_first_shortens_queue(evidence: Evidence) -> Finding:
    table, jobs = refurbishing(_rules(evidence)), []
    for _, row in table[table[RULE] != "none"].iloc[::10].iterrows():
        in_order = evaluate(
            vary(scenario_of(row), {RULE: "none"}), row.refurbished_price, row.shares
        )
        jobs.append((in_order.jobs["refurbishing"], row["jobs.refurbishing"]))
    return direction(pd.DataFrame(jobs), -1, evidence.threshold, "The number at refurbishing")


@claim(
    "3.3", "At the lowest δ where refurbishing pays, only the best grade is refurbished", "exact"
)
def best_grade_comes_first(evidence: Evidence) -> Finding:
    table = refurbishing(_rules(evidence))
    curve = table[table[RULE] == "grade"].sort_values(DELTA)
    if curve.empty:
        return NEVER
    shares = curve.shares.iloc[0][0]
    others = "together with others" if any(shares[1:]) else "and nothing else"
    words = f"The shop starts with {percent(shares[0])} of the best grade, {others}."
    text = f"at δ = {curve[DELTA].iloc[0]:g} the shares by grade are {np.round(shares, 2).tolist()}"
    return Finding(text, FAILS if any(shares[1:]) else HOLDS, words)


@claim(
    "3.3",
    "With just grade 1 refurbished, P_ref goes from 0.33 to 0.345 and λ_4 from 0.0532 to 0.0530",
    "half of the last printed digit, in price and in supply",
)
def grade_one_plateau(evidence: Evidence) -> Finding:
    ours, paper = plateau_of(evidence.results["priority"]), evidence.published.plateau
    if ours is None:
        return Finding("there is no such range", FAILS, "There is no such stretch.")
    # The paper's δ values are unknown, so its two points need only lie on our stretch.
    supply = np.interp(paper.price, ours.price, ours.supply, left=np.nan, right=np.nan)
    close = [_rounds_to(ours, *point) for point in zip(paper.price, paper.supply, strict=True)]
    text = "P_ref {:.3f} to {:.3f}, λ_4 {:.4f} to {:.4f}".format(*ours.price, *ours.supply)
    words = "The paper's supply is {:.4f} and {:.4f}".format(*paper.supply)
    words += " at the prices {:g} and {:g}.".format(*paper.price)
    if np.isfinite(supply).all():
        words += " Ours is {:.6f} and {:.6f} at the same prices.".format(*supply)
    else:
        words += " Ours covers only the prices from {:.3f} to {:.3f}.".format(*ours.price)
    return Finding(f"{text} (our default k is calibrated)", verdict_of(sum(close), 2), words)


@claim(
    "3.3",
    "The supply curve's vertical stretch is longer under priority on grade than on type",
    "exact",
)
def plateau_is_longer_for_grade(evidence: Evidence) -> Finding:
    grade, kind = (
        _price_span(plateau_of(evidence.results["priority"], rule)) for rule in ("grade", "type")
    )
    text = f"price rises by {grade:.4f} under grade and {kind:.4f} under type"
    return Finding(text, HOLDS if grade > kind else FAILS, f"The {text}.")


@claim("4", "If costs and times vary with grade and history, using both beats either alone")
def both_beat_either_when_costs_vary(evidence: Evidence) -> Finding:
    profit = _profits(evidence, "wear")
    either = profit[["grade", "type"]].max(axis=1)
    found = lead(profit.grade_type, either, evidence.threshold, "With sorting by both")
    return found._replace(ours=f"in our scenario `wear`, {found.ours}")
