"""Checks by simulation, against exact networks and against Figures 2 and 3."""

import math

import numpy as np
import pandas as pd
import pytest
from conftest import EXPONENTIAL, ROOT, firm, graded, single
from examples import Packing, Quota, TradeIn
from pytest import approx
from small_study import planned, solved

from refurbq import InputError, modelling, simulate, sweep
from refurbq.inputs.scenario.schema import DELTA, ETA, RULE, SHARE_RULES
from refurbq.modelling.variations.search import best as search
from refurbq.questions.grading import grading

BRIEF = {"orders": 2e5}
# With one exponential time at each station the formula is exact, whatever the priorities.
JACKSON = EXPONENTIAL | {"grades.*.refurbish_time": 3, "constraints.max_utilization": 0.92, ETA: 2}
PAIRS = {"profit": "profit", "gain": "gain", "supply": "supply", "price": "refurbished_price"}


def assert_confirmed(row):
    for simulated, formula in PAIRS.items():
        half_width = row[f"simulated_{simulated}_ci"]
        assert row[f"simulated_{simulated}"] == approx(
            row[formula], abs=2 * half_width + 1e-6, nan_ok=True
        )
    assert row.simulated_profit_ci < row.profit / 300
    assert row.simulated_supply_ci <= row.supply / 2


@pytest.mark.parametrize("rule", SHARE_RULES)
def test_it_confirms_an_exact_formula_under_every_rule(rule):
    table = sweep(graded(JACKSON | {RULE: rule}), {}, check=BRIEF)
    assert "found_better" not in table
    assert_confirmed(table.iloc[0])


@pytest.mark.parametrize(
    ("model", "changes"),
    [
        (TradeIn, {}),
        (Quota, {ETA: "inf"}),
        (modelling.Variation, {DELTA: 0.97}),
        (modelling.Variation, {"constraints.price_range": [0.37, 0.37]}),
        (modelling.Variation, {"approximation": "refined"}),
    ],
    ids=["a range", "a limit", "at a bound", "a fixed price", "refined"],
)
def test_it_confirms_an_exact_variation(model, changes):
    row = sweep(graded(JACKSON | changes), {}, model=model, check=BRIEF).iloc[0]
    assert row.found_better == 0
    assert_confirmed(row)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("station", "axis", "worked", "worked_ci"),
    [
        ("refurbishing", "grades.*.refurbish_scv", -0.015, 0.007),
        ("manufacturing", "stations.manufacturing.scv", 0.039, 0.005),
    ],
)
def test_it_agrees_with_figures_2_and_3_and_not_with_the_formula(station, axis, worked, worked_ci):
    table = sweep(single({DELTA: 0.88}), {axis: [0, 2]}, check={"orders": 1e6})
    change = table.simulated_supply[1] / table.simulated_supply[0] - 1
    half_width = math.hypot(*table.simulated_supply_ci / table.simulated_supply)
    points = pd.read_csv(ROOT / f"tables/shifts_{station}.csv")
    point = points.query("method == 'simulation' and quantity == 'supply'").iloc[-1]
    assert half_width < 0.025
    assert change == approx(worked, abs=math.hypot(half_width, worked_ci))
    assert change == approx(point.change, abs=math.hypot(half_width, point.half_width))


def test_the_simulated_profit_is_that_of_the_engines_own_simulator():
    scenario = single({"grades.*.refurbish_scv": 0, DELTA: 0.88})
    row = sweep(scenario, {}, model=Packing, parameters={"time": 0}, check={"orders": 3e5}).iloc[0]
    other = simulate(scenario, horizon=2e5)
    noise = 2 * math.hypot(row.simulated_profit_ci, other.profit_ci)
    assert abs(row.simulated_profit - other.profit) < noise < abs(row.profit - other.profit)


def test_with_nothing_refurbished_or_nothing_feasible():
    axes = {"stations.manufacturing.mean_time": [1, 10]}
    idle, hopeless = sweep(single({DELTA: 0.5}), axes, check=BRIEF).itertuples()
    assert (idle.simulated_gain, idle.simulated_supply, idle.simulated_supply_ci) == (0, 0, 0)
    assert idle.simulated_price == idle.refurbished_price
    assert math.isnan(hopeless.simulated_profit)


@pytest.mark.parametrize(
    "scenario", [graded({RULE: "stock"}), firm("router_broker")], ids=["caps", "a broker"]
)
def test_caps_and_a_broker_get_a_profit_and_a_gain(scenario):
    row = sweep(scenario, {}, check={"orders": 5e5}).iloc[0]
    assert (row.simulated_profit, row.simulated_gain) == approx((row.profit, row.gain), rel=0.05)
    assert math.isnan(row.simulated_supply)


def test_evolution_reports_a_peak_that_the_search_missed(monkeypatch):
    subproblems = search.subproblems
    monkeypatch.setattr(search, "subproblems", lambda *given: list(subproblems(*given))[:1])
    scenario = graded({RULE: "grade"})
    row = sweep(scenario, {}, model=modelling.Variation, check={"orders": 1e4}).iloc[0]
    assert row.profit + row.found_better == approx(0.065246545, abs=1e-8)
    assert row.found_better > 1e-4


def test_rows_have_their_own_seeds_in_a_config_as_in_a_sweep(tmp_path):
    axes = {"name": ["one", "twin"]}
    asked = {"orders": 2e4, "seed": 3}
    figure = {"x": "name", "y": "simulated_gain"}
    by_config = solved(planned(tmp_path, axes=axes, check=asked, figures={"gain": figure}))
    assert by_config.simulated_profit.nunique() == 2
    assert np.array_equal(
        by_config.simulated_gain, sweep(graded(), axes, check=asked).simulated_gain
    )
    assert planned(tmp_path, check=False).check is None


def test_a_run_too_short_to_settle_says_so(caplog):
    sweep(single(), {"costs.shop": [0]}, check={"orders": 1000})
    assert "in the cell costs.shop=0, the network is too slow to settle" in caplog.text


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"model": grading, "check": True}, "check: the model grading is a function"),
        ({"check": {"order": 5}}, "did you mean 'orders'"),
        ({"check": {"orders": 5}}, r"check.orders: .*1000 \(got 5"),
        ({"check": "maybe"}, "check: must be true, false"),
    ],
)
def test_what_cannot_be_checked_is_refused(arguments, words):
    with pytest.raises(InputError, match=words):
        sweep(graded(), {}, **arguments)
