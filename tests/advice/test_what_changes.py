"""The manager's box, the list of prices, and hands that are paid by the hour."""

import json
import re
import shlex

import pytest
from conftest import ROOT, firm, reviewed
from pytest import approx

from refurbq import evaluate, load_scenario, optimize
from refurbq.advice.page.report import page
from refurbq.advice.review import review_of
from refurbq.advice.staffing import technicians
from refurbq.advice.text import margin_words, words
from refurbq.advice.text.command import evaluate_command
from refurbq.advice.text.warning_words import for_the_reader, for_the_typist
from refurbq.cli.main import main
from refurbq.inputs.scenario.schema import SERVERS

pytestmark = pytest.mark.slow
TOASTERS = str(ROOT / "tests/data/firms/toasters.yaml")
BY_GRADE = {"grades.boxed.sells_for": "113%", "grades.used.sells_for": "85%"}
BY_THE_HOUR = {"grades.*.refurbish_time": "2 h", "costs.technician_hour": 6}
KNOWN_DEMAND = {"market.refurbished_demand": {"price": 60, "buyers": 95, "elasticity": 4}}


def box(changes):
    return words.decision(review_of(firm("toasters", changes)))


def figures_again(found, changes, capsys):
    source = [TOASTERS, "--set", *(f"{key}={value}" for key, value in changes.items())]
    assert main([*shlex.split(evaluate_command(found, source))[1:], "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_box_names_the_grade_that_stops_and_the_price_that_moves():
    lead = box({"grades.boxed.dismantle_price": 70})[1]
    assert lead.startswith(
        "Stop refurbishing “boxed” returns. Start refurbishing all of the “used”"
    )
    assert re.search(r"(Lower|Keep) the price (from|at) \$60", lead)


def test_a_grade_that_is_mostly_dismantled_is_given_with_its_share():
    found = review_of(firm("toasters", {"grades.boxed.dismantle_price": 30}))
    share = found.advice.policy.shares[0][0]
    assert 0 < share < 0.5
    assert f"Refurbish fewer “boxed” returns: about {share:.0%} of them" in words.decision(found)[1]


def test_a_shop_that_should_close_is_told_so_right_after_the_gain():
    assert box({"costs.shop": 9000})[1] == "Stop refurbishing, and dismantle every return."


def test_a_cut_in_idle_staff_is_explained_and_the_box_names_no_key():
    found = review_of(firm("toasters", {"costs.technician": 900, SERVERS: 4}))
    text = " ".join(words.decision(found))
    assert "in place of 4" in text
    assert "other work, the cut saves nothing" in text
    assert not re.search(r"decides this|[a-z][._][a-z]", text)
    assert "costs.technician_hour" in " ".join(for_the_typist(found))


@pytest.mark.parametrize(
    "changes", [{}, {"constraints.price_range": [60, 60]}], ids=["free", "fixed"]
)
def test_one_list_of_round_prices_stands_everywhere(changes, capsys):
    found = review_of(firm("toasters", BY_GRADE | changes))
    prices = [each["price"] for each in found.to_dict([])["advice"]["margins"]]
    html = page(found, ["toasters.yaml"], lambda step: None)
    is_todays = prices == approx([67.8, 51])
    assert is_todays == bool(changes)
    assert is_todays or prices == approx([round(price) for price in prices])
    shares = found.advice.policy.shares[0]
    for name, price, share in zip(("boxed", "used"), prices, shares, strict=True):
        priced = f"“{name}” at ${price:.2f}".removesuffix(".00")
        assert (priced in words.decision(found)[1]) == (share > 0.05)
        assert f">${price:.2f}<" in html
        assert f"Price of “{name}”" in html
    assert "Full refurbished price" not in html
    assert found.advice.policy.profit >= found.advice.best.profit - 0.02 * found.advice.gain
    assert f"--price '[{prices[0]:g}, {prices[1]:g}]'" in evaluate_command(found, [])
    again = figures_again(found, BY_GRADE | changes, capsys)
    assert again["gain_over_today"] == approx(found.advice.gain)


def test_rounding_a_list_up_earns_nothing_for_free_and_the_ranges_test_that_list():
    found = review_of(firm("toasters", BY_GRADE | {"uncertainty": {"costs.shop": [0, 1e-6]}}))
    assert found.advice.policy.profit <= found.advice.best.profit + 0.005 * found.advice.gain
    assert found.risks.held.mean_gain == approx(found.advice.gain)


def test_a_grades_price_outside_the_range_gets_a_warning():
    found = review_of(firm("toasters", BY_GRADE | {"constraints.price_range": [40, 56]}))
    (warning,) = (
        each for each in for_the_reader(found) if "outside your range of $40 to $56" in each
    )
    assert "“boxed”" in warning
    assert "“used”" not in warning


def test_the_advice_takes_the_hands_that_pay_and_its_scenario_gives_it_again(tmp_path, capsys):
    found = review_of(firm("toasters", BY_THE_HOUR))
    hands = technicians(found.advice.policy)
    plenty = optimize(firm("toasters", BY_THE_HOUR | {SERVERS: 40, "policy.priority": "stock"}))
    assert plenty.supply * 2 / 40 < hands <= 2 * plenty.supply * 2 / 40
    assert found.advice.gain == approx(plenty.gain_over_today, rel=0.03)
    hours = re.search(
        rf"{hands} technicians, paid by the hour, for (\d+) hours", words.decision(found)[1]
    )
    assert int(hours[1]) == approx(2 * found.advice.policy.supply, rel=0.02)
    assert for_the_typist(found) == []
    assert figures_again(found, BY_THE_HOUR, capsys)["gain_over_today"] == approx(found.advice.gain)

    printed = found.to_dict([])
    (tmp_path / "saved.json").write_text(json.dumps(printed["scenario"]))
    assert review_of(load_scenario(tmp_path / "saved.json")).to_dict([]) == printed


def test_optimize_keeps_to_one_technician_and_says_so():
    best = optimize(firm("toasters", BY_THE_HOUR | {"today": {"new_sales": 2000}} | KNOWN_DEMAND))
    assert technicians(best) == 1
    assert any("keeps to one technician" in each for each in best.warnings)
    assert not any("hours typed as" in each for each in best.warnings)


def test_hours_that_are_typed_as_weeks_are_still_suspected():
    best = optimize(firm("toasters", BY_THE_HOUR | {"grades.*.refurbish_time": 2}))
    assert any("hours typed as" in each for each in best.warnings)


def test_a_grade_that_is_ruled_out_has_no_margin():
    found = review_of(firm("toasters", {"grades.used.refurbish": "no"}))
    boxed, used = found.to_dict([])["advice"]["margins"]
    assert (boxed["margin"] > 0, used["margin"]) == (True, None)


def test_a_grade_of_which_hardly_any_is_sold_has_no_price_in_the_box():
    found = reviewed("laptop_by_grade")
    assert 0 < found.advice.policy.shares[0][2] < 0.05
    change = words.decision(found)[1]
    assert ("“good” at" in change, "“fair” at" in change) == (True, False)


def test_a_cut_in_staff_that_could_not_do_todays_work_says_so():
    found = reviewed("blender")
    with_one = optimize(firm("blender", {SERVERS: 1}))
    load = re.search(r"would need (\d+%) of the time", " ".join(with_one.warnings))[1]
    assert f"rest of the advice: today's load would be {load}." in words.decision(found)[1]


def test_a_cut_in_staff_that_works_alone_is_priced_as_a_part_of_the_advice():
    found = reviewed("router")
    assert words.decision(found)[1].endswith("2 technicians, in place of 4.")
    worth = re.search(
        r"As a part of this advice, .* adds \$([\d,]+)", " ".join(words.reasons(found))
    )
    with_four = optimize(firm("router", {"policy.priority": "stock"}))
    expected = found.advice.policy.profit - with_four.profit
    assert float(worth[1].replace(",", "")) == approx(expected, rel=0.02)


@pytest.mark.parametrize("cost", [9, 20, 26])
def test_todays_grades_are_offered_if_they_earn_nine_tenths_of_the_gain(cost):
    changes = {"grades.used.refurbish_cost": cost, "policy.priority": "stock"}
    changes |= {"today.refurbished_sales": 70, "market.refurbished_demand.elasticity": 6}
    scenario = firm("toasters", changes)
    found = review_of(scenario)
    assert found.advice.today.shares[0][1] == 0 < found.advice.policy.shares[0][1]
    without = optimize(firm("toasters", changes | {"grades.used.refurbish": "no"}))
    note = re.search(
        r"only today's grades, you could still gain \$([\d,]+) .* “boxed” returns while fewer than "
        r"(\d+) .* at \$(\d+(?:\.\d+)?)",
        words.decision(found)[-1],
    )
    assert bool(note) == (without.gain_over_today > 0.9 * found.advice.gain)
    if note:
        gain, cap, price = (float(each.replace(",", "")) for each in note.groups())
        assert evaluate(scenario, price, caps=[cap, 0]).gain_over_today == approx(gain, rel=0.005)


def test_units_that_leave_the_factory_are_explained_in_the_ledger():
    factory = {"servers": 2, "mean_time": "2 min", "scv": 1, "holding_cost": 50}
    found = review_of(firm("toasters", {"stations.manufacturing": factory}))
    ledger = " ".join(total.words for total in margin_words.table(found).totals)
    assert re.search(r": [\d.]+ fewer in the factory \(as new sales fall\) × \$50", ledger)


@pytest.mark.parametrize("name", ["laptop_by_grade", "earbuds", "drill", "lamp"])
def test_the_command_has_only_prices_that_the_page_shows(name):
    found = reviewed(name)
    command = shlex.split(evaluate_command(found, ["mine.yaml"]))
    shown = [each.price for each in found.arithmetic.grades] + [found.scenario.market.new_price, 0]
    for price in re.findall(r"[\d.]+", command[command.index("--price") + 1]):
        assert any(float(price) == approx(each) for each in shown)
    assert not re.search(r"[\d.]{8}", " ".join(command))
