"""Each claim's check must notice results that contradict it."""

import numpy as np
import pandas as pd
import pytest

from refurbq.experiments.exhibits.house.markup import percent
from refurbq.inputs.scenario.schema import DELTA, ETA, RULE
from refurbq.studies.replication.claims.conclusions import conclusions, place_of
from refurbq.studies.replication.claims.sizes import effect_sizes
from refurbq.studies.replication.claims.table import CLAIMS, check_claims
from refurbq.studies.replication.claims.verdicts import (
    FAILS,
    HOLDS,
    IMMATERIAL,
    IN_PART,
    NO_CASE,
    combined,
    direction,
    sameness,
)
from refurbq.studies.replication.config import LATER_RETURN, PAPER_AXES, SCV

MAKING, SHOP = "variability_manufacturing", "variability_refurbishing"
PRICE = "refurbished_price"
BY_NAME = {claim.name: claim for claim in CLAIMS}


def doctor(experiments, **columns):
    """Replace columns by functions of the table, in one experiment or several."""
    names = [experiments] if isinstance(experiments, str) else experiments
    return lambda results: results | {name: results[name].assign(**columns) for name in names}


def follow(axis, sign):
    """Positive values that only rise, or only fall, along an axis."""
    return lambda table: 5 + sign * table[axis]


def by_rule(**profits):
    return lambda table: table[RULE].map(profits)


def swap(a, b):
    return {RULE: lambda table: table[RULE].replace({a: b, b: a})}


def constant_shares(shares):
    return lambda table: pd.Series([shares] * len(table), table.index)


DOCTORED = {
    "jackson_special_case": doctor(
        "jackson", **{"jobs.evaluation": lambda t: t["jobs.evaluation"] * 1.001}
    ),
    "three_regimes": doctor([MAKING, SHOP], **{DELTA: follow(DELTA, -1)}),
    "supply_curve_rises": doctor([MAKING, SHOP], **{DELTA: follow(DELTA, -1)}),
    "supply_curve_bends_back": doctor([MAKING, SHOP], **{DELTA: follow(DELTA, -1)}),
    "manufacturing_scv_raises_supply": doctor(MAKING, supply=follow(SCV["manufacturing"], -1)),
    "manufacturing_scv_lowers_price": doctor(MAKING, **{PRICE: follow(SCV["manufacturing"], 1)}),
    "manufacturing_scv_lowers_profit": doctor(MAKING, profit=lambda t: -t.profit),
    "refurbishing_scv_lowers_share": doctor(
        SHOP, supply=1, dismantled=follow(SCV["refurbishing"], -1)
    ),
    "refurbishing_scv_lowers_supply": doctor(SHOP, supply=follow(SCV["refurbishing"], 1)),
    "refurbishing_scv_raises_price": doctor(SHOP, **{PRICE: follow(SCV["refurbishing"], -1)}),
    "refurbishing_scv_lowers_profit": doctor(SHOP, profit=lambda t: -t.profit),
    "less_variability_lowers_profit": doctor([MAKING, SHOP], profit=lambda t: -t.profit),
    "consumer_scv_has_no_effect": doctor(
        "variability_consumers",
        **dict.fromkeys(["profit", PRICE, "supply"], follow(SCV["consumers"], 1)),
    ),
    "evaluation_scv_has_little_effect": doctor(
        "variability_evaluation",
        **dict.fromkeys(["profit", PRICE, "supply"], follow(SCV["evaluation"], 1)),
    ),
    "table_2": doctor("repeatability", profit=lambda t: -t.profit, supply=1),
    "returns_lower_share": doctor("repeatability", **{LATER_RETURN: follow(LATER_RETURN, -1)}),
    "returns_shift_supply_curve": doctor(
        "repeatability", supply=follow(LATER_RETURN, 1), **{PRICE: follow(LATER_RETURN, -1)}
    ),
    "returns_lower_profit": doctor("repeatability", profit=lambda t: -t.profit),
    "finite_limit_can_be_best": doctor("repeatability", profit=lambda t: np.arctan(t[ETA])),
    "low_delta_wants_few_refurbishments": doctor(
        "repeatability", profit=lambda t: np.arctan(t[ETA])
    ),
    "once_is_best_at_first": doctor("repeatability", profit=lambda t: 1.0 + (t[ETA] == 2)),
    "grade_beats_type_beats_none": doctor("priority", **swap("grade", "none")),
    "grade_equals_grade_type": doctor("priority", **swap("grade", "none")),
    "rules_agree_when_all_is_refurbished": doctor("priority", profit=by_rule(none=1, type=1.01)),
    "gain_shrinks_as_share_grows": doctor(
        "priority", profit=lambda t: 1 + t[DELTA] * (t[RULE] == "grade")
    ),
    "short_jobs_first_shortens_queue": doctor("priority", **{"jobs.refurbishing": 9}),
    "best_grade_comes_first": doctor("priority", shares=constant_shares([[1, 0.1, 0]])),
    "grade_one_plateau": doctor("priority", **{"market.dismantle_price_slope": 0}),
    "plateau_is_longer_for_grade": doctor("priority", **{"costs.to_refurbishing": 1}),
    "sorting_pays_when_part_is_refurbished": doctor("priority", profit=0.06),
    "a_local_optimum_lies_at_zero": doctor(
        "priority", **{"costs.dismantle": 1, "stations.store.holding_cost": 0}
    ),
    "capacities_do_not_bind": doctor(list(PAPER_AXES), **{"utilization.evaluation": 0.999}),
    "price_bounds_are_redundant": doctor("priority", **{"constraints.min_service_level": 0}),
    "convex_only_without_limit": doctor("jackson", **{ETA: 1}),
    "both_beat_either_when_costs_vary": doctor(
        "wear", profit=by_rule(grade=2, type=2, grade_type=1)
    ),
    "at_most_two_local_optima": lambda results: {
        n: t.assign(local_optima=3) for n, t in results.items()
    },
}


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.name)
def test_doctored_results_turn_the_verdict(claim, evidence):
    honest = claim.check(evidence).verdict
    doctored = claim.check(
        evidence._replace(results=DOCTORED[claim.name](evidence.results))
    ).verdict
    turned = IN_PART if claim.name == "convex_only_without_limit" else FAILS  # one limit of four
    assert doctored == (HOLDS if honest == FAILS else turned)


def test_claims_cope_when_nothing_is_refurbished(evidence):
    idle = doctor(list(evidence.results), supply=0.0, shares=constant_shares([[0, 0, 0]]))
    verdicts = {
        c.name: c.check(evidence._replace(results=idle(evidence.results))).verdict for c in CLAIMS
    }
    assert (verdicts["three_regimes"], verdicts["best_grade_comes_first"]) == (FAILS, NO_CASE)
    assert verdicts["returns_lower_profit"] == verdicts["grade_beats_type_beats_none"] == NO_CASE


def test_a_verdict_that_changes_with_an_assumption_is_marked(evidence):
    other = pd.concat(
        t.assign(experiment=n) for n, t in DOCTORED["table_2"](evidence.results).items()
    )
    other = other.reset_index(drop=True)
    variants = {"slope-0": other.assign(variant="0"), "reading-1": other.assign(variant="x")}
    table = check_claims(*evidence, variants | {"refined": other.assign(variant="refined")})
    row = table.set_index("claim").loc["table_2"]
    assert (row.depends_on_k, row.survives_refined) == ("yes: does not hold at k = 0", "weakened")
    assert (row.depends_on_readings, row.verdict_R1) == ("yes: does not hold with “x”", FAILS)
    assert table.set_index("claim").depends_on_k["three_regimes"] == "no"
    ours = conclusions(table).set_index("conclusion").loc["sort_by_both"]
    assert (ours.verdict_R1, ours.depends_on_readings) == ("not tested", "not tested")


@pytest.mark.parametrize(
    ("levels", "verdict"),
    [
        ([[1, 1.2, np.nan], [1, 1.005, 1]], HOLDS),
        ([[1, 1.2, 1.2], [1, 0.994, 0.988]], IN_PART),
        ([[1, 1.005, 1.005], [1, 0.995, 0.995]], IMMATERIAL),
        ([[1, 0.8, 0.8]], FAILS),
        ([[1, np.nan, np.nan]], NO_CASE),
    ],
)
def test_one_threshold_decides_both_ways(levels, verdict):
    assert direction(pd.DataFrame(levels), +1, 0.01, "The price").verdict == verdict


def test_two_halvings_are_a_fall_of_three_quarters():
    found = direction(pd.DataFrame([[4, 2, 1]]), -1, 0.01, "The supply")
    assert found.words == "The supply falls by up to 75%."


@pytest.mark.parametrize(
    ("check", "experiment", "axis", "column", "verb"),
    [
        ("manufacturing_scv_raises_supply", MAKING, SCV["manufacturing"], "supply", "rises"),
        ("manufacturing_scv_lowers_profit", MAKING, SCV["manufacturing"], "profit", "falls"),
        ("refurbishing_scv_lowers_supply", SHOP, SCV["refurbishing"], "supply", "falls"),
        ("refurbishing_scv_raises_price", SHOP, SCV["refurbishing"], PRICE, "rises"),
        ("returns_shift_supply_curve", "repeatability", LATER_RETURN, "supply", "falls"),
        ("returns_lower_profit", "repeatability", LATER_RETURN, "profit", "falls"),
    ],
)
def test_sizes_are_those_between_the_ends_of_the_experiments_table(
    check, experiment, axis, column, verb, evidence
):
    table = evidence.results[experiment]
    if column != "profit":
        table = table[table.supply > 0]
    table = table[table[ETA] > 0]
    ratios = []
    for _, case in table.groupby([DELTA, ETA]):
        value = case.set_index(axis)[column]
        if {table[axis].min(), table[axis].max()} <= set(value.index):
            ratios.append(value[table[axis].max()] / value[table[axis].min()])
    changes = [ratio - 1 if verb == "rises" else 1 - ratio for ratio in ratios]
    sizes = f"{verb} by up to {percent(max(changes))} (median {percent(np.median(changes))})"
    assert sizes in BY_NAME[check].check(evidence).words


def test_a_median_leaves_out_the_cases_that_span_a_shorter_step():
    levels = [[10, 11, 12], [10, 13, 14], [10, 15, 19], [np.nan, 10, 30], [10, 5, np.nan]]
    found = direction(pd.DataFrame(levels), +1, 0.01, "The price")
    assert found.words == (
        "The price rises by up to 90% (median 40%). In some cases it falls instead, by up to 50%."
    )
    assert found.sizes[0][1:] == pytest.approx((3, 0.4, 0.2, 0.9))


def test_effect_sizes_are_signed_and_keep_the_two_formulas_apart(evidence):
    halved = doctor(MAKING, profit=lambda t: 1 - t[SCV["manufacturing"]] / 4)(evidence.results)
    refined = pd.concat([t.assign(experiment=n) for n, t in halved.items()], ignore_index=True)
    paper = doctor("wear", profit=by_rule(grade=2, type=4, grade_type=5))(evidence.results)
    table = effect_sizes(paper, evidence.published, refined)
    median = table.set_index(["formula", "claim", "part"])["median"]
    assert median["refined", "manufacturing_scv_lowers_profit", ""] == -0.5
    assert median["paper", "both_beat_either_when_costs_vary", ""] == 0.25
    price, supply = median["paper"]["returns_shift_supply_curve"][["price", "supply"]]
    assert supply < 0 < price
    assert table.conclusion.nunique() == 8


def test_the_saving_from_sorting_is_a_share_of_the_profit_without_sorting(evidence):
    results = doctor("priority", profit=by_rule(none=4, grade=5))(evidence.results)
    check = BY_NAME["sorting_pays_when_part_is_refurbished"].check
    assert check(evidence._replace(results=results)).sizes[0].median == 0.25


@pytest.mark.parametrize(
    ("parts", "verdict"),
    [
        ([HOLDS, HOLDS], HOLDS),
        ([HOLDS, IMMATERIAL], IN_PART),
        ([HOLDS, NO_CASE], IN_PART),
        ([HOLDS, FAILS], IN_PART),
        ([FAILS, IMMATERIAL], FAILS),
        ([IMMATERIAL, NO_CASE], IMMATERIAL),
        ([NO_CASE, NO_CASE], NO_CASE),
    ],
)
def test_a_claim_holds_only_if_every_part_does(parts, verdict):
    assert combined(parts) == verdict


def test_sameness_has_the_same_threshold():
    verdicts = [sameness(pd.DataFrame([[1, x]]), 0.01, "profit").verdict for x in (1.009, 1.011)]
    assert verdicts == [HOLDS, FAILS]


@pytest.mark.parametrize(("share_of_gain", "verdict"), [(0.09, FAILS), (0.11, HOLDS)])
def test_a_significant_saving_is_a_tenth_of_the_gain(share_of_gain, verdict, evidence):
    saving = 0.01  # of a profit of 1, and so material in both cases
    results = doctor(
        "priority", profit=by_rule(none=1, grade=1 + saving), gain=saving / share_of_gain
    )(evidence.results)
    check = BY_NAME["sorting_pays_when_part_is_refurbished"].check
    assert check(evidence._replace(results=results)).verdict == verdict


def test_calibrated_and_identity_checks_decide_no_conclusion():
    table = pd.DataFrame([{"claim": claim.name} | place_of(claim.name) for claim in CLAIMS])
    unscored = ["table_2", "grade_one_plateau", "jackson_special_case"]
    table["verdict"] = np.where(table.claim.isin(unscored), FAILS, HOLDS)
    assert conclusions(table).verdict.tolist() == [HOLDS] * 8
    table.loc[table.claim == "manufacturing_scv_lowers_price", "verdict"] = FAILS
    assert conclusions(table).verdict[0] == IN_PART


def test_each_threshold_has_its_own_column_of_verdicts(evidence):
    results = doctor("wear", profit=by_rule(grade=1, type=1, grade_type=1.003))(evidence.results)
    table = check_claims(*evidence._replace(results=results), {}).set_index("claim")
    verdicts = table.loc["both_beat_either_when_costs_vary"].filter(like="verdict_at_")
    assert verdicts.tolist() == [HOLDS] * 5 + [IMMATERIAL] * 2  # up to 0.2%, and from 0.5%
