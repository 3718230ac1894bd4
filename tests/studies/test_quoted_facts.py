"""Facts, from tables whose answers are plain to see."""

import committed
import pandas as pd
import pytest

import refurbq
from refurbq.studies.replication.claims.conclusions import CONCLUSIONS

DELTA = "market.willingness_to_pay"


def test_rankings_are_counted_apart_under_each_rule():
    table = committed.table("eta_ranking")
    spoilt = {"none": 0, "type": 3, "grade": 10, "grade_type": 11, "free": 18}
    by_rule = pd.concat(
        table.assign(priority=rule, ranking=table.ranking.mask(table.index < count, "0>1"))
        for rule, count in spoilt.items()
    )
    one_wrong = table.assign(ranking=table.ranking.mask(table.index == 5, "0>1"))
    facts = committed.facts("limits", eta_ranking=one_wrong, eta_ranking_by_rule=by_rule)
    counts = facts["matched"], facts["matched_by_type"], facts["matched_by_other_rules"]
    assert counts == ("17", "15", "7 to 8")


def test_each_effect_has_its_own_median_range_and_refined_median():
    sizes = committed.table("effect_sizes")
    is_supply = sizes.part == "supply"
    sizes.loc[is_supply, ["median", "least", "most"]] = [(-0.3, -0.6, 0.1), (-0.2, -0.9, 0.9)]
    sixth = committed.facts("findings", effect_sizes=sizes)["conclusions"][5]
    assert (sixth["number"], sixth["verdicts"]) == ("6", "holds in part")
    assert list(sixth["effects"][1].values()) == ["supply", "220", "−30%", "−60% to +10%", "−20%"]


def test_the_calibrated_conclusion_is_called_calibrated():
    assert committed.facts("findings")["conclusions"][3]["verdicts"] == "holds (calibrated)"


def test_the_supply_misses_the_papers_by_its_worst_share_at_any_slope():
    evidence = pd.DataFrame(
        {
            "slope": [0, 1],
            "supply_at_first_quote": [0.0532, 0.0532 * 1.01],
            "supply_at_last_quote": [0.0530 * 0.97, 0.0530],
        }
    )
    assert committed.facts("calibration", calibration=evidence)["supply_miss"] == "3.0%"


def test_a_config_beyond_the_papers_model_has_no_fit_and_no_proof():
    no_forms = committed.table("price_forms").head(0)
    no_bounds = committed.table("table2_bounds").head(0)
    assert committed.facts("calibration", price_forms=no_forms)["fit"] is None
    assert committed.facts("limits", table2_bounds=no_bounds)["proof"] is None


def test_a_reading_has_its_own_matches_and_verdicts():
    rows = committed.facts("readings")["table"]["rows"]
    verdicts = committed.table("conclusions").verdict_R4
    assert rows[4][:3] == ["R4: No dismantling revenue from return η + 1, as printed", "9", "9"]
    assert (rows[4][3 + 3], verdicts[3]) == ("no", "does not hold")


def test_a_dash_among_the_readings_means_only_that_a_case_never_arises():
    rows = committed.facts("readings")["table"]["rows"]
    assert [row[2] for row in rows[:4]] == ["", "", "", "14"]
    assert rows[6][3 + 4] == "–"  # nothing is refurbished, so later returns cannot matter


def test_the_named_readings_give_their_own_rows():
    readings = committed.table("readings")
    refitted = committed.table("readings_refitted")
    is_printed = refitted.reading == "R1 to R5 at once"
    refitted.loc[is_printed, ["refurbishes_from", "refurbishing_at_k_1", "cells_matched"]] = (
        0.2,
        5,
        8,
    )
    made_up = readings.assign(cells_matched=readings.index)
    facts = committed.facts("readings", readings=made_up, readings_refitted=refitted)
    assert list(facts["matches"].values()) == ["11", "7", "10"]
    assert list(facts["printed"]["falling_price"].values()) == ["0.2", "5", "8"]
    unfitted = committed.facts("readings", readings_refitted=refitted.head(0))
    assert unfitted["printed"]["falling_price"] is None


@pytest.mark.parametrize("column", ["table_from", "stretch_from", "supplies_from", "cells_matched"])
def test_a_round_price_must_fit_every_piece_of_evidence(column):
    forms = committed.table("price_forms").astype({column: float})
    forms.loc[forms.form == "less_a_sum", column] = 0.104
    assert committed.facts("calibration", price_forms=forms)["fit"]["round_price"] is None


def test_the_parameters_are_those_of_the_papers_section_3():
    setup = committed.facts("setup")
    shared = {
        "new_price": "0.45",
        "return_probabilities": "0.25, 0.25",
        "repair_scv": "1.7825",
        "other_costs": "0.25, 0.02, 0.01",
        "other_times": "1.667, 166.7, 1.667",  # the last is swapped with the repair's
        "other_scvs": "0.25, 0.33, 0",
        "holding_costs": "1, 0, 0.5, 0.5, 0.5",
        "slope": "0.7",
        "least_served": "0.5",
        "least_spare": "0.001",
    }
    assert setup["single_grade"] == shared | {
        "first_grades": "1",
        "later_grades": "1",
        "parts_prices": "0.15",
        "repair_costs": "0.06",
        "repair_times": "3.333",
        "limit": "∞",
    }
    assert setup["graded"] == shared | {
        "first_grades": "0.4, 0.4, 0.2",
        "later_grades": "0.2, 0.4, 0.4",
        "parts_prices": "0.16, 0.15, 0.13",
        "repair_costs": "0.04, 0.06, 0.1",
        "repair_times": "2.5, 3.5, 4.67",
        "limit": "3",
    }
    assert (setup["version"], setup["deltas"]) == (refurbq.__version__, "0.7 to 0.95")


def test_each_demand_line_has_its_own_range_of_points():
    effects = committed.table("market_cannibalization")
    added = effects.line.map({"paper": 0.7, "flat": 0.1})
    made_up = effects.assign(gain_if_low=effects.gain_as_paper + added)
    facts = committed.facts("demand", market_cannibalization=made_up)
    assert (facts["points"], facts["lines"]["flat_points"]) == ("70", "10")


def test_the_backlog_is_the_cost_of_the_orders_that_no_longer_wait():
    firms = committed.table("equal_load")
    refurbishes = firms["policy.max_refurbishments"] > 0
    made_up = firms.assign(gain=0.001 * refurbishes, **{"jobs.manufacturing": 7 - 3 * refurbishes})
    monopolist = committed.table("best_new_price")
    is_alike = (monopolist["size"] == "1×") & (monopolist["market.dismantle_price_slope"] == 0.7)
    monopolist["percent_of_gain_left"] = (100 * monopolist[DELTA]).where(is_alike, 1)
    rows = committed.facts("load", equal_load=made_up, best_new_price=monopolist)["table"]["rows"]
    assert rows[0] == ["0.75", "30%", "75%", "100%"]  # three orders at 0.0001 each


def test_a_policy_keeps_a_share_of_the_plans_gain_in_its_own_life():
    lives = committed.table("life_cycle")
    shares = {"plan": 1, "steady_shares": 0.9, "steady_while_stocked": 0.5, "steady": 0.1}
    made_up = lives.assign(gain=lives["parameters.policy"].map(shares) * lives[DELTA])
    kept = committed.facts("answers", life_cycle=made_up)["life_cycle"]
    assert kept["prompt"][1] == {"slope": "0.7", "by_shares": "90.0%", "by_shares_and_price": "50%"}


def test_gains_from_categories_are_held_against_our_threshold():
    table = committed.table("categories")
    gains = table.spread.map({"narrow": 0.09, "wide": 0.11})
    table.loc[table.index[:4], "size"] = "1×"  # which leaves one narrow range among the fast firms
    facts = committed.facts("answers", categories=table.assign(percent_over_one_category=gains))
    assert facts["categories"]["immaterial"] == "1 of those 3"


def test_the_lead_of_caps_that_is_left_is_at_full_substitution():
    table = committed.table("stock_substitution")
    made_up = table.assign(advantage=1 - 0.75 * table.substitution)
    assert committed.facts("caps", stock_substitution=made_up)["left_if_buyers_switch"] == "25%"


def test_only_the_papers_conclusions_count_for_the_most_reversals():
    table = committed.table("robustness_by_regime")
    reverses = table.conclusion.map({"returns_cost": 0.2, "caps_beat_shares": 0.9}).fillna(0)
    made_up = table.assign(reverses=reverses.where(table.regime == "some are refurbished", 0.5))
    facts = committed.facts("robustness", robustness_by_regime=made_up)
    assert (facts["most_reversed_if_some"], facts["shift_reversed"]) == ("20%", "50%")


def test_a_conclusion_that_holds_in_part_does_not_hold_in_full():
    table = committed.table("robustness_by_regime")
    numbers = {name: number for number, name in enumerate(CONCLUSIONS, start=1)}
    number = table.conclusion.map(numbers).where(table.regime == "some are refurbished").fillna(9)
    made_up = table.assign(count=1000 * number.astype(int), holds=number / 10, holds_in_part=0.05)
    facts = committed.facts("robustness", robustness_by_regime=made_up)
    assert list(facts["if_some"].values()) == ["1,000 to 7,000", "8,000", "5% to 35%", "45% to 75%"]
    assert facts["slopes"] == "0 to 1"
