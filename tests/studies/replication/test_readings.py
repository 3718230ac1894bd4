"""What the table of readings says of the paper as printed, against single calls of the library."""

import committed
import pandas as pd
import pytest
from conftest import DEFAULT_CONFIG, graded, single
from pytest import approx

from refurbq import optimize, sweep
from refurbq.experiments.solving.jobs import solve_job
from refurbq.inputs.scenario.schema import DELTA, ETA
from refurbq.studies.plan import plan
from refurbq.studies.replication.calibration import reading_evidence
from refurbq.studies.replication.table2 import against_table


def solved(parts):
    tables = [
        solve_job(part["job"])
        .to_pandas()
        .assign(variant=part["variant"], experiment=part["experiment"])
        for part in parts
    ]
    return pd.concat(tables, ignore_index=True)


@pytest.mark.slow
def test_as_printed_nothing_is_refurbished_and_figure_3_shrinks(results, published):
    variants = plan(DEFAULT_CONFIG, [], {}).variants
    name = variants["reading-6"][0]["variant"]
    assert name == "R1 to R5 at once"
    readings = solved(part for part in variants["readings"] if part["variant"] == name)
    others = {"reading-6": solved(variants["reading-6"])}
    (row,) = reading_evidence(readings, results, others, published, 0.88).itertuples()
    assert (row.figure4_optima, row.figure4_refurbishing) == (3 * 5 * 101, 0)
    assert 0 < row.figure3_refurbishing < row.figure3_optima == 5 * 101

    printed = {
        "market.willingness_to_pay": 0.88,
        "market.dismantle_price_slope": 0,
        "stations.evaluation.mean_time": 1 / 0.3,
        "grades.*.refurbish_time": 1 / 0.6,
    }
    steady = optimize(single(printed | {"grades.*.refurbish_scv": 0}))
    erratic = optimize(single(printed | {"grades.*.refurbish_scv": 2}))
    assert row.figure3_supply_change == approx(erratic.supply / steady.supply - 1, rel=0.01)


CELLS = {"returns.probability.1": [0.2, 0.25, 0.3], DELTA: [0.7, 0.75, 0.8, 0.85, 0.9, 0.95]}


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("same_grades", {"grades.light.share.1": 0.4, "grades.heavy.share.1": 0.2}),
        ("exponential_repairs", {"grades.*.refurbish_scv": 1}),
        ("constant_repairs", {"grades.*.refurbish_scv": 0}),
    ],
)
def test_the_quoted_matches_are_those_of_a_sweep(name, changes, published):
    optima = sweep(graded(changes), CELLS | {ETA: [0, 1, 2, 3, "inf"]})
    matched = against_table(optima, published).match.sum()
    assert committed.facts("readings")["matches"][name] == f"{matched}"


def test_as_printed_the_library_refurbishes_at_the_slopes_that_we_quote():
    def cells_that_refurbish(slope):
        paying = set()
        for eta in (1, 2, 3, "inf"):
            printed = {
                "market.dismantle_price_slope": slope,
                "stations.evaluation.mean_time": 1 / 0.3,
                "costs.to_refurbishing": 0.06,  # c_45, beside the grades' own c_34
            }
            if eta != "inf":
                printed[f"grades.*.dismantle_price.{eta}"] = 0
            optima = sweep(graded(printed | {ETA: eta}), CELLS)
            paying |= set(optima.index[optima.supply > 0])
        return len(paying)

    quoted = committed.facts("readings")["printed"]["falling_price"]
    first = float(quoted["refurbishes_from"])
    counts = [cells_that_refurbish(slope) for slope in (first - 0.02, first, 1)]
    assert counts == [0, 1, int(quoted["refurbishing_at_k_1"])]
