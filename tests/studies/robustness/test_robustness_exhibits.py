"""The tables and the figure of the study over drawn scenarios, from made-up optima."""

import itertools
from math import nan, sqrt
from types import SimpleNamespace

import committed
import numpy as np
import pandas as pd
import pytest
import yaml
from conftest import graded
from handmade import NOISE, NOISE_HALF_WIDTH, draw_with, simulation
from matplotlib.text import Text
from plotted import bars_like, close, keys, panel, row_labels
from pytest import approx

from refurbq.inputs.scenario.schema import DELTA
from refurbq.studies.robustness import counterexamples, draws, figure, tables
from refurbq.studies.robustness.conclusion_checks import (
    ALL,
    REGIMES,
    SETTINGS,
    SOME,
    STARTS,
    STATEMENTS,
)
from refurbq.studies.robustness.config import Robustness

COST, SCV = "costs.dismantle", "stations.consumers.scv"
RANGES = {DELTA: {"low": 0.7, "high": 0.9}, COST: {"low": 0, "high": 0.1}}
STUDY = Robustness(scenario="", ranges=RANGES)


@pytest.fixture(scope="module")
def jobs():
    """Caps against grade, which earns 50. They win three times, tie once and lose twice."""
    rows = [
        (0.72, 0.01, {"profit": 60}),
        (0.88, 0.02, {"profit": 56}),
        (0.76, 0.03, {"profit": 52.5}),
        (0.84, 0.04, {"profit": 50}),
        (0.74, 0.08, {"profit": 49}),
        (0.86, 0.09, {"profit": 47}),
    ]
    rows = [{DELTA: delta, COST: cost} | draw_with(stock=stock) for delta, cost, stock in rows]
    rows[0]["grade:whole"] = 1
    unsolved = draw_with(**{name: {"profit": nan, "supply": nan} for name in SETTINGS})
    table = pd.DataFrame([*rows, {DELTA: 0.8, COST: 0.05} | unsolved])
    table = table.assign(sample=range(len(table)))
    return {"0": table[:4], "1": table[4:].reset_index(drop=True)}


@pytest.fixture(scope="module")
def caps(jobs):
    return tables.summary(jobs, STUDY, 0.01).set_index("conclusion").loc["caps_beat_shares"]


def test_the_summary_gives_the_share_of_each_outcome(caps):
    assert (caps["count"], caps.infeasible) == (6, 1)
    assert (caps.share, caps.unchanged, caps.reverses) == approx((3 / 6, 1 / 6, 2 / 6))
    assert caps.share_if_some == approx(2 / 5)
    reach = 1.959964 / (2 * sqrt(6 + 1.959964**2))  # Wilson's interval about one half
    assert (caps.low, caps.high) == approx((0.5 - reach, 0.5 + reach))


def test_the_summary_gives_the_median_stake_and_the_ninth_decile(caps):
    # In order: 0, 1 / 10, 2.5 / 12.5, 3 / 10, 6 / 16 and 10 / 20.
    assert (caps.stake_median, caps.stake_p90) == approx(((0.2 + 0.3) / 2, (0.375 + 0.5) / 2))


def test_the_summary_names_the_input_that_marks_the_reversals_and_the_worst_of_them(caps):
    assert (caps.decided_by, caps.fails_when, caps.separation) == (COST, "above 0.04", 1)
    assert (caps.example, caps.better, caps.worse) == (5, "stock", "grade")


def test_a_relaxation_is_counted_apart_from_the_jobs(jobs):
    study = Robustness(scenario="", ranges=RANGES, relaxations={"wear": RANGES})
    relaxed = pd.DataFrame([draw_with(stock={"profit": 45})])
    table = tables.regimes(jobs | {"relaxed-wear": relaxed}, study, 0.01)
    rows = table.query("conclusion == 'caps_beat_shares' and regime == 'as stated'")
    assert rows.assumptions.tolist() == ["ranges", "wear"]
    assert rows[["count", "holds", "reverses"]].to_numpy() == close([(6, 3 / 6, 2 / 6), (1, 0, 1)])


def indices_of(gain, monkeypatch):
    """Of a function of three inputs that are even from −1/2 to 1/2."""

    def idle(points):  # no part of the gain
        return SimpleNamespace(profit=7 + 5 * points[2])

    def best(points):
        return SimpleNamespace(profit=idle(points).profit + gain(*points))

    monkeypatch.setattr(draws, "drawn", lambda base, ranges, point: point - 0.5)
    monkeypatch.setattr(draws, "stack", np.transpose)
    monkeypatch.setattr(draws, "refurbish_nothing", idle)
    monkeypatch.setattr(draws, "best_policies", best)
    ranges = RANGES | {SCV: {"low": 0, "high": 2}}
    return draws.sobol(graded(), Robustness(scenario="", ranges=ranges, sobol_samples=1024))


def test_the_sobol_indices_of_a_known_function(monkeypatch):
    # In twelfths, the three terms have the variances 1, 9 and 36 / 12 = 3.
    table = indices_of(lambda u, v, w: 20 + u + 3 * v + 6 * u * w, monkeypatch)
    assert table.input.tolist() == [COST, DELTA, SCV]
    assert table.first_order.tolist() == approx([9 / 13, 1 / 13, 0], abs=0.01)
    assert table.total_order.tolist() == approx([9 / 13, 4 / 13, 3 / 13], abs=0.01)
    for order in ("first_order", "total_order"):
        assert (table[order] - table[f"{order}_low"]).between(0.01, 0.1).all()
        assert (table[f"{order}_high"] - table[order]).between(0.01, 0.1).all()


def test_draws_without_a_gain_are_left_out_of_the_indices(monkeypatch):
    table = indices_of(lambda u, v, w: np.where(w > 0.25, -np.inf, u + 2 * v), monkeypatch)
    assert table.total_order.tolist() == approx([4 / 5, 1 / 5, 0], abs=0.03)
    # Both of a draw's points must be feasible, which has the chance 3/4 × 3/4.
    assert (table.draws[0], table.infeasible[0]) == approx((576, 448), abs=8)


def counterexample(monkeypatch, conclusion, better, worse, simulated):
    """Grade earns 50, caps 47 and free 53. More returns earn 46, or 44 at the old price."""

    def optimize(scenario):
        profit = {"grade": 50, "stock": 47, "free": 53, "none": 48}[scenario.policy.priority]
        profit -= 2 * (scenario.returns.probability[1] > 0.25)
        policy = {"refurbished_price": profit / 100, "shares": [[0.5]]}
        return SimpleNamespace(scenario=scenario, profit=profit, gain=profit - 40, **policy)

    def evaluate(scenario, price, shares):
        assert (scenario.returns.probability[1], price) == approx((0.3, 0.48))
        return SimpleNamespace(scenario=scenario, profit=44)

    def replay(policy, **run):
        samples = simulated.get(policy.profit, (0, 0, 0))
        return simulation(policy.profit + np.array(samples))

    for stand_in in (optimize, evaluate, replay):
        monkeypatch.setattr(counterexamples, stand_in.__name__, stand_in)
    row = {"conclusion": conclusion, "statement": "So", "better": better, "worse": worse}
    summary = pd.DataFrame([row | {"example": 2}, {"conclusion": "never reverses"}])
    (found,) = counterexamples.counterexamples(summary, graded(), STUDY, 1).itertuples()
    return found


@pytest.mark.parametrize(("noise", "confirmed"), [(0.1, True), (0.5, False), (-0.5, True)])
def test_a_counterexample_is_confirmed_if_its_interval_excludes_zero(noise, confirmed, monkeypatch):
    simulated = {47: noise * np.array(NOISE)}
    row = counterexample(monkeypatch, "caps_beat_shares", "stock", "grade", simulated)
    assert (row.formula, row.simulated) == approx((47 - 50, -3 + 3 * noise))
    assert row.half_width == approx(abs(noise) * NOISE_HALF_WIDTH)
    assert row.confirmed == confirmed


def test_a_clear_gap_the_other_way_confirms_nothing(monkeypatch):
    row = counterexample(monkeypatch, "caps_beat_shares", "stock", "grade", {47: (9, 9, 9)})
    assert (row.simulated, row.confirmed) == (6, False)


@pytest.mark.parametrize(("miss", "confirmed"), [(-1.6, True), (-1.8, False)])
def test_free_must_add_a_tenth_of_its_gain_in_simulation_too(miss, confirmed, monkeypatch):
    row = counterexample(monkeypatch, "free_adds_little", "free", "grade", {53: [miss] * 3})
    assert row.confirmed == confirmed  # 1.4 and 1.2, against 1.3


def test_a_shift_is_compared_with_the_old_policy_in_the_new_scenario(monkeypatch):
    row = counterexample(monkeypatch, "returns_shift", "more_returns", "base", {})
    assert (row.formula, row.simulated, row.confirmed) == (46 - 44, 2, True)


def test_the_counterexample_is_the_draw_that_the_summary_names(monkeypatch):
    monkeypatch.setattr(draws.conclusion_checks, "solve", lambda *_: pd.DataFrame())
    third = draws.solve_samples(graded(), STUDY.model_copy(update={"samples": 4}), 0).iloc[2]
    row = counterexample(monkeypatch, "caps_beat_shares", "stock", "grade", {})
    saved = yaml.safe_load(row.scenario)
    assert saved["market"]["willingness_to_pay"] == approx(third[DELTA])
    assert saved["costs"]["dismantle"] == approx(third[COST])
    assert "caps_beat_shares.yaml --set 'policy.priority=stock'" in row.scenario


@pytest.fixture(scope="module")
def drawing():
    own = {
        ("returns_shift", SOME): (1200, 0.6, 0.15, 0.3, 0.1),
        ("returns_shift", ALL): (40, 0.25, 0.05, 0.1, 0.65),
        ("returns_shift", STARTS): (0, nan, nan, nan, nan),
    }
    rows = [
        (group, *case, *(own if group == "ranges" else {}).get(case, (7, 1, 0, 0, 0)))
        for group in ("wear", "ranges")
        for case in itertools.product(STATEMENTS, REGIMES)
    ]
    outcomes = ["count", "holds", "holds_in_part", "unchanged", "reverses"]
    regimes = pd.DataFrame(rows, columns=["assumptions", "conclusion", "regime", *outcomes])
    sobol = {"input": [COST, "returns.probability.0"], "first_order": [0.5, 0.1]}
    sobol |= {"total_order": [0.7, 0.2], "total_order_low": [0.6, 0.18]}
    sobol |= {"total_order_high": [0.85, 0.24]}
    return figure.draw(regimes, pd.DataFrame(sobol), graded())


def row_of(drawing, conclusion):
    statements = [label.partition(". ")[2] for label in row_labels(panel(drawing, "a"))]
    return statements.index(STATEMENTS[conclusion])


def note(axes, row):
    (text,) = (text.get_text() for text in axes.texts if text.get_position()[1] == row)
    return text


@pytest.mark.parametrize(
    ("letter", "edges", "count"),
    [("a", [0, 45, 60, 90, 100], "1,200"), ("b", [0, 20, 25, 35, 100], "40"), ("c", [0] * 5, "0")],
)
def test_the_bars_stack_each_outcome_in_percent(letter, edges, count, drawing):
    axes, key, row = panel(drawing, letter), keys(drawing), row_of(drawing, "returns_shift")
    outcomes = ("holds", "holds in part", "no material change", "reverses")
    stack = np.array([bars_like(axes, key[outcome])[row] for outcome in outcomes])
    assert stack == close(list(itertools.pairwise(edges)))
    assert note(axes, row) == count


def test_what_is_not_claimed_has_no_bar(drawing):
    holds, row = keys(drawing)["holds"], row_of(drawing, "sorting_pays")
    assert bars_like(panel(drawing, "a"), holds)[row] == (0, 100)
    assert bars_like(panel(drawing, "b"), holds)[row] == (0, 0)
    assert note(panel(drawing, "b"), row) == "not claimed here"


def test_the_rows_are_the_papers_conclusions_with_the_articles_numbers(drawing):
    conclusions = committed.facts("findings")["conclusions"]
    numbered = [f"{each['number']}. {each['statement']}" for each in conclusions]
    assert row_labels(panel(drawing, "a")) == numbered


def test_it_can_be_read_in_print(drawing):
    """The article is 168 mm wide, and may be printed in grey."""
    scale = 168 / 25.4 / drawing.get_figwidth()
    assert scale * min(text.get_size() for text in drawing.findobj(Text) if text.get_text()) >= 7
    assert [name for name, key in keys(drawing).items() if key.get_hatch()] == ["reverses"]


def test_the_inputs_bars_are_total_indices_with_their_intervals(drawing):
    axes = panel(drawing, "d")
    (whiskers,) = axes.collections
    assert row_labels(axes) == ["The cost of dismantling a return", "The return rate"]
    assert bars_like(axes, axes.patches[0]) == {0: approx((0, 70)), 1: approx((0, 20))}
    assert np.array(whiskers.get_segments()) == close([[(60, 0), (85, 0)], [(18, 1), (24, 1)]])
