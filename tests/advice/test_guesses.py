"""The cautious case, against `evaluate` on scenarios in which the guesses are undone by hand."""

import re

import numpy as np
import pytest
from conftest import firm, reviewed
from pytest import approx
from scipy.optimize import brentq

from refurbq import InfeasibleError, evaluate, optimize
from refurbq.advice.page.report import page
from refurbq.advice.review import review_of
from refurbq.advice.text.risk_words import risks
from refurbq.advice.text.warning_words import for_the_reader, for_the_typist
from refurbq.advice.text.words import decision
from refurbq.inputs.scenario.varying import vary

CAPS = {"policy.priority": "stock"}
FULL_SHELF = {"today.service_level": 0.7, "today.stock": 150}
WORST_FIRST = {"grades.boxed.dismantle_price": 45, "policy.priority": "free"}
DEAR_GRADE = {
    "today.priority": "none",
    "grades.boxed.sells_for": "$75",
    "grades.boxed.refurbish_cost": 20,
    "grades.used.sells_for": "$45",
    "market.refurbished_demand.elasticity": 2,
}


def guesses(warnings):
    return [each for each in warnings if "Look up" in each]


def amounts(warning):
    """The quoted gain, the cautious one, and any that another price would give."""
    found = re.findall(r"(gain|lose) (?:of |only )?\$([\d,]+(?:\.\d+)?)", warning)
    return [float(size.replace(",", "")) * (1 if verb == "gain" else -1) for verb, size in found]


def backwards(scenario):
    return vary(scenario, {"grades": scenario.grades[::-1]})


def at_their_mean_price(scenario, prices, caps, known_share):
    """Each grade sells at its price, to the buyers who would come at the mean of those paid."""

    def run(felt):
        shares = {f"grades.{r}.sells_for": price / felt for r, price in enumerate(prices)}
        return evaluate(vary(scenario, shares), felt, caps=caps)

    def gap(felt):
        # These firms have two grades of equal size, and no refurbished unit comes back.
        return np.average(prices, weights=run(felt).shares[0]) - known_share * felt

    return run(brentq(gap, 45, 74.9))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"today.stock": 10},  # a shelf that small does lose buyers
        {"today.priority": "none", "grades.boxed.dismantle_price": 45},
        {"grades.used.sells_for": "80%"},  # the advice makes the mix cheaper
        {"market.refurbished_demand.buyers": "unlimited", "today.stock": 150},
    ],
)
def test_a_firm_to_which_no_guess_applies_gets_no_note(changes):
    best = optimize(firm("toasters", CAPS | changes | {"policy.priority": "free"}))
    assert best.gain_over_today > 0
    assert guesses(best.warnings) == []


@pytest.mark.parametrize("states_its_buyers", [False, True])
def test_buyers_who_are_lost_beside_a_full_shelf_may_stay_away(states_its_buyers):
    point = {"market.refurbished_demand": {"price": 60, "buyers": 90 / 0.7, "elasticity": 4}}
    best = optimize(firm("toasters", CAPS | FULL_SHELF | (point if states_its_buyers else {})))
    (warning,) = guesses(best.warnings)
    assert "the 30% of refurbished buyers whom you lose" in warning
    nearly_all_served = firm("toasters", CAPS | FULL_SHELF | {"today.service_level": 150 / 151})
    as_printed = evaluate(nearly_all_served, best.refurbished_price, caps=best.caps)
    expected = best.gain_over_today, as_printed.gain_over_today
    assert amounts(warning)[:2] == approx(expected, rel=0.01)


def test_the_order_of_todays_grades_is_doubted_although_the_better_one_takes_longer():
    best = optimize(firm("toasters", WORST_FIRST))
    (warning,) = guesses(best.warnings)
    assert "“boxed” returns before “used” ones" in warning
    # Today's 90 units would each earn 45 − 8 more in parts, and cost 9 − 4 more to repair.
    expected = best.gain_over_today, best.gain_over_today - 90 * (37 - 5)
    assert amounts(warning) == approx(expected, rel=0.01)


def test_an_order_for_which_todays_technicians_have_no_time_is_no_alternative():
    slow = {"grades.used.refurbish_time": "30 min"}  # 90 units would take 45 hours
    assert guesses(optimize(firm("toasters", WORST_FIRST | slow)).warnings) == []


def test_buyers_may_answer_to_the_mean_price_and_another_price_is_then_named():
    scenario = firm("toasters", CAPS | DEAR_GRADE | {"market.refurbished_demand.elasticity": 4})
    best = optimize(scenario)
    (warning,) = guesses(best.warnings)
    assert "against $60 today" in warning

    def gain_at(price):
        world = at_their_mean_price(scenario, [price, price * 45 / 75], best.caps, known_share=1)
        return world.profit - best.today.profit

    named = float(re.search(r"A price of \$([\d.]+) for “boxed”", warning)[1])
    as_printed = best.refurbished_price * 75 / 60
    expected = best.gain_over_today, gain_at(as_printed), gain_at(named)
    assert amounts(warning) == approx(expected, rel=0.01)
    assert gain_at(named) > max(map(gain_at, range(56, 73))) - 0.04 * best.gain_over_today


def test_fixed_shares_pile_up_stock_at_the_printed_price_and_not_at_the_named_one():
    changes = FULL_SHELF | {"policy.priority": "free"}
    best = optimize(firm("toasters", changes))
    (warning,) = guesses(best.warnings)
    assert "may grow without end" in warning
    fewer_buyers = firm("toasters", changes | {"today.service_level": 150 / 151})
    with pytest.raises(InfeasibleError):
        evaluate(fewer_buyers, best.refurbished_price, best.shares)
    named = float(re.search(r"A price of \$([\d.]+)", warning)[1])
    gain = evaluate(fewer_buyers, named, best.shares).gain_over_today
    assert amounts(warning)[-1] == approx(gain, rel=0.01)


@pytest.mark.slow
def test_two_guesses_are_wrong_at_once_and_the_advice_stays_as_printed():
    found = reviewed("lamp")
    policy = found.advice.policy
    assert (policy.refurbished_price, policy.caps) == (72, [8, 150])
    world = backwards(firm("lamp", CAPS | {"today.service_level": 200 / 201}))
    expected = evaluate(world, 72, caps=[150, 8]).gain_over_today
    assert found.to_dict([])["advice"]["cautious_gain"] == approx(expected, abs=0.01)
    opening = f"This advice earns between ${expected:.2f} and $1,360 a week more than today."
    assert decision(found)[0] == opening

    (warning,) = for_the_reader(found)
    lead, largest, next_largest = warning.splitlines()
    assert "A price of" not in lead  # the best one adds only $24
    assert ("whom you lose" in largest, "as you list them" in next_largest) == (True, True)
    assert "keep the guesses on which the higher gain rests" in risks(found)[0]
    html = page(found, ["lamp.yaml"], print)
    assert (html.count("Check this"), f"<p><strong>{opening}</strong></p>" in html) == (1, True)


@pytest.mark.slow
def test_a_guess_that_shows_only_once_another_is_taken_counts_too():
    # As listed, today's shop sells only the dear grade, so no advice can make the mix dearer.
    prices = {"grades.used.sells_for": "85%", "grades.boxed.dismantle_price": 24}
    scenario = firm("toasters", CAPS | prices | {"today.stock": 10})
    advice = review_of(scenario).advice
    policy = advice.policy
    assert advice.today.shares[0][1] == 0 < min(policy.shares[0])

    printed = [policy.refurbished_price * grade.sells_for for grade in policy.scenario.grades]
    wiser = evaluate(backwards(scenario), 60, caps=[9, 9]).today
    world = at_their_mean_price(scenario, printed, policy.caps, known_share=0.85)
    assert advice.cautious.gain == approx(world.profit - wiser.profit, abs=0.01)
    assert advice.cautious.gain < policy.profit - wiser.profit - 0.1 * advice.gain
    assert advice.cautious.doubt.worded().count("Look up") == 2


def test_an_alternative_that_would_undo_another_does_not_hide_it():
    # As listed, today's shop sells only the cheap grade. It may sell only the dear one.
    scenario = backwards(firm("toasters", CAPS | {"grades.used.sells_for": "75%"}))
    best = optimize(scenario)
    (warning,) = guesses(best.warnings)
    printed = [0.75 * best.refurbished_price, best.refurbished_price]
    alone = at_their_mean_price(scenario, printed, best.caps, known_share=0.75)
    both = best.profit - evaluate(backwards(scenario), 60, caps=[9, 9]).today.profit
    assert amounts(warning)[1] == approx(alone.profit - best.today.profit, rel=0.01)
    assert amounts(warning)[1] < both - 0.1 * best.gain_over_today
    assert warning.count("Look up") == 2


@pytest.mark.slow
@pytest.mark.parametrize("name", ["toasters", "chair", "drill", "router_broker"])
def test_the_cautious_gain_is_the_gain_if_no_guess_applies(name):
    advice = reviewed(name).to_dict([])["advice"]
    assert advice["cautious_gain"] == advice["gain"]
    assert "between" not in decision(reviewed(name))[0]


def test_a_guess_that_makes_less_than_a_quarter_of_the_gain_is_not_named():
    def share_and_warnings(parts):
        best = optimize(firm("toasters", WORST_FIRST | {"grades.boxed.dismantle_price": parts}))
        return 90 * (parts - 8 - 5) / best.gain_over_today, len(guesses(best.warnings))

    found = [share_and_warnings(parts) for parts in (14, 15, 16, 17, 18, 20)]
    assert [warned for _, warned in found] == [share > 0.25 for share, _ in found]
    assert {warned for _, warned in found} == {0, 1}


@pytest.mark.slow
def test_the_page_and_the_json_have_the_note_whatever_the_names_are():
    names = {"grades.boxed.name": "{boxed}", "units.currency": "{0}", "today.service_level": 0.999}
    found = review_of(firm("toasters", WORST_FIRST | names | {"stations.store.holding_cost": 5}))
    (warning,) = guesses(for_the_reader(found))
    assert "“{boxed}” returns" in warning
    assert "{0} a week" in warning
    assert "state the number of units on today's shelf" in warning
    assert "state today.stock" in guesses(for_the_typist(found))[0]
