"""The verdicts on the paper's conclusions, and the size of each effect."""

from typing import NamedTuple

import pandas as pd

from refurbq.studies.replication.claims.verdicts import FAILS, HOLDS, IMMATERIAL, IN_PART
from refurbq.studies.wording import Grid, percent, signed, span

# What each deciding check measures, by its name and its part. A dagger marks those that count
# only the cases in which some returns are refurbished, and not all.
_MEASURED = {
    ("manufacturing_scv_raises_supply", ""): "supply",
    ("manufacturing_scv_lowers_price", ""): "price",
    ("refurbishing_scv_lowers_supply", ""): "supply",
    ("refurbishing_scv_raises_price", ""): "price",
    ("manufacturing_scv_lowers_profit", ""): "profit, manufacturing",
    ("refurbishing_scv_lowers_profit", ""): "profit, refurbishing",
    ("returns_shift_supply_curve", "supply"): "supply",
    ("returns_shift_supply_curve", "price"): "price",
    ("once_is_best_at_first", ""): "profit †",
    ("sorting_pays_when_part_is_refurbished", ""): "profit, grade over none †",
    ("grade_beats_type_beats_none", "grade_over_type"): "profit, grade over count",
    ("grade_beats_type_beats_none", "type_over_none"): "profit, count over none",
}
_REMARKS = {"refurbish_once": " (calibrated)", "sort_by_both": " (at a fixed η)"}
_THRESHOLD_COLUMN = "verdict_at_"


class Effect(NamedTuple):
    measured: str
    cases: str
    median: str
    range: str
    refined_median: str


class Conclusion(NamedTuple):
    number: str
    statement: str
    verdicts: str
    effects: list[Effect]


class Change(NamedTuple):
    """In profit, in the direction that the paper claims."""

    median: str
    range: str


class Tally(NamedTuple):
    hold: str
    in_part: str


class Findings(NamedTuple):
    material: str
    scvs: str
    later_returns: str
    number: str
    conclusions: list[Conclusion]
    tally: Tally
    refined_tally: Tally
    returns_cost: Change
    sorting_adds: Change
    once_adds: Change
    refined_matches: str
    """Whether the refined formula matches "all" of Table 2, or "not all"."""
    checks: str
    thresholds: Grid
    smaller_claims: Grid


def facts(
    material: float,
    scvs: list[float],
    later_returns: list[float],
    claims: pd.DataFrame,
    conclusions: pd.DataFrame,
    sizes: pd.DataFrame,
) -> Findings:
    sizes = sizes.fillna({"part": ""})
    by_claim = sizes[sizes.formula == "paper"].groupby("claim").first()
    table_2 = claims.set_index("claim").loc["table_2"]

    def change(claim: str, sign: int) -> Change:
        if claim not in by_claim.index:
            return Change("none", "an untested amount")
        median, *ends = sign * by_claim.loc[claim, ["median", "least", "most"]]
        return Change(percent(median), span(ends, percent))

    return Findings(
        material=f"{100 * material:g}%",
        scvs=span(scvs),
        later_returns=span(later_returns),
        number=f"{len(conclusions)}",
        conclusions=[
            Conclusion(
                number=f"{number}",
                statement=each.paper,
                verdicts=_verdicts(each.conclusion, each.verdict, each.verdict_refined),
                effects=_effects(sizes[sizes.conclusion == each.conclusion]),
            )
            for number, each in enumerate(conclusions.itertuples(), start=1)
        ],
        tally=_tally(conclusions.verdict),
        refined_tally=_tally(conclusions.verdict_refined),
        returns_cost=change("returns_lower_profit", -1),
        sorting_adds=change("sorting_pays_when_part_is_refurbished", +1),
        once_adds=change("once_is_best_at_first", +1),
        refined_matches="all" if table_2.verdict_refined == HOLDS else "not all",
        checks=f"{len(claims)}",
        thresholds=_thresholds(conclusions),
        smaller_claims=_smaller_claims(claims),
    )


def _verdicts(conclusion: str, by_the_papers: str, by_ours: str) -> str:
    verdict = by_the_papers + _REMARKS.get(conclusion, "")
    return verdict if by_ours == by_the_papers else f"{verdict} (refined: {by_ours})"


def _effects(sizes: pd.DataFrame) -> list[Effect]:
    refined = sizes[sizes.formula == "refined"].set_index(["claim", "part"])["median"].to_dict()
    effects = []
    for size in sizes[sizes.formula == "paper"].itertuples():
        key = (size.claim, size.part)
        effects.append(
            Effect(
                measured=_MEASURED.get(key, "profit"),
                cases=f"{size.cases}",
                median=signed(size.median),
                range=span([size.least, size.most], signed),
                refined_median=signed(refined[key]) if key in refined else "–",
            )
        )
    return effects or [Effect("no case", "0", "–", "–", "–")]


def _tally(verdicts: pd.Series) -> Tally:
    return Tally(hold=f"{(verdicts == HOLDS).sum()}", in_part=f"{(verdicts == IN_PART).sum()}")


def _thresholds(conclusions: pd.DataFrame) -> Grid:
    tried = conclusions.filter(like=_THRESHOLD_COLUMN)
    shares = [float(column.removeprefix(_THRESHOLD_COLUMN)) for column in tried]
    rows = []
    for verdict in (HOLDS, IN_PART, IMMATERIAL, FAILS):
        counts = (tried == verdict).sum()
        if counts.any():
            rows.append([verdict.capitalize(), *map(str, counts)])
    return Grid(["Threshold", *(f"{100 * share:g}%" for share in shares)], rows)


def _smaller_claims(claims: pd.DataFrame) -> Grid:
    """Those on the shape of the problem, and any other that does not hold in full."""
    falls_short = (claims.verdict != HOLDS) & claims.role.isin(["detail", "identity"])
    shown = claims[(claims.section == "2") | falls_short].sort_values("section", kind="stable")
    rows = []
    for claim in shown.itertuples():
        holds_without_k = "holds at k = 0" in claim.depends_on_k.removeprefix("yes: ").split("; ")
        remark = ", but holds at k = 0" if holds_without_k else ""
        rows.append([claim.paper, claim.verdict + remark, claim.finding])
    return Grid(["The paper says", "Verdict", "What we find"], rows)
