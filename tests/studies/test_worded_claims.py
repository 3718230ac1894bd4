"""What the article and the pages say in words alone still holds in the committed tables."""

import math

import committed
import pandas as pd
import pytest
from conftest import ROOT, WEAR, graded
from pytest import approx

from refurbq import evaluate, load_scenario, optimize
from refurbq.studies.open_questions.lines import changes
from refurbq.studies.replication.claims.conclusions import CONCLUSIONS

K = "market.dismantle_price_slope"
DELTA = "market.willingness_to_pay"


@pytest.fixture(scope="module")
def tables():
    return {path.stem: pd.read_csv(path) for path in ROOT.glob("tables/*.csv")}


@pytest.fixture(scope="module")
def drawn(tables):
    table = tables["robustness_by_regime"]
    return table.set_index(["assumptions", "regime", "conclusion"]).sort_index()


def test_as_printed_nothing_is_refurbished_and_only_such_cells_match(tables, published):
    as_printed = tables["readings"].set_index("reading").loc["R1 to R5 at once"]
    idle_in_the_paper = [each for each in published.rankings if each.ranking == "none"]
    assert as_printed.figure4_refurbishing == 0
    assert as_printed.cells_matched == len(idle_in_the_paper)


def test_with_any_of_four_readings_undone_at_most_half_of_the_rankings_match(tables):
    undone = tables["readings"].cells_matched[3:6]
    limits = committed.facts("limits")
    assert max(*undone, int(limits["matched_by_type"]), int(limits["matched_by_other_rules"])) <= 9
    assert committed.facts("findings")["refined_matches"] == "all"


def test_as_printed_a_falling_price_makes_few_cells_refurbish(tables):
    refit = tables["readings_refitted"].set_index("reading").loc["R1 to R5 at once"]
    assert refit.refurbishes_from > 0
    assert 0 < refit.refurbishing_at_k_1 <= int(committed.facts("limits")["refurbishing"]) / 4


def test_the_match_needs_two_more_readings_and_not_our_gamma_or_epsilon(tables):
    assert max(map(int, committed.facts("readings")["matches"].values())) < 18
    assert tables["readings"].reading[8:10].str[0].tolist() == ["γ", "ε"]
    claims = tables["claims"].query("verdict_R8 != 'not tested'")
    assert claims.verdict_R8.tolist() == claims.verdict_R9.tolist() == claims.verdict.tolist()


def test_at_our_k_the_bands_of_both_supplies_meet_and_the_second_only_just(tables):
    ours = tables["calibration"].set_index("slope").loc[0.7]
    assert ours.supply_above_first_quote < 0.0532 < ours.supply_below_first_quote
    assert 0.05304 < ours.supply_above_last_quote < 0.05305 < ours.supply_at_last_quote


def test_the_papers_second_supply_comes_at_a_price_that_rounds_to_its_own():
    def supply_at(price):
        """At the δ whose best price that is, found by bisection."""
        low, high = 0.78, 0.8
        for _ in range(14):
            delta = (low + high) / 2
            best = optimize(graded({DELTA: delta, "policy.priority": "grade"}))
            low, high = (delta, high) if best.refurbished_price < price else (low, delta)
        return evaluate(best.scenario, price, [[1, 0, 0]]).supply

    assert round(supply_at(0.345), 4) == 0.0531
    assert round(supply_at(0.34549), 4) == 0.0530


def test_profit_is_compared_in_every_case_but_for_the_two_effects_with_a_dagger(tables):
    deltas = int(committed.facts("setup")["delta_count"])
    conclusions = committed.facts("findings")["conclusions"]
    cases = {
        (each["number"], effect["measured"]): int(effect["cases"])
        for each in conclusions
        for effect in each["effects"]
        if effect["measured"].startswith("profit")
    }
    assert cases.pop(("5", "profit")) == 4 * deltas
    assert cases.pop(("8", "profit")) == tables["rules_at_best_limit"].shape[0]
    assert deltas < cases.pop(("4", "profit †")) < 3 * deltas
    assert cases.pop(("7", "profit, grade over none †")) < deltas
    assert list(cases.values()) == [deltas] * 4


def test_the_cost_of_returns_is_that_of_the_committed_curves(tables):
    curves = tables["curves"].query("experiment == 'repeatability'")
    limited = curves[~curves.cell.str.endswith("=0")]
    low, high = (limited[limited.cell.str.contains(f"={p},")].profit.to_numpy() for p in (0.2, 0.3))
    falls = pd.Series(1 - high / low)
    assert committed.facts("findings")["returns_cost"] == {
        "median": f"{falls.median():.1%}",
        "range": f"0% to {falls.max():.1%}",
    }


def test_sorting_by_both_only_does_the_work_of_a_limit(tables):
    assert load_scenario(WEAR).policy.max_refurbishments == 3
    assert tables["rules_at_best_limit"].lead.abs().max() == 0


def test_about_a_fifth_of_figure_3_is_left_in_simulation_and_figure_2_stands(tables):
    def left(station):
        shifts = tables[f"shifts_{station}"].query("quantity != 'refurbished_price'")
        change = shifts.set_index(["method", "willingness_to_pay", "quantity"]).change
        return (change["simulation"] / change["paper"]).dropna()

    assert left("refurbishing").tolist() == approx([0.2] * 4, abs=0.03)
    assert left("manufacturing").tolist() == approx([1] * 4, abs=0.3)


def test_held_out_the_refined_formula_is_better_on_average_but_not_at_worst(tables):
    errors = tables["approximation_errors"].set_index(["cases", "station"])
    held_out = errors.loc["held-out scenarios"].loc[
        ["profit", "store", "refurbishing", "evaluation"]
    ]
    assert (held_out.refined_mean < held_out.paper_mean).all()
    assert held_out.refined_worst["profit"] > held_out.paper_worst["profit"]


def test_the_lead_of_caps_shrinks_with_volume_and_nearly_vanishes_if_buyers_switch(tables):
    assert tables["stock_scale"].share_of_profit.is_monotonic_decreasing
    lead = tables["stock_substitution"].set_index(["substitution", "willingness_to_pay"]).advantage
    assert (lead[1] / lead[0]).max() < 0.2


def test_the_loads_are_equal_at_a_price_that_a_monopolist_would_choose(tables):
    firms = tables["equal_load"].query("`policy.max_refurbishments` == 0").groupby("firm").first()
    busy = firms["utilization.manufacturing"]
    assert busy["best price at equal load"] == approx(busy["the paper's"], rel=1e-3)
    best = tables["best_new_price"].query(f"size == '1×' and `{K}` == 0.7").new_price
    assert best.min() < firms["market.new_price"]["best price"] < best.max()
    gain = tables["equal_load"].groupby(["firm", DELTA]).gain.max()
    assert (gain["best price at equal load"] >= gain["best price"]).all()
    assert (gain["best price at equal load"] / gain["the paper's"])[:0.8].max() < 0.05


def test_every_conclusion_has_the_papers_sign_in_most_cases(tables):
    sizes = tables["effect_sizes"]
    falls = sizes.claim.str.contains("lower") | (sizes.part == "supply")
    assert ((sizes["median"] < 0) == falls).all()


def test_most_random_products_refurbish_everything_and_then_more_returns_mean_more_supply(drawn):
    shifts = drawn.loc["ranges"].xs("returns_shift", level="conclusion")
    assert shifts["count"]["all are"] > shifts["count"]["as stated"] / 2
    assert shifts.reverses["all are"] > 0.5 > shifts.reverses["some are refurbished"]


def test_where_some_are_refurbished_the_first_four_conclusions_are_often_too_small(drawn):
    some = drawn.loc["ranges", "some are refurbished"].loc[list(CONCLUSIONS)]
    assert some["count"].max() < 4096 / 2
    assert some.reverses.max() < 0.1
    assert some.reverses["variability_costs"] == 0
    first_four = some.head(4)
    assert (first_four.holds - first_four.holds_in_part < 0.5).all()
    assert (first_four.unchanged + first_four.holds_in_part > 5 * first_four.reverses).all()


def test_where_all_are_refurbished_variability_seldom_moves_the_policy(drawn):
    all_are = drawn.loc["ranges", "all are"]
    assert all_are.unchanged[["manufacturing_variability", "refurbishing_variability"]].min() > 0.7


def test_wear_overturns_our_findings_and_not_the_papers(drawn):
    added = drawn.loc["wear", "as stated"].reverses - drawn.loc["ranges", "as stated"].reverses
    assert set(added[added > 0.02].index) == {"no_limit_when_sorting", "free_adds_little"}


def test_refurbishing_once_mostly_wins_by_less_than_the_threshold(drawn):
    once = drawn.loc["ranges", "as stated", "refurbish_once"]
    assert once.holds < once.holds_at_any_size / 2


def test_the_words_on_the_forms_of_the_price_fit_their_table(tables):
    forms = tables["price_forms"].set_index("form")
    by_grade = forms.index.str.endswith("by_grade")
    assert (forms.drop(["constant", "discounted"]).cells_matched == 18).all()
    assert forms.has_stretch.tolist() == list(~by_grade)
    starts = forms[["table_from", "rounded_from"]].max(axis=1, skipna=False)
    ends = forms[["table_to", "rounded_to"]].min(axis=1, skipna=False)
    fit_both = forms[(forms.cells_matched == 18) & (starts <= ends)]
    assert fit_both.index.tolist() == ["linear", "less_a_sum", "exponential"]
    ours = forms.loc["linear"]
    assert (
        ours.table_from
        < ours.rounded_from
        < ours.stretch_from
        <= 0.7
        <= min(ours.table_to, ours.stretch_to)
    )


def test_one_form_fits_all_of_the_papers_numbers_with_a_round_number():
    assert committed.facts("calibration")["fit"]["round_price"] == "start − 0.1 λ_30"


def test_free_shares_add_nothing_to_sorting_by_both(tables):
    assert tables["free_rule"].query("rule == 'grade_type'").percent.tolist() == [0, 0]


def test_the_refined_errors_at_the_papers_optima_are_below_the_noise(tables):
    errors = tables["approximation_errors"]
    shown = errors[(errors.cases == "paper's optima") & (errors.station != "manufacturing")]
    assert (shown.refined_mean < shown.mean_half_width).tolist() == [True] * 5


def test_the_words_on_cannibalization_fit_its_table(tables):
    effects = tables["market_cannibalization"]
    steep = effects[effects.line == "paper"]
    assert set(effects[effects.line == "flat"].best_limit_if_low) == {1}
    assert steep.best_limit_if_low.mode().item() == math.inf


def test_every_search_behind_the_open_questions_converged(tables):
    names = ("shared_facility", "categories", "life_cycle")
    assert [tables[name].converged.all() for name in names] == [True] * 3


def test_the_words_on_the_new_price_and_the_test_fit_their_tables(tables):
    left = tables["best_new_price"].groupby("size").percent_of_gain_left.max()
    assert left["1×"] < 50 < left["1000×"] < 100
    assert tables["best_new_price"].new_price.min() > 0.45
    worth = tables["grading"].pivot(
        index=[K, DELTA], columns="parameters.accuracy", values="break_even_cost"
    )
    ends = worth[1].unstack()
    assert (ends[0.95] < ends.max(axis=1) / 10).all()
    pays = worth[worth[1] > 0.001]
    assert (pays[0.5] / pays[1]).between(0.3, 0.5).all()


def test_the_words_on_the_shared_line_fit_its_table(tables):
    table = tables["shared_facility"].dropna(subset="percent_over_steady_supply")
    is_dear = table.line.str.contains("dear")
    assert (table[~is_dear].percent_over_steady_supply < 0).all()
    assert (table[is_dear & (table[DELTA] < 0.91)].percent_over_steady_supply > 0).all()


def test_the_checks_support_each_sentence_on_the_shared_line(tables):
    paper, more_capacity = changes(tables["separate_lines"])
    two_servers, faster = changes(tables["shared_line"])
    assert faster.checked + faster.half_width < 0 < paper.checked - paper.half_width
    for gone in (more_capacity, two_servers):
        assert abs(gone.checked) < gone.half_width < paper.checked / 4
    assert two_servers.formula < 0
    assert tables["shared_line"].get("found_better").max() == 0


def test_the_words_on_categories_fit_their_table(tables):
    lead = tables["categories"].set_index(["size", "spread", K]).percent_over_one_category
    assert lead["1×"].max() < 1e-6 < lead["1000×"].min()
    small = tables["categories"].query("size == '1×'")
    assert small.supply.max() < 0.06  # the best grade alone supplies about 0.053
    assert lead["100×"]["narrow"].max() < 0 < lead["100×"]["wide"].min()


def test_the_words_on_the_life_cycle_fit_its_tables(tables):
    gain = tables["life_cycle"].set_index([K, "life", "parameters.policy", DELTA]).gain.sort_index()
    by_policy = gain.unstack("parameters.policy")
    assert (by_policy.steady_while_stocked >= by_policy.steady).all()
    harder = by_policy.query("life in ['short and steep', 'very late returns']")
    assert harder.steady_while_stocked.max() < 0
    assert gain[0]["very late returns"]["steady_shares"].min() < 0
    lives = tables["start_up"].dropna().set_index(["dismantle_price_slope", "willingness_to_pay"])
    by_grade = lives[lives.priority == "grade"]
    capped = lives[lives.priority == "stock"].loc[by_grade.index]
    assert ((capped.sales < by_grade.sales) & (capped.sales_high > by_grade.sales_low)).all()
