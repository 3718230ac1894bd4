"""What the advice changes, with which the manager's box opens."""

import numpy as np

from refurbq.advice.text.phrases import listed
from refurbq.advice.text.policy_words import refurbishes, selling, sold_grades
from refurbq.engine.outcomes.outcome import Outcome
from refurbq.engine.outcomes.selection import units_by_grade
from refurbq.inputs.scenario.amounts import figure, money
from refurbq.inputs.scenario.arrangements import has_grade_prices

# A grade's share of its returns counts as unchanged if it moves by less than this.
_SAME_SHARE = 0.05
# A shelf counts as unchanged if the smaller is at least this share of the larger.
_SAME_SHELF = 0.75


def changes(policy: Outcome) -> str:
    """For a policy that refurbishes something. Shares are those of first returns."""
    today = policy.today
    if today and refurbishes(today):
        return " ".join([*_grades(policy, today), _prices(policy, today), *_shelf(policy, today)])
    opening = "Start refurbishing" if today else "Refurbish"
    largest_first = sorted(_notable_grades(policy), key=lambda r: -policy.shares[0][r])
    return f"{opening} {listed([_part(policy, r) for r in largest_first])}. {_prices(policy, None)}"


def _notable_grades(policy: Outcome) -> list[int]:
    """Without those of which it takes hardly any, and which are hardly any of its sales."""
    units = units_by_grade(policy)
    weights = np.maximum(units / units.sum(), policy.shares[0])
    return [r for r in sold_grades(policy) if weights[r] >= min(_SAME_SHARE, weights.max())]


def _how_many(share: float) -> str:
    if share > 0.995:
        return "all"
    return f"about {share:.0%}" if share >= 0.01 else "under 1%"


def _part(policy: Outcome, grade: int) -> str:
    name = policy.scenario.grades[grade].name
    return f"{_how_many(policy.shares[0][grade])} of the “{name}” returns"


def _grades(policy: Outcome, today: Outcome) -> list[str]:
    before = sold_grades(today)
    after = sold_grades(policy)
    stopped = [f"“{policy.scenario.grades[r].name}”" for r in before if r not in after]
    change = {r: policy.shares[0][r] - today.shares[0][r] for r in after}
    changed = [r for r in after if abs(change[r]) >= _SAME_SHARE]
    started = [_part(policy, r) for r in changed if r not in before]
    said = []
    if stopped:
        said.append(f"Stop refurbishing {listed(stopped)} returns.")
    if started:
        said.append(f"Start refurbishing {listed(started)}.")
    for r in changed:
        if r in before:
            direction = "more" if change[r] > 0 else "fewer"
            now = _how_many(today.shares[0][r]).removeprefix("about ")
            said.append(
                f"Refurbish {direction} “{policy.scenario.grades[r].name}” returns: "
                f"{_how_many(policy.shares[0][r])} of them, in place of {now}."
            )
    return said or ["Refurbish about the same returns as today."]


def _prices(policy: Outcome, today: Outcome | None) -> str:
    scenario = policy.scenario
    if has_grade_prices((today or policy).scenario):
        buyer = " to your broker" if scenario.market.has_broker else ""
        parts = [_grade_price(policy, today, r) for r in _notable_grades(policy)]
        return f"Sell {listed(parts)}{buyer}."
    if today is None or scenario.market.has_broker:
        return selling(policy)
    old = money(scenario, today.refurbished_price, 6)
    new = money(scenario, policy.refurbished_price, 6)
    verb = "Raise" if policy.refurbished_price > today.refurbished_price else "Lower"
    return f"Keep the price at {old}." if new == old else f"{verb} the price from {old} to {new}."


def _grade_price(policy: Outcome, today: Outcome | None, grade: int) -> str:
    def price(of: Outcome) -> str:
        return money(of.scenario, of.refurbished_price * of.scenario.grades[grade].sells_for, 6)

    said = f"“{policy.scenario.grades[grade].name}” at {price(policy)}"
    if today is None or grade not in sold_grades(today):
        return said
    before = "as today" if price(today) == price(policy) else f"today {price(today)}"
    return f"{said} ({before})"


def _shelf(policy: Outcome, today: Outcome) -> list[str]:
    """Only where today's is stated. An inferred one is no fact to depart from."""
    facts = today.scenario.today
    if facts is None or facts.stock is None or policy.scenario.market.has_broker:
        return []
    units = policy.jobs["store"]
    if min(units, facts.stock) >= _SAME_SHELF * max(units, facts.stock):
        return []
    about = figure(units, 2 if units >= 10 else 1)
    return [f"Keep about {about} units on the shelf, in place of {figure(facts.stock)}."]
