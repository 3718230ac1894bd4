"""How the advice fares over the ranges, in sentences."""

from refurbq.advice.choice import NEGLIGIBLE
from refurbq.advice.review import Review
from refurbq.advice.risks import GainOverDraws, Input, Risks
from refurbq.advice.text.amounts import money, rate
from refurbq.advice.text.input_names import input_name, input_value
from refurbq.advice.text.phrases import constraint, count, listed
from refurbq.advice.text.policy_words import refurbishes
from refurbq.advice.text.words import baseline
from refurbq.scenario.schema import Scenario


def risks(review: Review) -> list[str]:
    found = review.risks
    if found is None:
        return []
    advice = review.advice
    said = []
    if not advice.keeps_today and (advice.policy.supply or refurbishes(advice.today)):
        said = _over_the_draws(review, found)
    return [*said, _first_to_check(review, found.inputs[0])]


def _over_the_draws(review: Review, found: Risks) -> list[str]:
    scenario = review.scenario
    held = found.held
    can_reprice = review.advice.policy.supply > 0 and found.adjusted != held
    said = [
        f"We tried the advice in {held.draws} cases drawn from your ranges, and it beats "
        f"{baseline(review.advice)} in {_of_them(held.wins, held.draws)}."
    ]
    if found.unstable_baseline:
        said.append(
            f"In {count(found.unstable_baseline, 'case')} there is nothing to compare with, "
            "as your shop could not do what it does now. These do not count as wins."
        )
    if found.unstable_baseline < held.draws:
        said.append(f"If you hold to it, {_span(scenario, held)}.")
        if can_reprice:
            said.append(f"If you adjust the price later, {_span(scenario, found.adjusted)}.")
    if held.broken:
        said.append(f"It breaks {_broken(scenario, held)}.")
    if held.broken and can_reprice:
        left = found.adjusted.misses_a_constraint
        said.append(f"With the price adjusted, {_of_them(left, held.draws)} would break a limit.")
    return said


def _broken(scenario: Scenario, draws: GainOverDraws) -> str:
    cases = [
        f"{constraint(scenario, name)} in {count(number, 'case')}"
        for name, number in draws.broken.items()
    ]
    return listed(cases)


def _first_to_check(review: Review, top: Input) -> str:
    scenario = review.scenario
    policy = review.advice.policy
    end = top.worse_end
    check = f"First check {input_name(scenario, top.key)}"
    value = input_value(scenario, top.key, end.value)
    if end.cost is None:
        return f"{check}: at {value}, a station would have more work than your limits allow."
    at_stake = abs(policy.gain or NEGLIGIBLE * policy.profit)
    if end.cost <= NEGLIGIBLE * at_stake:
        return "No policy within your limits earns noticeably more at either end of any range."
    more = rate(scenario, end.cost)
    return f"{check}: at {value}, another policy would earn {more} more than this one."


def _of_them(number: int, draws: int) -> str:
    return {0: "none", draws: "all"}.get(number, str(number))


def _span(scenario: Scenario, draws: GainOverDraws) -> str:
    low = draws.gain_p10
    high = draws.gain_p90
    if low is None or high is None:
        return f"a queue or the stock grows without end in {count(draws.unstable, 'case')}"
    start = f"a loss of {money(scenario, -low)}" if low < 0 else f"a gain of {money(scenario, low)}"
    end = f"a loss of {rate(scenario, -high)}" if high < 0 else f"a gain of {rate(scenario, high)}"
    if end.startswith(f"{start} "):
        return f"four cases in five give {end}"
    return f"four cases in five lie between {start} and {end}"
