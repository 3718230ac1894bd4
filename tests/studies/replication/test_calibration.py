"""The evidence on the slope k, as a table and as a figure."""

import numpy as np
import pandas as pd
import pytest
from conftest import graded
from plotted import along, keys, line_like, panel
from pytest import approx

from refurbq import sweep
from refurbq.inputs.scenario.schema import DELTA, ETA, RULE
from refurbq.studies.replication import calibration
from refurbq.studies.replication.config import LATER_RETURN, SLOPE
from refurbq.studies.replication.figures.calibration import draw
from refurbq.studies.replication.figures.optima import curves
from refurbq.studies.replication.plateau import supply_at_prices


def test_the_supply_at_a_price_is_that_of_the_optimum_with_that_price():
    scenario = graded({RULE: "grade"})
    optima = sweep(scenario, {DELTA: [0.771, 0.783]})
    assert optima.shares.tolist() == [[[1, 0, 0]]] * 2
    found = supply_at_prices(scenario, [*optima.refurbished_price, 0.6])
    assert found == approx([*optima.supply, np.nan], rel=1e-5, nan_ok=True)


def test_the_evidence_at_a_constant_price_is_that_of_a_separate_prototype(published):
    scenario = graded({SLOPE: 0})
    deltas = {DELTA: [0.7, 0.75, 0.8, 0.85, 0.9, 0.95]}
    limits = sweep(scenario, {LATER_RETURN: [0.2, 0.25, 0.3], ETA: [0, 1, 2, 3, "inf"]} | deltas)
    by_grade = sweep(scenario, {RULE: ["grade"]})
    slopes = pd.concat(
        [limits.assign(experiment="repeatability"), by_grade.assign(experiment="priority")],
        ignore_index=True,
    )
    (row,) = calibration.slope_evidence(slopes, published).itertuples()
    assert (row.slope, row.cells_matched) == (0, 11)
    assert (row.first_price, row.last_price) == approx((0.360, 0.378), abs=1e-3)
    assert (row.first_supply, row.last_supply) == approx((0.0529, 0.0527), abs=5e-5)
    # These are the paper's own figures, although its two prices lie off this stretch.
    assert (row.supply_at_first_quote, row.supply_at_last_quote) == approx(
        (0.0532, 0.0530), abs=7e-5
    )
    # The supply falls almost linearly with the price, and the two prices are 0.015 apart.
    per_price = (row.supply_at_first_quote - row.supply_at_last_quote) / 0.015
    first_band = row.supply_below_first_quote - row.supply_above_first_quote
    last_band = row.supply_below_last_quote - row.supply_above_last_quote
    assert (first_band, last_band) == approx((0.01 * per_price, 0.001 * per_price), rel=0.02)


def test_each_reading_has_its_own_counts_and_its_own_shift(results, published):
    def variant(name, **experiments):
        parts = [table.assign(experiment=key, variant=name) for key, table in experiments.items()]
        return pd.concat(parts, ignore_index=True)

    def figure3(supplies):
        scvs = {"grades.*.refurbish_scv": [0, 0, 2, 2], DELTA: [0.8, 0.9, 0.8, 0.9]}
        return pd.DataFrame(scvs | {"supply": supplies})

    table2 = results["repeatability"]
    one_row = table2.head(1)
    scenarios = {"single_grade": one_row.assign(profit=3.0), "graded": one_row.assign(profit=4.0)}
    readings = pd.concat(
        [
            variant("Our reading", repeatability=table2, **scenarios),
            variant("idle", repeatability=table2.assign(supply=0.0), **scenarios),
        ]
    )
    ours = {
        "variability_refurbishing": figure3([1, 8, 1, 6]),
        "repeatability": pd.DataFrame({"supply": [0, 1, 1]}),
    }
    idle = variant(
        "idle",
        variability_refurbishing=figure3([0, 5, 0, 4]),
        repeatability=pd.DataFrame({"supply": [0, 0]}),
    )
    table = calibration.reading_evidence(readings, ours, {"reading-1": idle}, published, 0.88)
    assert table.drop(columns="reading").to_numpy() == approx(
        np.array([[18, 3, 4, 3, 2, 0.9, -0.25, 4, 4], [6, 3, 4, 2, 0, 0.9, -0.2, 4, 2]])
    )


@pytest.mark.parametrize(
    ("label", "letter", "prices", "supplies", "band", "quoted"),
    [
        ("ours, at the lower price", "c", [5, 4], [0.1, 0.2], (0.05, 0.25), (0.33, 0.0532)),
        ("ours, at the higher price", "d", [7, 6], [0.3, 0.4], (0.28, 0.42), (0.345, 0.0530)),
    ],
)
def test_the_figure_sets_each_end_beside_the_papers(
    label, letter, prices, supplies, band, quoted, published
):
    evidence = pd.DataFrame(
        {"slope": [0, 1], "cells_matched": [11, 15], "first_price": [5, 4], "last_price": [7, 6]}
        | {"supply_at_first_quote": [0.1, 0.2], "supply_at_last_quote": [0.3, 0.4]}
        | {"supply_below_first_quote": 0.25, "supply_above_first_quote": 0.05}
        | {"supply_below_last_quote": 0.42, "supply_above_last_quote": 0.28}
    )
    figure = draw(evidence, published, 0.7)
    key = keys(figure)[label]
    price, supply = quoted
    assert panel(figure, "a").lines[0].get_xydata() == along([0, 1], [11, 15])
    assert line_like(panel(figure, "b"), key) == along([0, 1], prices)
    assert line_like(panel(figure, "b"), key, keys(figure)["the paper's values"])[0, 1] == price

    axes = panel(figure, letter)
    assert line_like(axes, key) == along([0, 1], supplies)
    (ours,) = axes.collections
    assert ours.get_paths()[0].get_extents().intervaly == approx(band)
    (papers,) = axes.patches
    assert papers.get_bbox().intervaly == approx((supply - 0.00005, supply + 0.00005))
    assert axes.get_ylim()[0] < supply + 0.00005 < band[1] < axes.get_ylim()[1]


def test_the_curves_keep_their_experiments_name():
    row = {"cell": "base", DELTA: 0.8, "refurbished_price": 3, "supply": 4, "profit": 5, "gain": 6}
    table = curves({"one": pd.DataFrame([row]), "other": pd.DataFrame([row | {"profit": 7}])})
    assert table.to_numpy().tolist() == [
        ["one", "base", 0.8, 3, 4, 5],
        ["other", "base", 0.8, 3, 4, 7],
    ]
