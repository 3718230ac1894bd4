import math

import committed
import numpy as np
import pytest
from conftest import ROOT
from pytest import approx

from refurbq.experiments.exhibits.house.markup import as_csv
from refurbq.studies.article.verdict import Difference, largest_difference, verdict

OURS = "rule,gain,limit\nnone,200,inf\ngrade,0,1\nstock,,2\ntype,4,2\n"
NAMES = sorted(path.stem for path in ROOT.glob("tables/*.csv"))


def test_a_difference_is_a_share_of_the_numbers_own_size():
    found = largest_difference(OURS, OURS.replace("type,4", "type,4.002"))
    assert found == (approx(5e-4), "gain in row 4 is 4.002, and ours is 4.0")
    assert not found.matches
    assert largest_difference(OURS, OURS).size == 0


def test_an_outlier_does_not_raise_the_floor_under_a_zero():
    for ours in (OURS, OURS.replace("200", "2e9")):
        found = largest_difference(ours, ours.replace("grade,0", "grade,0.004"))
        assert found.size == approx(0.01)


def test_small_stakes_cannot_vanish_beside_a_large_one():
    ours = committed.table("robustness_by_regime")
    assert ours.stake_median.max() > 100
    stakes = ours.stake_median.mask(ours.stake_median.between(0, 1e-5), 0)
    assert not largest_difference(as_csv(ours), as_csv(ours.assign(stake_median=stakes))).matches


@pytest.mark.parametrize("name", NAMES)
def test_another_processors_rounding_matches(name):
    ours = committed.table(name)
    theirs = ours.copy()
    rng = np.random.default_rng(0)
    for column in ours.select_dtypes(float):
        sizes = ours[column].abs().replace([0, math.inf], math.nan)
        noise = 4e-8 * sizes.clip(lower=sizes.median()).fillna(sizes.median()).fillna(0)
        theirs[column] += noise * rng.choice([-1, 1], len(ours))
    assert largest_difference(as_csv(ours), as_csv(theirs)).matches


@pytest.mark.parametrize(
    "change",
    [("none", "type"), ("stock,", "stock,0"), ("inf", "3"), ("gain", "loss"), ("stock,,2\n", "")],
)
def test_other_words_gaps_infinities_columns_or_rows_never_match(change):
    assert largest_difference(OURS, OURS.replace(*change)).size == math.inf


def test_the_verdict_names_the_largest_differences_and_the_tables_of_one_side():
    close = {"a.csv": Difference(4e-8, "gain"), "b.csv": Difference(0, "")}
    assert "match ours: all 2 committed tables agree" in verdict(close)
    far = close | {
        "c.csv": Difference(0.02, "y in row 1"),
        "d.csv": largest_difference(None, OURS),
        "e.csv": largest_difference(OURS, None),
    }
    lines = verdict(far).splitlines()
    assert "differ from ours in 3 of 5 tables" in lines[0]
    assert lines[1:4] == [
        "  e.csv: your config does not make it",
        "  d.csv: we have no such table",
        "  c.csv: y in row 1",
    ]
