"""Instances drawn from ranges, against optima of the same values set by hand."""

import numpy as np
import pytest
from conftest import LAPTOP
from pandas.testing import assert_frame_equal
from pytest import approx

from refurbq import InputError, load_scenario, modelling, optimize, sweep
from refurbq.inputs.scenario.schema import DELTA, RULE

FIRM = load_scenario(LAPTOP)
COST = "grades.*.refurbish_cost"
RANGES = {DELTA: {"low": 0.7, "high": "95%"}, COST: {"low": 0.5, "high": 2, "times": True}}


class Fee(modelling.Variation):
    fee: modelling.Amount = 10

    def money(self, state):
        return {"fee": -self.fee}


def drawn(count, ranges=RANGES, axes=None, **options):
    return sweep(FIRM, axes or {}, draws={"count": count, "ranges": ranges}, **options)


def test_a_draw_is_the_optimum_of_its_levels():
    for _, row in drawn(4).iterrows():
        costs = {
            f"grades.{place}.refurbish_cost": [
                cost * row[f"level.{COST}"] for cost in grade.refurbish_cost
            ]
            for place, grade in enumerate(FIRM.grades)
        }
        by_hand = modelling.changed(FIRM, costs | {DELTA: row[f"level.{DELTA}"]})
        assert row.profit == approx(optimize(by_hand).profit)


def test_values_are_even_and_factors_are_even_in_their_logarithm():
    rows = drawn(16)
    assert np.histogram(rows[f"level.{DELTA}"], 4, (0.7, 0.95))[0].tolist() == [4] * 4
    assert np.histogram(np.log2(rows[f"level.{COST}"]), 4, (-1, 1))[0].tolist() == [4] * 4


def test_a_larger_count_keeps_the_earlier_draws():
    assert_frame_equal(drawn(11).head(5), drawn(5))


def test_every_level_of_an_axis_gets_the_same_draws():
    rows = drawn(5, axes={RULE: ["none", "grade"]})
    levels = rows.pivot(index="draw", columns=RULE, values=f"level.{COST}")
    assert list(levels.index) == [0, 1, 2, 3, 4]
    assert levels["none"].tolist() == levels["grade"].tolist()


def test_a_parameter_can_be_drawn():
    rows = drawn(2, {"parameters.fee": {"low": "$100", "high": "$200"}}, model=Fee)
    fees = rows["level.parameters.fee"]
    assert fees.between(100, 200).all()
    assert (rows.profit + fees).tolist() == approx([optimize(FIRM).profit] * 2)


def test_whole_numbers_are_drawn_equally_often():
    key = "stations.refurbishing.servers"
    assert sorted(drawn(8, {key: {"low": 1, "high": 4}})[key]) == [1, 1, 2, 2, 3, 3, 4, 4]


def test_a_draw_that_is_invalid_only_in_combination_is_an_infeasible_row():
    price, valuation = "market.new_price", "market.max_valuation"
    ranges = {price: {"low": 1000, "high": 1900}, valuation: {"low": 1200, "high": 2000}}
    rows = drawn(16, ranges)
    is_invalid = rows[f"level.{price}"] >= rows[f"level.{valuation}"]
    assert is_invalid.any()
    assert not rows.feasible[is_invalid].any()
    assert rows.problem[is_invalid].str.contains("new_price").all()


@pytest.mark.parametrize(
    ("count", "ranges", "axes", "message"),
    [
        (4, {DELTA: {"low": 0.7, "high": 1.5}}, {}, "willingness_to_pay.*1.5"),
        (4, {"costs.dismantel": {"low": 1, "high": 2}}, {}, "dismantel"),
        (4, {RULE: {"low": "none", "high": "grade"}}, {}, "only a number"),
        (4, RANGES, {COST: [10, 20]}, "refurbish_cost"),
        (50_001, RANGES, {}, "count"),
        (30_000, RANGES, {RULE: ["none", "grade"]}, "50,000"),
    ],
)
def test_draws_that_cannot_work_are_refused(count, ranges, axes, message):
    with pytest.raises(InputError, match=message):
        drawn(count, ranges, axes)
