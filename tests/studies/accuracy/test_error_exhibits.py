"""The tables of errors and of constants, and the figure of errors, from made-up scores."""

import json
from math import nan

import numpy as np
import pandas as pd
import pytest
from conftest import graded
from plotted import along, close, error_bars, keys, line_like, panel
from pytest import approx

from refurbq import evaluate
from refurbq.engine.formulas.fitted import FITTED
from refurbq.inputs.scenario.load import as_data
from refurbq.studies.accuracy import errors, fit
from refurbq.studies.accuracy.figure import draw
from refurbq.studies.accuracy.scores import FIXED_POLICY, HELD_OUT, PAPER_OPTIMA

NUMBERS = ["simulated", "half_width", "paper", "refined", "gain", "store_utilization"]
SCORES = pd.DataFrame(
    [
        (FIXED_POLICY, "10", "store", 8, 0.4, 16, 9, 2, 0.9),
        (FIXED_POLICY, "2", "store", 5, 0.2, 7, 6, 2, 0.9),
        (FIXED_POLICY, "10", "profit", 30, 0.3, 26, 29, 2, 0.9),
        (FIXED_POLICY, "2", "profit", 33, 0.1, 31, 32, 2, 0.9),
        (PAPER_OPTIMA, "a", "store", 4, 0.04, 5, 4.2, 2, 0.7),
        (PAPER_OPTIMA, "b", "store", 10, 0.2, 9, 9.9, 5, 0.8),
        (PAPER_OPTIMA, "c", "store", 20, 1.2, 34, 20, 4, 0.95),
        (PAPER_OPTIMA, "a", "profit", 50, 0.1, 51, 49.9, 2, 0.7),
        (PAPER_OPTIMA, "b", "profit", 25, 0.2, 24, 25.5, 5, 0.8),
        (PAPER_OPTIMA, "a", "evaluation", 2, 0.1, 2.6, 1.8, 2, 0.7),
        (HELD_OUT, "d", "store", 5, 0.15, 2, 5.5, 3, 0.75),
        (HELD_OUT, "d", "profit", -20, 0.4, -23, -19, 3, 0.75),
    ],
    columns=["group", "case", "quantity", *NUMBERS],
)


@pytest.mark.parametrize(
    ("cases", "station", "count", "paper", "refined", "noise"),
    [
        # Misses of 1 / 4, 1 / 10 and 14 / 20; and of 0.2 / 4, 0.1 / 10 and 0.
        (PAPER_OPTIMA, "store", 3, (35, 70), (2, 5), (1 + 2 + 6) / 3),
        (PAPER_OPTIMA, "evaluation", 1, (30, 30), (10, 10), 5),
        # Misses of 1 and 1, and of 0.1 and 0.5: over profits of 50 and 25, then gains of 2 and 5.
        (PAPER_OPTIMA, "profit", 2, (3, 4), (1.1, 2), (0.2 + 0.8) / 2),
        (PAPER_OPTIMA, "gain", 2, (35, 50), (7.5, 10), (5 + 4) / 2),
        (HELD_OUT, "profit", 1, (15, 15), (5, 5), 2),  # of a loss of 20
        ("all", "store", 4, ((25 + 10 + 70 + 60) / 4, 70), (4, 10), 3),  # without the fixed policy
    ],
)
def test_errors_are_in_percent_of_the_simulated_value_or_of_the_gain(
    cases, station, count, paper, refined, noise
):
    row = errors.by_station(SCORES).set_index(["cases", "station"]).loc[cases, station]
    assert row["count"] == count
    assert (row.paper_mean, row.paper_worst) == approx(paper)
    assert (row.refined_mean, row.refined_worst) == approx(refined)
    assert row.mean_half_width == approx(noise)


def test_only_the_papers_optima_have_a_share_of_the_gain():
    table = errors.by_station(SCORES)
    assert table.cases[table.station == "gain"].tolist() == [PAPER_OPTIMA]
    assert set(table.cases) == {PAPER_OPTIMA, HELD_OUT, "all"}


@pytest.fixture(scope="module")
def figure():
    return draw(SCORES)


@pytest.mark.parametrize(
    ("letter", "paper", "refined", "simulated"),
    [
        ("a", [7, 16], [6, 9], [(2, 5, 0.2), (10, 8, 0.4)]),
        ("b", [31, 26], [32, 29], [(2, 33, 0.1), (10, 30, 0.3)]),
    ],
)
def test_the_fixed_policy_is_drawn_against_a_rising_scv(letter, paper, refined, simulated, figure):
    axes, key = panel(figure, letter), keys(figure)
    assert line_like(axes, key["the paper's formula"]) == along([2, 10], paper)
    assert line_like(axes, key["refined"]) == along([2, 10], refined)
    assert error_bars(axes) == close(simulated)


@pytest.mark.parametrize(
    ("letter", "method", "points"),
    [
        ("c", "the paper's formula", [(0.7, 25, 1), (0.8, -10, 2), (0.95, 70, 6)]),
        ("c", "refined", [(0.7, 5, 1), (0.8, -1, 2), (0.95, 0, 6)]),
        ("d", "the paper's formula", [(0.75, -60, 3)]),
        ("d", "refined", [(0.75, 10, 3)]),
    ],
)
def test_errors_in_the_store_keep_their_sign(letter, method, points, figure):
    assert error_bars(panel(figure, letter), keys(figure)[method]) == close(points)


def test_the_titles_name_the_quantity_and_count_the_cases(figure):
    assert [panel(figure, letter).get_title("left") for letter in "abcd"] == [
        "(a) One fixed policy: store inventory",
        "(b) One fixed policy: profit",
        "(c) 3 of the paper's optima",
        "(d) 1 held-out scenarios",
    ]


def test_each_constant_is_fitted_rounded_and_scored_on_and_off(monkeypatch):
    def queue_errors(cases):
        return lambda fitted: fitted.past_exponential / cases.waiting.to_numpy() - 1

    def cap_errors(cases):  # a case measures either the blur, or the power and the correction
        def of(fitted):
            power = fitted.stock_power * (1 + fitted.erratic)
            return np.where(cases.is_blur, cases.truth / fitted.blur, power / cases.truth) - 1

        return of

    monkeypatch.setattr(fit, "_queue_errors", queue_errors)
    monkeypatch.setattr(fit, "_cap_errors", cap_errors)
    columns = ["held_out", "waiting", "is_blur", "truth"]
    known = [(False, 0.33, True, 42), (False, nan, False, 0.88)]
    unseen = [(True, 0.25, True, 44), (True, 0.4, False, 1.6), (True, 0.3, True, 40)]
    parts = {"0": pd.DataFrame(known, columns=columns), "1": pd.DataFrame(unseen, columns=columns)}
    assert fit.constants(parts).to_dict("list") == {
        "constant": ["past_exponential", "blur", "stock_power", "erratic"],
        "fitted": approx([0.33, 42, 0.44, nan], rel=1e-3, nan_ok=True),
        "rounded": approx([0.3, 40, 0.4, nan], nan_ok=True),
        "cases": [1, 2, 2, 2],
        "held_out": [3, 3, 3, 3],
        # The queues miss by 0.3 / 0.25, 0.3 / 0.4 and 0; the caps by 44 / 40, 0.8 / 1.6 and 0.
        "mean_on": approx([0.45 / 3, 0.6 / 3, 0.6 / 3, 0.6 / 3]),
        "worst_on": approx([0.25, 0.5, 0.5, 0.5]),
        # Off, the first is 1, the blur infinite and the power 0. Without the correction, the power
        # is fitted again, to 0.9, and misses by 0.7 / 1.6.
        "mean_off": approx([(3 + 1.5 + 7 / 3) / 3, 2.5 / 3, 1.1 / 3, (0.1 + 0.4375) / 3]),
        "worst_off": approx([3, 1, 1, 0.4375]),
    }


def test_a_queues_error_is_relative_to_the_simulated_line():
    cases = pd.DataFrame({"utilization": [0.8], "scv": [3.0], "servers": [1], "waiting": [8]})
    # Pollaczek and Khinchine: 0.8² / 0.2 × (1 + 3) / 2 = 6.4.
    assert fit._queue_errors(cases)(FITTED) == approx([6.4 / 8 - 1])


def test_the_error_under_caps_is_relative_to_the_simulated_gain():
    scenario = graded({"policy.priority": "stock"})
    gain = evaluate(scenario, 0.37, caps=[9, 4, 2]).gain
    case = {"scenario": json.dumps(as_data(scenario)), "price": 0.37, "caps": [9, 4, 2]}
    cases = pd.DataFrame([case | {"simulated": 1.25 * gain}])
    assert fit._cap_errors(cases)(FITTED) == approx([-0.2])
