"""The values in Figures 1 to 5, from made-up optima."""

import math
from math import inf, nan

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_rgb
from plotted import along, close, colour, error_bars, keys, line_like, panel

from refurbq.experiments.exhibits.house.style import RED
from refurbq.inputs.scenario.schema import DELTA, ETA, RULE
from refurbq.studies.replication.config import LATER_RETURN
from refurbq.studies.replication.figures import diagram, priority, repeatability, variability

OUTPUTS = ["supply", "refurbished_price", "profit"]


def test_figure_1_leads_each_flow_between_the_right_stations():
    (axes,) = diagram.draw().axes
    words = {text.get_text(): text.get_position() for text in axes.texts if text.get_text()}
    stations = {int(text[0]): place for text, place in words.items() if text[0].isdigit()}
    labels = {text: place for text, place in words.items() if not text[0].isdigit()}

    def station_at(point):  # a box is 2 wide and 0.9 high
        near = (n for n, (x, y) in stations.items() if abs(point[0] - x) < 1.01)
        return next((n for n in near if abs(point[1] - stations[n][1]) < 0.46), None)

    flows = {}
    for arrow in (text for text in axes.texts if not text.get_text()):
        middle = [(a + b) / 2 for a, b in zip(arrow.xyann, arrow.xy, strict=True)]
        label = min(labels, key=lambda text: math.dist(labels[text], middle))
        flows[label.split()[0]] = (station_at(arrow.xyann), station_at(arrow.xy))
    assert flows == {
        "orders": (None, 1),
        "sold": (1, 2),
        "kept": (2, None),
        "refunded": (2, 3),
        "dismantled": (3, None),
        "chosen": (3, 4),
        "supply": (4, 5),
        "resold": (5, 2),
        "demand": (None, 5),
    }


AXES = {"manufacturing": "stations.manufacturing.scv", "refurbishing": "grades.*.refurbish_scv"}
BY_SCV = [
    (2, 0.8, 0, 0.36, 3),
    (2, 0.9, 0.06, 0.44, 4.5),
    (0, 0.8, 0.04, 0.32, 4),
    (0, 0.9, 0.08, 0.40, 5),
    (0.5, 0.8, 0.05, 0.304, 3.8),
    (0.5, 0.9, 0.07, 0.41, 4.9),
]
SHIFTS = pd.DataFrame(
    [
        ("paper", 0.9, "supply", -0.25, nan),
        ("refined", 0.9, "supply", -0.07, nan),
        ("refined", 0.9, "refurbished_price", 0.03, nan),
        ("refined", 0.9, "profit", -0.02, nan),
        ("simulation", 0.8, "supply", -0.06, 0.015),
        ("simulation", 0.8, "refurbished_price", 0.04, 0.005),
        ("simulation", 0.8, "profit", -0.01, 0.002),
    ],
    columns=["method", "willingness_to_pay", "quantity", "change", "half_width"],
)


def by_scv(station, shifts=None):
    table = pd.DataFrame(BY_SCV, columns=[AXES[station], DELTA, *OUTPUTS])
    return variability.draw(table, station, shifts)


@pytest.mark.parametrize("station", AXES)
def test_figures_2_and_3_have_a_supply_curve_for_each_scv(station):
    axes = panel(by_scv(station), "a")
    key = keys(axes)
    assert axes.get_legend().get_title().get_text() == f"scv of {station} time"
    assert line_like(axes, key["0"]) == close([(0.04, 0.32), (0.08, 0.4)])
    assert line_like(axes, key["0.5"]) == close([(0.05, 0.304), (0.07, 0.41)])
    assert line_like(axes, key["2"]) == close([(nan, nan), (0.06, 0.44)])


@pytest.mark.parametrize("station", AXES)
@pytest.mark.parametrize(
    ("letter", "name", "at_half", "at_two"),
    [
        ("b", "Supply", [25, -12.5], [nan, -25]),  # 5 / 4, 7 / 8; none, 6 / 8
        ("c", "Price", [-5, 2.5], [nan, 10]),  # 304 / 320, 41 / 40; none, 44 / 40
        ("d", "Profit", [-5, -2], [-25, -10]),  # 3.8 / 4, 4.9 / 5; 3 / 4, 4.5 / 5
    ],
)
def test_figures_2_and_3_give_the_change_from_constant_times(
    station, letter, name, at_half, at_two
):
    figure = by_scv(station)
    axes, key = panel(figure, letter), keys(figure)
    assert axes.get_title("left") == f"({letter}) {name}, against scv 0"
    assert line_like(axes, key["0"]) == close([(0.8, 0), (0.9, 0)])
    assert line_like(axes, key["0.5"]) == along([0.8, 0.9], at_half)
    assert line_like(axes, key["2"]) == along([0.8, 0.9], at_two)


@pytest.mark.parametrize(
    ("letter", "paper", "refined", "simulated", "reach"),
    [("b", -25, -7, -6, 1.5), ("c", 10, 3, 4, 0.5), ("d", -10, -2, -1, 0.2)],
)
def test_the_checks_of_the_largest_scv_are_in_percent(letter, paper, refined, simulated, reach):
    figure = by_scv("refurbishing", SHIFTS)
    axes, key = panel(figure, letter), keys(figure)
    assert line_like(axes, key["scv 2, the paper's formula"])[-1] == close([0.9, paper])
    assert line_like(axes, key["scv 2, refined formula"]) == close([(0.9, refined)])
    assert error_bars(axes) == close([(0.8, simulated, reach)])


def test_the_checks_have_the_colours_that_the_captions_name():
    key = keys(by_scv("refurbishing", SHIFTS))
    assert colour(key["scv 2, the paper's formula"]) == "#440154"  # purple
    assert colour(key["scv 2, refined formula"]) == RED.lower()  # orange
    assert "scv 2, simulated" in key


ONCE, UNLIMITED = r"$\eta = 1$", r"$\eta = \infty$"


@pytest.fixture(scope="module")
def figure_4():
    rows = [
        (0.4, inf, 0.8, 0.03, 0.35, 2.5),
        (0.4, inf, 0.9, 0.06, 0.39, 4),
        (0.4, 1, 0.8, 0.02, 0.36, 3),
        (0.4, 1, 0.9, 0.05, 0.41, 4.2),
        (0.1, inf, 0.8, 0.05, 0.32, 4),
        (0.1, inf, 0.9, 0.09, 0.37, 8),
        (0.1, 1, 0.8, 0.04, 0.33, 4.4),
        (0.1, 1, 0.9, 0.07, 0.38, 6),
        *((p, 0, delta, 0, 0.45 * delta, 2) for p in (0.1, 0.4) for delta in (0.8, 0.9)),
    ]
    table = pd.DataFrame(rows, columns=[LATER_RETURN, ETA, DELTA, *OUTPUTS])
    return repeatability.draw(table.assign(gain=table.profit - 2))


@pytest.mark.parametrize(
    ("probability", "limit", "supply_curve", "profits"),
    [
        ("0.1", ONCE, [(0.04, 0.33), (0.07, 0.38)], [4.4, 6]),
        ("0.1", UNLIMITED, [(0.05, 0.32), (0.09, 0.37)], [4, 8]),
        ("0.4", ONCE, [(0.02, 0.36), (0.05, 0.41)], [3, 4.2]),
        ("0.4", UNLIMITED, [(0.03, 0.35), (0.06, 0.39)], [2.5, 4]),
    ],
)
def test_figure_4_has_a_colour_for_each_probability_and_dashes_for_each_limit(
    probability, limit, supply_curve, profits, figure_4
):
    key = keys(figure_4)
    look = (key[probability], key[limit])
    assert line_like(panel(figure_4, "a"), *look) == close(supply_curve)
    assert line_like(panel(figure_4, "b"), *look) == along([0.8, 0.9], profits)


def test_figure_4_has_its_probabilities_apart_in_grey():
    rows = [(p, 1, delta, 0.05, 0.35, 3) for p in (0.2, 0.25, 0.3) for delta in (0.8, 0.9)]
    table = pd.DataFrame(rows, columns=[LATER_RETURN, ETA, DELTA, *OUTPUTS])
    key = keys(repeatability.draw(table.assign(gain=1)))
    greys = [np.dot(to_rgb(colour(key[p])), [0.3, 0.59, 0.11]) for p in ("0.2", "0.25", "0.3")]
    assert np.diff(greys).min() > 0.25


def test_figure_4_leaves_room_for_a_gap_a_hundredth_the_size_of_the_largest(figure_4):
    scale = panel(figure_4, "c").yaxis.get_transform()
    none, small, large = scale.transform([0, 0.002, 0.2])
    assert small - none > (large - none) / 4


def test_figure_4_draws_refurbishing_nothing_as_a_level(figure_4):
    key = keys(figure_4)
    assert line_like(panel(figure_4, "b"), key["refurbishing nothing"])[:, 1] == close([2, 2])
    assert r"$\eta = 0$" not in key


@pytest.mark.parametrize(
    ("letter", "probability", "extra"),
    [("c", "0.1", [10, -25]), ("d", "0.4", [20, 5])],  # 4.4 / 4, 6 / 8; 3 / 2.5, 4.2 / 4
)
def test_figure_4_gives_the_extra_profit_over_no_limit(letter, probability, extra, figure_4):
    axes, key = panel(figure_4, letter), keys(figure_4)
    assert axes.get_title("left") == f"({letter}) Probability {probability}"
    assert line_like(axes, key[probability], key[ONCE]) == along([0.8, 0.9], extra)
    assert line_like(axes, key[probability], key[UNLIMITED])[:, 1] == close([0, 0])
    assert panel(figure_4, "c").get_ylabel() == f"Extra profit over {UNLIMITED} (%)"


@pytest.fixture(scope="module")
def figure_5():
    rows = [
        ("none", 0.8, 0.02, 0.35, 4),
        ("none", 0.9, 0.06, 0.39, 5),
        ("type", 0.8, 0.03, 0.34, 4.2),
        ("type", 0.9, 0.07, 0.38, 5.5),
        ("grade", 0.8, 0.04, 0.33, 5),
        ("grade", 0.9, 0.08, 0.37, 8),
        ("grade_type", 0.8, 0.05, 0.32, 5.1),
        ("grade_type", 0.9, 0.09, 0.36, 7.6),
        ("free", 0.8, 0.1, 0.31, 9),
        ("free", 0.9, 0.2, 0.30, 11),
    ]
    return priority.draw(pd.DataFrame(rows, columns=[RULE, DELTA, *OUTPUTS]))


@pytest.mark.parametrize(
    ("rule", "supply_curve", "profits", "extra"),
    [
        ("no priority", [(0.02, 0.35), (0.06, 0.39)], [4, 5], [0, 0]),
        ("return count", [(0.03, 0.34), (0.07, 0.38)], [4.2, 5.5], [5, 10]),
        ("grade", [(0.04, 0.33), (0.08, 0.37)], [5, 8], [25, 60]),
        ("grade and return count", [(0.05, 0.32), (0.09, 0.36)], [5.1, 7.6], [27.5, 52]),
    ],
)
def test_figure_5_sets_each_rule_against_no_priority(rule, supply_curve, profits, extra, figure_5):
    key = keys(figure_5)[rule]
    assert line_like(panel(figure_5, "a"), key) == close(supply_curve)
    assert line_like(panel(figure_5, "b"), key) == along([0.8, 0.9], profits)
    assert line_like(panel(figure_5, "c"), key) == along([0.8, 0.9], extra)


def test_figure_5_sets_sorting_by_both_against_grade(figure_5):
    axes, key = panel(figure_5, "d"), keys(figure_5)["grade and return count"]
    assert line_like(axes, key) == close([(0.8, 2), (0.9, -5)])  # 5.1 / 5, 7.6 / 8
    assert len(axes.lines) == 1


def test_figure_5_leaves_out_our_own_rule(figure_5):
    assert len(panel(figure_5, "b").lines) == 4
    assert "free" not in keys(figure_5)
