"""The tables and the figure on cannibalization and elasticity."""

from math import inf, nan
from types import SimpleNamespace

import pandas as pd
import pytest
from conftest import graded
from handmade import draw_with, optima, sweep_by
from plotted import bands, close, keys, line_like, mesh_labels, panel
from pytest import approx

from refurbq.inputs.scenario.schema import DELTA, ETA
from refurbq.studies.demand import cannibalization, market
from refurbq.studies.demand.figure import draw
from refurbq.studies.robustness import conclusion_checks


def line_of(scenario):
    """Which of the four markets of the table on cannibalization this is."""
    point = scenario.market.refurbished_demand
    if point:  # the paper's line at δ = 0.8 has 0.25 buyers at 0.36 − 0.8 × 0.2 × 0.25
        assert (point.price, point.buyers, point.elasticity) == approx((0.32, 0.25, 2.62))
    return "flat" if point else "paper", scenario.market.line().cannibalization


def test_the_effects_of_a_low_cannibalization(monkeypatch):
    profits = {("paper", 0.8): 22, ("paper", 0.16): 27, ("flat", 0.8): 23, ("flat", 0.16): 25}
    best_limits = {("paper", 0.8): 1, ("paper", 0.16): inf, ("flat", 0.8): 2, ("flat", 0.16): 3}

    def optimize(scenario):
        found = {"profit": profits[line_of(scenario)], "new_demand": 5, "supply": 4}
        if scenario.policy.max_refurbishments == 0:
            found = {"profit": 20, "new_demand": 8, "supply": 0}
        point = {"refurbished_demand": 0.25, "market": {"elasticity": 8}}
        return SimpleNamespace(scenario=scenario, **found, **point)

    def by_limit(scenario):  # every limit from the best one up ties
        limit = float(scenario.policy.max_refurbishments)
        return {"profit": 21 + (limit >= best_limits[line_of(scenario)])}

    monkeypatch.setattr(cannibalization, "optimize", optimize)
    monkeypatch.setattr(cannibalization, "sweep", sweep_by(by_limit))
    assert cannibalization.effects(graded(), [0.8]).to_dict("list") == {
        "willingness_to_pay": [0.8, 0.8],
        "line": ["paper", "flat"],
        "elasticity": [8, 2.62],
        "low_cannibalization": [0.16, 0.16],
        "gain_as_paper": approx([2 / 20, 3 / 20]),
        "gain_if_low": approx([7 / 20, 5 / 20]),
        "best_limit_as_paper": [1, 2],
        "best_limit_if_low": [inf, 3],
        "new_margin": [20 / 8, 20 / 8],
        "gain_per_unit": [2 / 4, 3 / 4],
        "displaced_per_unit": [(8 - 5) * 2.5 / 4] * 2,
    }


def test_the_line_turns_about_the_papers_optimum(monkeypatch):
    def answer(scenario):
        point, c = scenario.market.refurbished_demand, scenario.market.cannibalization
        at_the_point = {"refurbished_price": point.price, "supply": point.buyers}
        return at_the_point | {"gain": point.elasticity * c, "profit": 20}

    best = SimpleNamespace(market={"elasticity": 32}, refurbished_demand=0.25)
    monkeypatch.setattr(market, "optimize", lambda _: best)
    monkeypatch.setattr(market, "sweep", sweep_by(answer))
    table = market.elasticities(graded({DELTA: 0.8}))
    assert table.cannibalization.unique().tolist() == [0.2, 0.4, 0.6, 0.8]
    # From 2 to the paper's own in equal ratios, at the price 0.36 − 0.8 × 0.2 × 0.25.
    assert table.iloc[[0, 12, -1]].to_numpy() == close(
        [
            (0.2, 2, 0.4, 20, 0.32, 0.25),
            (0.2, 8, 1.6, 20, 0.32, 0.25),
            (0.8, 32, 25.6, 20, 0.32, 0.25),
        ]
    )


def test_conclusions_are_counted_in_the_papers_market_and_in_moderate_ones(monkeypatch):
    def by_grade(scenario):  # only δ = 0.8 refurbishes
        pays = (scenario.market.willingness_to_pay, scenario.policy.priority) == (0.8, "grade")
        return {"supply": 0.2 * pays, "refurbished_demand": 0.25 * pays}

    def caps(scenario):  # they lose at c = 0.2, tie at an elasticity of 3, and otherwise win
        point = scenario.market.refurbished_demand
        assert not point or (point.price, point.buyers) == approx((0.32, 0.25))
        if scenario.market.cannibalization == 0.2:
            return draw_with(stock={"profit": 48})
        return draw_with(stock={"profit": 50 if point and point.elasticity == 3 else 55})

    def solve(scenarios, slow):
        assert slow == len(scenarios)
        return pd.DataFrame(map(caps, scenarios))

    monkeypatch.setattr(market, "sweep", sweep_by(by_grade))
    monkeypatch.setattr(conclusion_checks, "solve", solve)
    table = market.conclusions(graded(), [0.7, 0.8], 0.01)
    rows = table.query("conclusion == 'caps_beat_shares' and regime == 'as stated'")
    assert rows.assumptions.tolist() == ["paper", "cannibalization", "both"]
    assert rows[["count", "holds", "unchanged", "reverses"]].to_numpy() == close(
        [(1, 1, 0, 0), (3, 2 / 3, 0, 1 / 3), (9, 4 / 9, 2 / 9, 3 / 9)]
    )


BEST = {
    (0.7, 0.2): 1,
    (0.8, 0.2): inf,
    (0.9, 0.2): inf,
    (0.7, 0.6): 0,
    (0.8, 0.6): 1,
    (0.9, 0.6): inf,
}


def percent_gained(delta, c):
    return 150 * (delta - 0.7) + 40 * (0.6 - c)


@pytest.fixture(scope="module")
def figure():
    rows = []
    for (delta, c), best in BEST.items():
        for eta in (0, 1, inf):  # of a profit of 20; larger limits than the best tie with it
            gain = 20 * percent_gained(delta, c) / 100 * (1 if eta >= best else eta / 2)
            rows.append((delta, c, eta, 20 + gain, gain))
    table = optima([DELTA, "market.cannibalization", ETA, "profit", "gain"], rows)
    turned = pd.DataFrame(
        [
            (0.2, 2, 5, 25, 0.42, 0.1),
            (0.2, 8, 8, 28, 0.38, 0.2),
            (0.6, 2, 0, 20, 0.45, 0),
            (0.6, 8, 3, 23, 0.39, 0.1),
        ],
        columns=["cannibalization", "elasticity", "gain", "profit", "refurbished_price", "supply"],
    )
    return draw(table, turned)


def test_the_contours_are_the_gain_at_the_best_limit_in_percent(figure):
    axes = panel(figure, "a")
    _, heights = bands(axes, percent_gained)
    assert heights == close([(1, 2), (2, 5), (5, 10), (10, 20), (20, 30), (30, 40)])
    labels = {text.get_text(): text.get_position() for text in axes.texts}
    assert percent_gained(*labels["20%"]) == approx(20)


def test_the_map_has_the_least_of_the_best_limits(figure):
    axes = panel(figure, "b")
    names = {0: "0", 1: "1", inf: "∞"}
    assert mesh_labels(axes, keys(axes)) == {cell: names[eta] for cell, eta in BEST.items()}


@pytest.mark.parametrize("letter", "ab")
def test_the_papers_line_is_where_cannibalization_equals_delta(letter, figure):
    assert panel(figure, letter).lines[-1].get_xydata() == close([(d, d) for d in (0.7, 0.8, 0.9)])


def test_the_turned_gain_is_in_percent_of_the_profit_without_refurbishing(figure):
    axes, key = panel(figure, "c"), keys(figure)
    assert line_like(axes, key["$c$ = 0.2"]) == close([(2, 25), (8, 40)])  # 5 / 20, 8 / 20
    assert line_like(axes, key["$c$ = 0.6"]) == close([(2, 0), (8, 15)])


def test_the_turned_price_is_left_out_where_nothing_is_refurbished(figure):
    axes, key = panel(figure, "d"), keys(figure)
    assert line_like(axes, key["$c$ = 0.2"]) == close([(2, 0.42), (8, 0.38)])
    assert line_like(axes, key["$c$ = 0.6"]) == close([(2, nan), (8, 0.39)])
