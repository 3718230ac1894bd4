"""The advice over the ranges under `uncertainty`."""

import re

import pytest
from conftest import reviewed, shop
from pytest import approx

from refurbq import evaluate, optimize
from refurbq.advice.page.report import page as page_of
from refurbq.advice.review import review_of
from refurbq.advice.rounding import rounded
from refurbq.advice.text.risk_words import risks
from refurbq.advice.text.words import decision
from refurbq.inputs.scenario.schema import RULE

SMALL = {"today.new_sales": 2000, "today.refurbished_sales": 95, "costs.technician": 0}
SMALL |= {"costs.shop": 0, "stations.refurbishing.servers": 3, "policy.max_refurbishments": "inf"}


@pytest.mark.slow
def test_the_order_of_the_ranges_changes_nothing():
    ranges = [("market.cannibalization", [0.2, 0.6]), ("grades.0.refurbish_cost.1", [20, 400])]
    forward, backward = (
        review_of(shop(SMALL | {"returns.probability": 0.08, "uncertainty": dict(order)})).risks
        for order in (ranges, ranges[::-1])
    )
    assert forward == backward
    (cost,) = [each for each in forward.inputs if "refurbish_cost" in each.key]
    assert cost.high.gain != approx(cost.low.gain, rel=1e-3)


@pytest.mark.parametrize(
    ("busiest", "most_sales"),
    [(0.999, 9000), (0.5, 3900)],
    ids=["the factory overflows", "it only passes its limit"],
)
@pytest.mark.slow
def test_an_overloaded_factory_at_the_end_of_a_range_is_the_first_thing_to_check(
    busiest, most_sales
):
    changes = {"stations.manufacturing": {"servers": 4, "mean_time": 0.0008, "scv": 1}}
    changes |= {"constraints": {"max_utilization": busiest, "min_service_level": 0.4}}
    changes["uncertainty"] = {
        "market.cannibalization": [0.39, 0.41],
        "today.new_sales": [1990, most_sales],
    }
    found = review_of(shop(SMALL | changes))
    said = risks(found)[-1]
    assert said.startswith(
        f"Of your ranges, first check your new sales: at {most_sales:,}, new sales alone give"
    )
    assert found.to_dict(warnings=[])["advice"]["uncertainty"]["inputs"][0]["cost_at_high"] is None


@pytest.mark.parametrize("prices", [[561.3, 590], [500, 538.7]])
def test_a_rounded_price_stays_within_its_range(prices):
    scenario = shop({RULE: "grade", "constraints.price_range": prices})
    best = optimize(scenario)
    policy = rounded(best, margin=0.01 * best.gain)
    assert best.refurbished_price in prices
    assert prices[0] < policy.refurbished_price < prices[1]
    assert evaluate(scenario, policy.refurbished_price, policy.shares).violated == []


@pytest.mark.slow
def test_ranges_that_overlap_are_counted_and_named():
    ranges = {"today.refurbished_price": [550, 650], "market.new_price": [600, 750]}
    ranges["market.cannibalization"] = [0.3, 0.5]
    found = review_of(shop(SMALL | {"uncertainty": ranges}))
    uncertainty = found.to_dict([])["advice"]["uncertainty"]
    ((name, draws),) = uncertainty["without_baseline"].items()
    assert name == "contradiction:market.new_price:today.refurbished_price"
    # The prices cross on a triangle of 50 by 50, in a box of 100 by 150.
    assert draws == uncertainty["unstable_baseline"] == approx(100 * 1250 / 15_000, abs=4)
    assert found.risks.held.wins <= 100 - draws
    reason = "the values of the new price and today's refurbished price contradict each other"
    assert f"We count {draws} as no win, since {reason}." in risks(found)


@pytest.mark.slow
def test_too_few_returns_are_no_overload_and_no_first_check():
    found = reviewed("television")
    (sales,) = found.to_dict([])["advice"]["uncertainty"]["inputs"]
    assert sales["why_null"] == dict.fromkeys(("gain_at_low", "cost_at_low"), "too_few_returns")
    assert sales["worth_of_measuring"] == sales["cost_at_high"] > 0
    assert risks(found)[-1].startswith("Of your ranges, first check your new sales: at 2,700,")
    page = page_of(found, ["television.yaml"], print)
    assert ("overload" in page, "Too few units come back" in page) == (False, True)

    amount = re.search(r"would earn (€[\d,]+) a month more than this one", page)[1]
    assert f"<td>{amount}</td>" in page


@pytest.mark.slow
def test_a_limit_that_is_often_broken_stands_with_the_cases_and_only_there():
    found = reviewed("router")
    broken = f"in {found.risks.held.misses_a_constraint} of 100 cases"
    assert found.risks.held.misses_a_constraint > 30
    assert [broken in " ".join(part(found)) for part in (decision, risks)] == [False, True]
