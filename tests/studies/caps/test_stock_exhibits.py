"""The tables and the figure of caps on stock, from made-up optima."""

from math import nan

import numpy as np
import pandas as pd
import pytest
from conftest import graded
from handmade import optima
from plotted import along, close, error_bars, keys, line_like, marks, panel
from pytest import approx

from refurbq import evaluate
from refurbq.inputs.scenario.schema import DELTA, RULE
from refurbq.studies.caps import stock_caps
from refurbq.studies.caps.figure import draw

# Refurbishing nothing earns 20.
GAINS = {
    0.8: {"none": 2, "grade": 5, "stock": 7, "bound": 9},
    0.9: {"none": 8, "grade": 12, "stock": 20, "bound": 23},
}


def test_the_lead_of_caps_is_a_share_of_the_profit_under_grade():
    rows = [
        (delta, rule, gain, 20 + gain, [round(10 * delta), 3, 0] if rule == "stock" else None)
        for delta, gains in GAINS.items()
        for rule, gain in gains.items()
    ]
    table = stock_caps.gains(optima([DELTA, "rule", "gain", "profit", "caps"], rows))
    columns = ["willingness_to_pay", "none", "grade", "stock", "bound", "share_of_profit"]
    assert table[columns].to_numpy() == close(
        [(0.8, 2, 5, 7, 9, 2 / 25), (0.9, 8, 12, 20, 23, 8 / 32)]
    )
    assert table.caps.tolist() == ["[8, 3, 0]", "[9, 3, 0]"]


def test_only_the_price_moves_from_each_rules_optimum():
    policies = {
        "none": {"price": 0.365, "shares": [[0.3, 0.3, 0.3]]},
        "grade": {"price": 0.368, "shares": [[1, 0.2, 0]]},
        "stock": {"price": 0.37, "caps": [9, 4, 2]},
    }
    rows = [
        (rule, policy["price"], policy.get("shares"), policy.get("caps"))
        for rule, policy in policies.items()
    ]
    table = stock_caps.prices(optima([RULE, "refurbished_price", "shares", "caps"], rows))
    assert table.price.iloc[[0, -1]].tolist() == approx([0.975 * 0.37, 1.03 * 0.37])
    for rule, policy in policies.items():
        moved = evaluate(graded({RULE: rule}), **policy | {"price": 0.975 * 0.37})
        assert table[rule][0] == approx(moved.gain)
    assert table.iloc[-1].isna().to_dict() == {
        "price": False,
        "none": True,
        "grade": True,
        "stock": False,
    }


def test_the_advantage_under_substitution_is_over_grade():
    rows = [
        (delta, tenths / 10, rule, GAINS[delta][rule] + recovered * tenths / 10)
        for delta in GAINS
        for tenths in range(11)
        for rule, recovered in {"grade": 1.5, "stock": 0.5}.items()
    ]
    columns = [DELTA, "market.stockout_substitution", RULE, "gain"]
    table = stock_caps.substitution(optima(columns, rows))
    advantage = table.set_index(["willingness_to_pay", "substitution"]).advantage
    assert len(advantage) == 2 * 11
    assert advantage[0.8, 0] == 7 - 5
    assert advantage[0.8, 1] == 7.5 - 6.5
    assert advantage[0.9, 0.4] == approx(20.2 - 12.6)


def test_buyers_and_servers_grow_together():
    volumes = stock_caps.volumes(graded({"market.size": 2, "stations.refurbishing.servers": 3}))
    assert volumes["10"] == {
        "market.size": 20,
        "stations.manufacturing.servers": 10,
        "stations.evaluation.servers": 10,
        "stations.refurbishing.servers": 30,
    }


def test_the_lead_at_each_volume_is_over_grade():
    rows = [
        (str(volume), rule, 5 * volume + lead, 25 * volume + lead)
        for volume in (1, 3, 10, 30, 100)
        for rule, lead in {"grade": 0, "stock": 2}.items()
    ]
    table = stock_caps.scale(optima(["volume", RULE, "gain", "profit"], rows))
    assert table[["volume", "share_of_gain", "share_of_profit"]].to_numpy() == close(
        [(volume, 2 / (5 * volume), 2 / (25 * volume)) for volume in (1, 3, 10, 30, 100)]
    )


@pytest.fixture(scope="module")
def figure():
    gain = {"none": [2e-4, 8e-4], "grade": [5e-4, 12e-4], "stock": [7e-4, 20e-4]}
    gain |= {"willingness_to_pay": [0.8, 0.9], "bound": [9e-4, 23e-4]}
    price = {"none": [nan, 2e-4, nan, nan], "grade": [3e-4, 5e-4, 1e-4, nan]}
    price |= {"price": [0.35, 0.36, 0.37, 0.38], "stock": [4e-4, 6e-4, 7e-4, 2e-4]}
    substituted = {"willingness_to_pay": [0.8, 0.8, 0.9, 0.9], "substitution": [0, 0.5, 0, 0.5]}
    substituted |= {"advantage": [2e-4, 1.5e-4, 8e-4, 3e-4]}
    scaled = {"volume": [1, 10], "share_of_gain": [0.4, 0.2], "share_of_profit": [0.08, 0.03]}
    simulated = {"priority": ["none", "grade", "stock"], "willingness_to_pay": [0.9, 0.8, 0.9]}
    simulated |= {"formula": 0.5, "simulated": [7e-4, 6e-4, 19e-4]}
    simulated |= {"half_width": [0.2e-4, 0.3e-4, 0.4e-4]}
    return draw(*map(pd.DataFrame, (gain, price, substituted, scaled, simulated)))


@pytest.mark.parametrize(
    ("rule", "gains", "simulated", "by_price"),
    [
        ("no priority", [2, 8], (0.9, 7, 0.2), [nan, 2, nan, nan]),
        ("priority on grade", [5, 12], (0.8, 6, 0.3), [3, 5, 1, nan]),
        ("caps on stock", [7, 20], (0.9, 19, 0.4), [4, 6, 7, 2]),
    ],
)
def test_each_rules_gain_is_drawn_in_ten_thousandths(rule, gains, simulated, by_price, figure):
    a, b = panel(figure, "a"), panel(figure, "b")
    assert line_like(a, keys(a)[rule]) == along([0.8, 0.9], gains)
    assert error_bars(a, keys(a)[rule]) == close([simulated])
    assert line_like(b, keys(b)[rule]) == along([0.35, 0.36, 0.37, 0.38], by_price)
    assert "10^{-4}" in a.get_ylabel()


def test_the_yardstick_is_the_bound(figure):
    key = keys(figure)["yardstick: free stock, no stockouts"]
    assert line_like(panel(figure, "a"), key) == close([(0.8, 9), (0.9, 23)])


def test_a_cross_marks_the_first_unstable_price_above_the_best(figure):
    axes = panel(figure, "b")
    key = keys(axes)
    assert marks(axes, "x", key["no priority"])[-1] == close([0.37, 2])
    assert marks(axes, "x", key["priority on grade"])[-1] == close([0.38, 5])
    assert np.unique(marks(axes, "x")[:, 0]) == close([0.37, 0.38])  # caps have none


def test_the_lead_is_drawn_against_substitution_and_against_volume(figure):
    c, d = panel(figure, "c"), panel(figure, "d")
    assert line_like(c, keys(c)[r"$\delta$ = 0.8"]) == close([(0, 2), (0.5, 1.5)])
    assert line_like(c, keys(c)[r"$\delta$ = 0.9"]) == close([(0, 8), (0.5, 3)])
    assert marks(d, "o") == close([(1, 8), (10, 3)])
    assert "% of profit" in d.get_ylabel()
