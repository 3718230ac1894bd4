"""Our studies of demand and of caps, against arithmetic and a separate prototype."""

import math

import pytest
from conftest import graded
from pytest import approx

from refurbq import InfeasibleError, evaluate, optimize, sweep
from refurbq.studies.caps import stock_caps
from refurbq.studies.caps.figure import first_unstable
from refurbq.studies.demand import cannibalization


@pytest.fixture(scope="module")
def effects():
    table = cannibalization.effects(graded(), [0.7, 0.8])
    return table.set_index(["willingness_to_pay", "line"])


@pytest.mark.parametrize(
    ("line", "as_paper", "if_low", "limit"),
    [("paper", 0.0067, 0.177, math.inf), ("flat", 0.024, 0.074, 1)],
)
def test_the_gains_are_those_of_a_separate_prototype(line, as_paper, if_low, limit, effects):
    row = effects.loc[0.8, line]
    assert (row.gain_as_paper, row.gain_if_low) == approx((as_paper, if_low), rel=0.02)
    assert (row.best_limit_as_paper, row.best_limit_if_low) == (1, limit)


def test_the_margin_on_a_new_sale_by_hand(effects):
    returns = 0.25 * 0.55
    parts = (0.4 * 0.16 + 0.4 * 0.15 + 0.2 * 0.13) * (1 - 0.7 * returns) - 0.02
    margin = 0.45 * 0.75 - 0.25 + 0.25 * parts
    row = effects.loc[0.8, "paper"]
    assert row.new_margin == approx(margin, rel=0.02)  # the rest is the cost of waiting
    # Buyers who find the store empty are displaced too, so one sale displaces more than c.
    assert 0.8 < row.displaced_per_unit / row.new_margin < 1


def test_no_line_is_turned_about_an_optimum_that_refurbishes_nothing(effects):
    assert effects.loc[0.7].index.tolist() == ["paper"]
    assert math.isnan(effects.loc[0.7, "paper"].gain_per_unit)


def test_the_marked_price_is_where_the_store_becomes_unstable():
    table = stock_caps.prices(sweep(graded(), {"policy.priority": stock_caps.COMPARED}))
    edge = first_unstable(table.price, table.grade)
    best = optimize(graded({"policy.priority": "grade"}))
    step = table.price[1] - table.price[0]
    assert evaluate(best.scenario, edge - step, best.shares).service_level > 0.99
    with pytest.raises(InfeasibleError):
        evaluate(best.scenario, edge, best.shares)
    assert first_unstable(table.price, table.stock) is None
