"""The plain copy of Table 2's problem against the library, and the tables that rest on it."""

import numpy as np
import pandas as pd
import pytest
from conftest import WEAR, graded, single
from pytest import approx

from refurbq import evaluate, load_scenario, optimize
from refurbq.inputs.scenario.schema import DELTA, ETA, RULE
from refurbq.inputs.scenario.varying import vary
from refurbq.studies.replication.plateau import plateau, supply_at_prices
from refurbq.studies.replication.price_forms import tables
from refurbq.studies.replication.price_forms.scan import (
    Stretch,
    best_profit,
    rankings,
    stretch,
    supplies_at,
)
from refurbq.studies.replication.proof.forms import FORMS, OURS, Form, Parts
from refurbq.studies.replication.proof.problem import NotCovered, problem_of
from refurbq.studies.replication.proof.profit import idle_profit, state_at

SLOPE = "market.dismantle_price_slope"
SCENARIOS = [
    graded({ETA: 1}),
    graded({ETA: "inf", "returns.probability.1": 0.3, "stations.consumers.holding_cost": 1e-6}),
    graded({ETA: 2, "grades.*.dismantle_price.2": 0, "stations.evaluation.scv": 3}),
    single({"stations.manufacturing.scv": 2, "grades.*.refurbish_scv": 0}),
    load_scenario(WEAR, {RULE: "none", "grades.*.refurbish_time": [1, 2]}),
]


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_profit_is_the_librarys_at_random_policies(scenario):
    rng = np.random.default_rng(4)
    problem = problem_of(scenario)
    for _ in range(10):
        shares = rng.uniform(size=len(scenario.grades)).tolist()
        service = rng.uniform(0.5, 0.99)
        plain = state_at(problem, shares, service)
        library = evaluate(scenario, plain.price, [shares])
        assert (plain.profit, plain.supply) == approx((library.profit, library.supply), abs=1e-12)
        assert library.service_level == approx(service)


@pytest.mark.parametrize("scenario", [*SCENARIOS, graded({ETA: 0, "returns.probability": 0})])
def test_refurbishing_nothing_earns_what_the_library_says(scenario):
    assert idle_profit(problem_of(scenario)) == approx(optimize(vary(scenario, {ETA: 0})).profit)


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_optima_are_the_librarys(scenario):
    deltas = np.array([0.9, 0.95])
    slopes = np.array([1.0, 0.2])
    library = [
        optimize(vary(scenario, {DELTA: delta, SLOPE: k})).profit
        for delta, k in zip(deltas, slopes, strict=True)
    ]
    assert best_profit(problem_of(scenario), deltas, slopes) == approx(library, abs=1e-10)


@pytest.mark.parametrize("k", [0, 0.7, 1])
def test_the_stretch_is_the_librarys(k):
    ends = stretch(problem_of(graded()), np.array([k]))
    assert np.ravel(ends) == approx(plateau(graded({RULE: "grade", SLOPE: k})).price, abs=5e-5)


def test_the_supplies_at_given_prices_are_the_librarys():
    prices = np.array([0.33, 0.345, 0.6])
    library = [supply_at_prices(graded({RULE: "grade", SLOPE: k}), prices) for k in (0, 1)]
    ours = supplies_at(problem_of(graded()), np.array([0.0, 1.0]), prices)
    assert ours == approx(np.array(library), abs=2e-8, nan_ok=True)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("approximation", "refined"),
        ("stations.refurbishing.servers", 2),
        ("market.cannibalization", 0.4),
        ("costs.shop", 0.001),
        ("policy.priority", "grade"),
        ("grades.2.refurbish", False),
    ],
)
def test_a_key_that_the_plain_problem_lacks_is_refused_by_name(key, value):
    with pytest.raises(NotCovered, match=key):
        problem_of(graded({key: value}))


@pytest.mark.parametrize("key", ["stations.manufacturing.mean_time", "grades.2.refurbish_time"])
def test_a_capacity_that_may_bind_is_refused(key):
    with pytest.raises(NotCovered, match="capacity"):
        problem_of(graded({key: 6}))


def test_each_form_by_hand():
    # A grade of 0.2 units at a starting price of 3, among 0.5 units in all.
    parts = Parts(at_start=0.6, volume=0.2, all_grades=0.5)
    prices = {
        name: form.revenue(parts, min(0.1, form.largest)) / 0.2 for name, form in FORMS.items()
    }
    assert prices == approx(
        {
            "constant": 3,
            "discounted": 2.7,
            "linear": 2.85,
            "less_a_sum": 2.95,
            "exponential": 3 * np.exp(-0.05),
            "linear_by_grade": 2.94,
            "less_a_sum_by_grade": 2.98,
        }
    )


def test_the_counts_of_matches_are_those_of_a_separate_prototype(results, published):
    cells = rankings(results["repeatability"], published, OURS, np.array([0, 0.5, 0.7, 1]))
    assert cells.groupby("k").match.sum().tolist() == [11, 18, 18, 15]


def matches(by_cell):
    """Each cell's matches at k = 1, 2, 3 and so on."""
    rows = [
        (probability, delta, k, bool(match))
        for (probability, delta), pattern in by_cell.items()
        for k, match in enumerate(pattern, 1)
    ]
    return pd.DataFrame(rows, columns=["return_probability", "willingness_to_pay", "k", "match"])


CELLS = matches(
    {
        (0.2, 0.8): [1, 1, 1, 1, 1],
        (0.2, 0.9): [0, 1, 1, 1, 0],
        (0.3, 0.8): [0, 0, 1, 1, 1],
        (0.3, 0.9): [0, 0, 0, 1, 1],
    }
)


def test_a_row_that_is_left_out_has_no_say_in_the_fit():
    first, second = tables.predictions(CELLS)
    assert first == (0.2, 2, 2, 4, 3, 2, 1, 0)
    assert second == (0.3, 2, 4, 5, 5, 2, 1, 1)


def test_a_forms_row_by_hand(monkeypatch, published):
    # The paper's prices are 0.33 and 0.345, so only the second and third stretches hold both.
    ends = Stretch(
        first_price=np.array([0.34, 0.33, 0.32, np.nan, 0.3]),
        last_price=np.array([0.36, 0.35, 0.345, np.nan, 0.34]),
    )
    # By k, by the lower and the upper end of a price's rounding, and by the paper's two prices.
    supplies = np.array([0.0532, 0.0530]) + 1e-5 * np.array(
        [
            [[0, 9], [0, 6]],
            [[-6, 0], [-9, 0]],
            [[0, 9], [0, 4]],
            [[20, 0], [-20, 0]],
            [[np.nan, 0], [0, 0]],
        ]
    )
    monkeypatch.setattr(tables, "supplies_at", lambda *_: supplies)
    monkeypatch.setattr(tables, "FORMS", {"made up": OURS})
    monkeypatch.setattr(Form, "parameters", np.arange(1, 6))
    monkeypatch.setattr(tables, "rankings", lambda *_: CELLS)
    monkeypatch.setattr(tables, "stretch", lambda *_: ends)
    row = tables.price_forms(None, graded(), published).iloc[0]
    assert row["cells_matched":].tolist() == [4, 4, 4, 1, 2, 3, False, 2, 3, 3, 4]


def test_a_reading_is_refitted_only_if_it_misses_a_ranking(results, published, monkeypatch):
    ours = results["repeatability"].assign(experiment="repeatability", variant="ours")
    rival = ours.assign(variant="rival", profit=-ours.profit)
    cells = CELLS[CELLS.return_probability == 0.2]
    cells = cells.assign(ours=np.where(cells.match, "1>0", "none"))
    monkeypatch.setattr(tables, "rankings", lambda *_: cells)
    table = tables.refitted(pd.concat([ours, rival]), published)
    assert table.to_numpy().tolist() == [["rival", 2, 2, 4, 4, 1, 1]]


def test_a_scenario_beyond_the_papers_gives_an_empty_table_and_says_why(results, published, caplog):
    optima = results["repeatability"].assign(approximation="refined")
    assert tables.left_out(optima, published).empty
    assert "approximation" in caplog.text
