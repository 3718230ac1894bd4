"""The values in the pieces of figures, and in the default figures of an experiment."""

import runpy
from contextlib import nullcontext
from math import nan
from types import SimpleNamespace

import pandas as pd
import pytest
from conftest import ROOT
from plotted import along, close, keys, line_like, marks, row_labels

from refurbq.plots import experiment
from refurbq.plots.curves import curve, differences, spread_evenly
from refurbq.plots.style import BLUE, RED, canvas
from refurbq.scenario.schema import DELTA

TABLE = pd.DataFrame(
    [
        ("cheap", 0.9, 0.08, 0.40, 5),
        ("cheap", 0.7, 0.02, 0.30, 2),
        ("cheap", 0.8, 0.04, 0.32, 4),
        ("dear", 0.7, 0, 0.315, 1.5),
        ("dear", 0.8, 0.03, 0.36, 3.6),
        ("dear", 0.9, 0.10, 0.38, 7),
    ],
    columns=["cell", DELTA, "supply", "refurbished_price", "profit"],
)


@pytest.mark.parametrize(
    ("column", "percent", "expected"),
    [
        ("profit", False, [-0.5, -0.4, 2]),
        ("profit", True, [-25, -10, 40]),  # 1.5 / 2, 3.6 / 4, 7 / 5
        ("supply", True, [nan, -25, 25]),  # dear refurbishes nothing at first
        ("refurbished_price", False, [nan, 0.04, -0.02]),
    ],
)
def test_a_difference_is_the_curve_less_the_base(column, percent, expected):
    cheap = curve("cheap", TABLE[TABLE.cell == "cheap"], BLUE)
    dear = curve("dear", TABLE[TABLE.cell == "dear"], RED)
    axes = canvas(2).subplots()
    differences(axes, [dear], cheap, column, percent)
    assert line_like(axes, dear.key) == along([0.7, 0.8, 0.9], expected)


def test_positions_are_spread_from_the_first_to_the_last():
    assert spread_evenly(10, 4) == [0, 3, 6, 9]
    assert spread_evenly(2, 4) == [0, 1]


def test_supply_curves_give_price_against_supply_where_something_is_refurbished():
    figure = experiment.supply(TABLE, "trial")
    (axes,), key = figure.axes, keys(figure)
    assert line_like(axes, key["1. cheap"]) == close([(0.02, 0.3), (0.04, 0.32), (0.08, 0.4)])
    assert line_like(axes, key["2. dear"]) == close([(nan, nan), (0.03, 0.36), (0.1, 0.38)])
    assert axes.get_xlabel().startswith("Supply")
    assert axes.get_ylabel().startswith("Refurbished price")


def test_marks_show_each_delta_and_the_price_at_which_demand_ends():
    figure = experiment.supply(TABLE, "trial")
    (axes,), key = figure.axes, keys(figure)
    assert marks(axes, key[r"$\delta$ = 0.7"].get_marker()) == close([(0.02, 0.3)])
    assert marks(axes, key[r"$\delta$ = 0.9"].get_marker(), key["2. dear"]) == close([(0.1, 0.38)])
    assert marks(axes, "x") == close([(0, 0.315)])


def test_profit_is_drawn_whole_and_less_that_of_the_first_cell():
    figure = experiment.profit(TABLE, "trial")
    (left, right), key = figure.axes, keys(figure)
    assert line_like(left, key["1. cheap"]) == close([(0.7, 2), (0.8, 4), (0.9, 5)])
    assert line_like(left, key["2. dear"]) == close([(0.7, 1.5), (0.8, 3.6), (0.9, 7)])
    assert line_like(right, key["2. dear"]) == close([(0.7, -0.5), (0.8, -0.4), (0.9, 2)])
    assert right.get_ylabel() == "Profit less that of cell 1"


def test_an_infeasible_cell_is_not_the_base():
    figure = experiment.profit(TABLE.assign(profit=TABLE.profit.where(TABLE.cell == "dear")), "x")
    right = figure.axes[1]
    assert right.get_ylabel() == "Profit less that of cell 2"
    assert line_like(right, keys(figure)["2. dear"])[:, 1] == close([0, 0, 0])


def test_with_one_delta_each_cell_is_a_dot_in_its_row():
    table = TABLE[TABLE[DELTA] == 0.7]
    supply, price = experiment.supply(table, "trial").axes
    (profit,) = experiment.profit(table, "trial").axes
    assert row_labels(supply) == row_labels(profit) == ["1. cheap", "2. dear"]
    assert marks(supply, "o") == close([(0.02, 0), (0, 1)])
    assert marks(price, "o") == close([(0.3, 0)])  # dear has nothing to sell
    assert marks(profit, "o") == close([(2, 0), (1.5, 1)])


def test_the_script_saves_supply_first_and_profit_second(tmp_path, monkeypatch):
    saved = {}
    monkeypatch.setattr("job.running", lambda _: nullcontext({"name": "trial"}))
    monkeypatch.setattr("refurbq.plots.style.save", lambda fig, path: saved.update({path: fig}))
    TABLE.to_parquet(tmp_path / "trial.parquet")
    inputs = SimpleNamespace(table=tmp_path / "trial.parquet")
    job = SimpleNamespace(input=inputs, output=["first", "second"])
    runpy.run_path(str(ROOT / "workflow/scripts/draw_experiment.py"), {"snakemake": job})
    supply, profit = saved["first"], saved["second"]
    assert supply.get_suptitle() == "trial: optimal supply"
    assert profit.get_suptitle() == "trial: optimal profit"
    assert line_like(supply.axes[0], keys(supply)["2. dear"])[-1] == close([0.1, 0.38])
    assert line_like(profit.axes[0], keys(profit)["2. dear"])[-1] == close([0.9, 7])
