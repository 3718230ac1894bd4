"""The advice for firms that sell by grade, lease, pay by the hour or keep a small shelf."""

import json
import re

import pytest
from conftest import ROOT, firm, reviewed
from pytest import approx

from refurbq import evaluate, optimize
from refurbq.advice.page.check import check_gain
from refurbq.advice.review import review_of
from refurbq.advice.staffing import technicians
from refurbq.advice.text import margin_words, words
from refurbq.advice.text.warning_words import for_the_reader
from refurbq.cli.main import main
from refurbq.cli.summary import of_outcome, of_review
from refurbq.inputs.scenario.schema import RULE, SERVERS
from refurbq.inputs.scenario.varying import vary

pytestmark = pytest.mark.slow


def decision(found):
    return " ".join(words.decision(found))


def number(text):
    return float(re.sub(r"[^-\d.]", "", text))


def test_the_advice_names_the_price_of_each_grade_that_it_sells():
    found = reviewed("laptop_by_grade")
    like_new, good, fair, _ = found.to_dict([])["advice"]["margins"]
    assert f"“like new” at £{like_new['price']:.0f}" in decision(found)
    assert f"“good” at £{good['price']:.0f}" in decision(found)
    assert "dead board" not in decision(found)
    assert like_new["margin"] > good["margin"] > fair["margin"]
    assert fair["price"] == approx(like_new["price"] * 499 / 749, rel=0.02)


def test_a_lease_gains_thousands_and_the_warning_names_the_key():
    assert 1_000 < reviewed("chair").advice.gain < 10_000
    assert "sells at a loss" not in " ".join(for_the_reader(reviewed("chair")))
    refunded = optimize(firm("chair", {"returns.refund": 1}))
    assert "as at the end of a lease, state returns.refund" in refunded.warnings[0]


def test_idle_pay_that_closes_a_shop_is_named_with_the_gain_by_the_hour():
    salaried = review_of(firm("lens", {"costs.technician": 4250, SERVERS: 1}))
    hourly = review_of(firm("lens", {"costs.technician_hour": 4250 / 170, SERVERS: 1}))
    assert (salaried.advice.policy.supply, hourly.advice.policy.supply > 0) == (0, True)
    assert salaried.idle_pay.gain == approx(hourly.advice.best.gain, rel=1e-3)
    assert "other work, refurbishing beats dismantling by" in decision(salaried)
    assert hourly.idle_pay is None


def test_pay_is_not_blamed_where_refurbishing_loses_by_the_hour_too():
    found = review_of(firm("lens", {"costs.technician": 4250, "grades.0.refurbish_cost": 400}))
    assert (found.advice.policy.supply, found.idle_pay) == (0, None)


def test_an_inferred_shelf_is_shown_and_doubted_until_it_is_stated():
    found = reviewed("lens")
    (warning,) = for_the_reader(found)
    assert "we infer 99 units on today's shelf. That is 49 months of sales" in warning
    assert re.search(r"gain of 7\d\d CAD a month .* only \d\.\d+ CAD a month", warning)
    for text in (of_review(found), of_outcome(optimize(found.scenario), "")):
        assert "service level, at 99 units" in " ".join(text.split())

    stated = review_of(firm("lens", {"today.stock": 4}))
    shelf = found.advice.today.jobs["store"]
    assert stated.advice.best.profit - stated.advice.today.profit == approx(
        found.advice.best.profit - found.advice.today.profit - 8 * (shelf - 4), rel=1e-3
    )
    advised_shelf = found.advice.policy.jobs["store"]
    assert found.advice.cautious.gain == approx(found.advice.gain - 8 * (shelf - advised_shelf))
    assert (for_the_reader(stated), "inferred" in of_review(stated)) == ([], False)


def test_the_pages_simulation_charges_the_stated_shelf():
    changes = {"today.stock": 30, "today.service_level": 0.8, RULE: "stock"}
    policy = evaluate(firm("lens", changes), 820, caps=[5])
    check = check_gain(policy, policy.today)
    assert check.gain == approx(policy.gain_over_today, rel=0.1)


@pytest.mark.parametrize(
    ("key", "stated", "ends", "rises"),
    [
        ("grades.mint.sells_for", "95%", ["$700", "$780"], True),
        ("returns.refund.1", 0.5, [0, 1], False),
        ("costs.technician_hour", 30, [20, 50], False),
        ("today.stock", 4, [1, 9], True),
    ],
)
def test_each_fact_may_have_a_range(key, stated, ends, rises):
    changes = {key: stated, "uncertainty": {key: ends}}
    if key != "today.stock":  # against refurbishing nothing, each of these has a clear sign
        changes["today"] = {"new_sales": 38}
        changes["market.refurbished_demand"] = {"price": 780, "buyers": 2, "elasticity": 3}
    (moved,) = review_of(firm("lens", changes)).risks.inputs
    assert (moved.high.gain > moved.low.gain) == rises


def test_no_job_is_cut_for_a_sliver_of_the_quoted_gain():
    # Today's vast shelf makes the gain over today many times that over refurbishing nothing.
    changes = {"today.stock": 2000, "costs.technician": 60, SERVERS: 2}
    advice = review_of(firm("lens", changes)).advice
    assert advice.staff_change == approx(60, abs=1)
    assert 0.03 * advice.policy.gain < advice.staff_change < 0.03 * advice.gain
    assert technicians(advice.policy) == 2


@pytest.mark.parametrize("name", ["laptop_by_grade", "chair", "blender", "bicycle"])
def test_the_table_of_margins_follows_from_its_own_text(name):
    found = reviewed(name)
    text = margin_words.introduction(found)
    table = margin_words.table(found)

    def stated(pattern, default=0.0):
        match = re.search(pattern, text)
        return number(match[1]) if match else default

    back = stated(r"the ([\d.]+)% that come back") / 100
    kept = (1 - back * stated(r"refunds of ([\d.]+)%", 100) / 100) * (
        1 - stated(r"fee of ([\d.]+)%") / 100
    )
    new_sales = stated(r"New sales is ([\d.]+)%") / 100 * stated(r"of the (\S+) that a new")
    for _, *cells in table.grades:
        row = dict(zip(table.headings[1:], map(number, cells), strict=True))
        price = row.get("Price") or stated(r"price of (\S+),")
        last_digit = 0.51 if price >= 1000 else 0.011
        assert row["Resale"] == approx(price * kept, abs=last_digit)
        assert row["Parts"] == approx(back * stated(r"fetch, (\S+) each"), abs=last_digit)
        assert row["New sales"] == approx(-new_sales, abs=last_digit)
        parts = ("Resale", "Parts", "Repair", "Not dismantled", "New sales")
        assert row["Margin"] == approx(sum(row[each] for each in parts), abs=3 * last_digit)
        assert number(cells[-1]) == approx(row["Units"] * row["Margin"], rel=2e-3, abs=1)
    for total in table.totals:
        products = re.findall(r"(-?[\d.,]+)[a-z ]* × (\S+)", total.words)
        worked = sum(number(units) * number(each) for units, each in products)
        assert not products or -worked == approx(number(total.amount), rel=0.01, abs=1)


def test_simulate_takes_the_pages_command_and_gives_the_gain(capsys):
    source = str(ROOT / "tests/data/firms/laptop_by_grade.yaml")
    policy = [source, "--price", "£780", "--caps", "[85, 70, 0, 0]", "--change", f"{SERVERS}=4"]
    results = []
    for command in (["evaluate"], ["simulate", "--horizon", "300"]):
        assert main([*command, "--json", *policy]) == 0
        results.append(json.loads(capsys.readouterr().out))
    formula, simulated = results
    assert simulated["scenario"]["stations"]["refurbishing"]["servers"] == 4
    assert simulated["gain"] == approx(formula["gain"], rel=0.02)
    assert simulated["gain_over_today"] == approx(formula["gain_over_today"], rel=0.1)
    assert 0 < simulated["gain_over_today_ci"] < formula["gain_over_today"] / 2


def test_grades_that_are_listed_worst_first_draw_a_warning_about_today():
    scenario = firm("laptop_by_grade", {RULE: "free"})
    backwards = vary(scenario, {"grades": scenario.grades[::-1]})

    def about_the_order(each):
        return [warning for warning in optimize(each).warnings if "as you list them" in warning]

    (warning,) = about_the_order(backwards)
    assert "refurbishes “fair” returns before “like new” ones" in warning
    assert about_the_order(scenario) == []
    assert about_the_order(vary(backwards, {"today.priority": "none"})) == []
