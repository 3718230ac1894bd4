"""`over` and what `best` goes by, against a few lines of pandas."""

import numpy as np
import pandas as pd
import pytest
from conftest import LAPTOP
from pytest import approx

from refurbq import load_scenario, sweep
from refurbq.experiments.exhibits.selection import select
from refurbq.experiments.exhibits.specs import TableSpec
from refurbq.experiments.exhibits.table import tabulate
from refurbq.inputs.scenario.schema import DELTA, ETA, RULE

STATISTICS = ["count", "min", "p25", "median", "mean", "max", "positive", "negative"]
AXES = {
    RULE: ["none", "grade"],
    "firm": {"as is": {}, "in the red": {"costs.manufacture": 1050}, "full": {"market.size": 4000}},
    ETA: [1, "inf"],
    "costs.to_refurbishing": [0, 900],
    "costs.dismantle": [10, 30],
    DELTA: [0.6, 0.9],
}
OTHERS = list(AXES)[1:]
TAXES = pd.DataFrame(
    {"tax": [0, 500, 900], "profit": [9.0, 8, 7], "welfare": [3.0, 6, 5], "waste": [4.0, 3, 1]}
)


@pytest.fixture(scope="module")
def factorial():
    return sweep(load_scenario(LAPTOP), AXES)


def by_hand(values):
    known = values.dropna()
    quantiles = np.percentile(known, [0, 25, 50])
    signs = [100 * (known > 0).mean(), 100 * (known < 0).mean()]
    return [len(known), *quantiles, known.mean(), known.max(), *signs]


def summary(table, value, **keys):
    spec = TableSpec.model_validate({"value": value, "statistics": STATISTICS} | keys)
    return select(table, list(AXES), spec).rows


@pytest.mark.parametrize("value", ["profit", "gain"])
def test_a_factorial_of_six_axes_is_summarised_over_five(factorial, value):
    assert not factorial.feasible.all()
    assert (factorial.gain == 0).any()
    found = summary(factorial, value, over=OTHERS)
    for rule, rows in factorial.groupby(RULE):
        own = found[found[RULE] == rule].set_index("statistic")[value]
        assert own[STATISTICS].tolist() == approx(by_hand(rows[value]))


def test_best_comes_before_the_summary(factorial):
    found = summary(factorial, "profit", best=RULE, over=OTHERS)
    expected = by_hand(factorial.groupby(OTHERS).profit.max())
    assert found.set_index("statistic").profit[STATISTICS].tolist() == approx(expected)


def test_a_summary_says_how_many_rows_it_left_out(factorial):
    spec = TableSpec(value="profit", over=OTHERS, rows="statistic", columns=RULE)
    assert "32 of" in tabulate(factorial, spec, list(AXES)).md


@pytest.mark.parametrize(
    ("keys", "tax", "words"),
    [
        ({}, 0, "profit"),
        ({"maximize": "welfare"}, 500, "welfare"),
        ({"minimize": "waste"}, 900, "waste"),
    ],
)
def test_best_goes_by_the_stated_column_and_says_so(keys, tax, words):
    table = pd.concat([TAXES.assign(case=name, supply=1.0) for name in "ab"], ignore_index=True)
    spec = TableSpec(rows="case", value="tax", best="tax", **keys)
    made = tabulate(table, spec, ["case", "tax"])
    assert made.csv.splitlines()[1] == f"a,{tax}"
    assert words in made.md.lower()
