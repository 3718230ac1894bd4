"""How the advice fares over the ranges, in sentences."""

from refurbq.advice.choice import NEGLIGIBLE
from refurbq.advice.obstacles import Kind, Obstacle
from refurbq.advice.review import Review
from refurbq.advice.risks import End, GainOverDraws, Input, Risks
from refurbq.advice.text.input_values import input_value
from refurbq.advice.text.phrases import baseline, capitalized, constraint, count, listed
from refurbq.advice.text.policy_words import refurbishes
from refurbq.inputs.scenario.amounts import money, rate
from refurbq.inputs.scenario.key_names import input_name
from refurbq.inputs.scenario.schema import Scenario

_WHO = {"manufacturing": "factory", "evaluation": "graders", "refurbishing": "technicians"}
_OBSTACLES: dict[Kind, str] = {
    "too_few_returns": "too few units come back for today's refurbished sales",
    "other_demand": "demand does not fit today's refurbished sales",
    "today_overloads": "your {} could not manage today's sales",
    "new_sales_overload": "new sales alone give your {} more work than your limits allow",
    "advice_overloads": "the advice overloads your {}",
}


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
    has_range = review.advice.cautious.doubt is not None
    kept = "the guesses on which the higher gain rests" if has_range else "our other assumptions"
    said = [
        f"We tried the advice in {held.draws} cases drawn from your ranges, which all keep {kept}.",
        f"On those terms, it beats {baseline(review.advice)} in {_of_them(held.wins, held.draws)}.",
    ]
    for why, draws in found.without_baseline.most_common():
        said.append(f"We count {draws} as no win, since {obstacle(scenario, why)}.")
    if found.unstable_baseline < held.draws:
        said.append(f"If you hold to it, {_span(scenario, held)}.")
        if can_reprice:
            said.append(f"If you adjust the price later, {_span(scenario, found.adjusted)}.")
    return said + _broken_limits(review, found)


def _broken_limits(review: Review, found: Risks) -> list[str]:
    held = found.held
    if not held.broken:
        return []
    said = [f"Over your ranges, it breaks {_broken(review.scenario, held)}."]
    if review.advice.policy.supply > 0 and found.adjusted != held:
        left = _of_them(found.adjusted.misses_a_constraint, held.draws)
        said.append(f"With the price adjusted, {left} would break a limit.")
    return said


def obstacle(scenario: Scenario, why: Obstacle) -> str:
    """As a clause."""
    if why.kind == "contradiction":
        names = listed([input_name(scenario, key) for key in why.where])
        others = "each other" if len(why.where) > 1 else "your other numbers"
        return f"the values of {names} contradict {others}"
    if why.where == ("store",):
        return "the stock grows without end"
    return _OBSTACLES[why.kind].format(*(_WHO[station] for station in why.where))


def gain_cell(scenario: Scenario, end: End) -> str:
    if isinstance(end.gain, Obstacle):
        return capitalized(obstacle(scenario, end.gain))
    return ("+" if end.gain > 0 else "") + money(scenario, end.gain)


def cost_cell(scenario: Scenario, end: End) -> str | None:
    """None if the reason that stands for the gain is the cost's too."""
    if not isinstance(end.cost, Obstacle):
        return money(scenario, end.cost)
    return None if end.cost == end.gain else capitalized(obstacle(scenario, end.cost))


def _broken(scenario: Scenario, draws: GainOverDraws) -> str:
    broken = dict(draws.broken)
    if "max_technician_load" in broken:  # the looser limit on the same load says nothing more
        broken.pop("max_utilization:refurbishing", None)
    cases = [
        f"{constraint(scenario, name)} in {number} of {draws.draws} cases"
        for name, number in broken.items()
    ]
    return listed(cases)


def _first_to_check(review: Review, top: Input) -> str:
    scenario = review.scenario
    policy = review.advice.policy
    end = top.worse_end
    check = f"Of your ranges, first check {input_name(scenario, top.key)}"
    value = input_value(scenario, top.key, end.value)
    if isinstance(end.cost, Obstacle):
        return f"{check}: at {value}, {obstacle(scenario, end.cost)}."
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
