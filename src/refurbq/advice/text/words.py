"""The decision and its reasons in sentences, for the screen and the page alike."""

import math

from refurbq.advice.choice import CLOSE_ENOUGH
from refurbq.advice.review import Review
from refurbq.advice.staffing import technicians
from refurbq.advice.text import staff_words
from refurbq.advice.text.change_words import changes
from refurbq.advice.text.phrases import (
    baseline,
    capitalized,
    constraint,
    constraints,
    count,
    how_often,
)
from refurbq.advice.text.policy_words import refurbishes, selling, what_to_do, which_returns
from refurbq.inputs.scenario.amounts import as_percent, money, rate

# Advice that beats its baseline in a smaller share of the draws than this comes with a caution.
_SAFE = 0.75
# Stopping comes close if it gives at least this share of the advice's gain over today.
_CLOSE_TO_STOPPING = 0.5

ROUNDED = (
    "This is the best policy at your stated values, made simple and round at a cost of under "
    f"{as_percent(2 * CLOSE_ENOUGH)} of its gain."
)


def headline(review: Review) -> str:
    """The first sentence of the decision: the gain, or why there is none."""
    scenario = review.scenario
    advice = review.advice
    if advice.keeps_today and advice.policy.supply:
        return "Keep today's policy, as no other within your limits earns noticeably more."
    if not advice.policy.supply and not refurbishes(advice.today):
        if not any(grade.refurbish for grade in scenario.grades):
            return "You rule out every grade."
        return "At your stated values, no way of refurbishing within your limits pays."
    gain = advice.gain
    if gain is None:
        earned = rate(scenario, advice.policy.profit)
        return f"This advice earns {earned}, while not refurbishing would overload a station."
    than = f"{'more' if gain >= 0 else 'less'} than {baseline(advice)}"
    quoted = f"{rate(scenario, abs(gain))} {than}"
    least = advice.cautious.gain
    if least is None or not advice.cautious.doubt:
        return f"This advice earns about {quoted}."
    if least == -math.inf:
        return f"This advice earns up to {quoted}, but stock or a queue may grow without end."
    low = f"{rate(scenario, -least)} less" if least < 0 <= gain else money(scenario, abs(least))
    return f"This advice earns between {low} and {quoted}."


def decision(review: Review) -> list[str]:
    """At most four paragraphs: the gain, what changes, the shop's rule, and what to weigh."""
    advice = review.advice
    policy = advice.policy
    opening = [headline(review), *_wide_ranges(review), *_stopping_is_close(review)]
    rule = []
    if advice.keeps_today and policy.supply:
        change = ["Refurbish as many returns as now.", selling(policy)]
    elif policy.supply:
        change = [changes(policy), *staff_words.staff(review)]
        rule = [f"The rule for the shop is this. {which_returns(policy)}"]
    else:
        closing = "Stop refurbishing" if refurbishes(advice.today) else "Refurbish nothing"
        change = [f"{closing}, and dismantle every return."]
    paragraphs = [opening, change, rule, _notes(review)[:1]]
    return [" ".join(sentences) for sentences in paragraphs if sentences]


def _notes(review: Review) -> list[str]:
    """What a reader should weigh. The first is in the decision, and the rest in its reasons."""
    notes = [
        _todays_grades(review),
        _faults_today(review),
        staff_words.idle_pay(review),
        staff_words.overwork(review),
        _stopping_wins(review),
        _other_limit(review),
    ]
    return [" ".join(sentences) for sentences in notes if sentences]


def reasons(review: Review) -> list[str]:
    """Why this policy, what the firm's limits cost, and what its staff is worth."""
    scenario = review.scenario
    policy = review.advice.policy
    said = _notes(review)[1:]
    if policy.supply and policy.gain is None and not review.advice.keeps_today:
        said.append(
            "Refurbishing nothing would overload a station, so the advice must draw buyers "
            "away from new units, even at a loss."
        )
    for key, cost in review.limit_costs:
        said.append(f"{capitalized(constraint(scenario, key))} costs you {rate(scenario, cost)}.")
    return said + staff_words.worth_of_staff(review)


def _todays_grades(review: Review) -> list[str]:
    other = review.todays_grades
    advice = review.advice
    if other is None or advice.today is None:
        return []
    gain = rate(review.scenario, other.profit - advice.today.profit)
    on_guesses = ", on the same guesses" if advice.cautious.doubt else ""
    said = [f"With only today's grades, you could still gain {gain}{on_guesses}, as follows."]
    said += what_to_do(other)
    if technicians(other) != technicians(advice.policy):
        said.append(f"That takes {count(technicians(other), 'technician')}.")
    return said


def _stopping_is_close(review: Review) -> list[str]:
    advice = review.advice
    over_stopping = advice.policy.gain
    if not advice.policy.supply or over_stopping is None or advice.gain is None or advice.gain <= 0:
        return []
    from_stopping = advice.gain - over_stopping
    if from_stopping < _CLOSE_TO_STOPPING * advice.gain:
        return []
    that = "the higher figure" if advice.cautious.doubt else "that"
    return [
        f"Simply refurbishing nothing would give {money(review.scenario, from_stopping)} of "
        f"{that}, so staying open adds only {money(review.scenario, over_stopping)}."
    ]


def _wide_ranges(review: Review) -> list[str]:
    gain = review.advice.gain
    if not review.risks or gain is None or gain <= 0 or review.risks.held.chance_of_gain >= _SAFE:
        return []
    held = review.risks.held
    return [
        f"But your ranges are wide: it beats {baseline(review.advice)} in only {held.wins} of "
        f"{held.draws} cases drawn from them, so check the inputs before you act."
    ]


def _stopping_wins(review: Review) -> list[str]:
    if not review.risks or not review.advice.policy.supply or not review.risks.held.stopping_wins:
        return []
    held = review.risks.held
    if _wide_ranges(review) and not refurbishes(review.advice.today):
        return []  # the baseline is refurbishing nothing, so that is said already
    cases = f"{held.stopping_wins} of {held.draws} cases drawn from your ranges"
    return [f"Refurbishing nothing earns more in {cases}."]


def _other_limit(review: Review) -> list[str]:
    """The file's `policy` binds only `optimize`, which a reader may not expect."""
    scenario = review.scenario
    policy = review.advice.policy
    stated = scenario.refurbishment_limit
    if not policy.supply or policy.scenario.refurbishment_limit <= stated:
        return []
    return [
        f"The advice departs from your stated policy, under which a unit is "
        f"{'never refurbished' if stated == 0 else f'refurbished {how_often(stated)}'}. If that "
        "is a firm rule, state it as a constraint."
    ]


def _faults_today(review: Review) -> list[str]:
    today = review.advice.today
    if today is None:
        return []
    # A well-served store counts as too busy, but that is no fault that a manager would know.
    explains_a_loss = (review.advice.gain or 0) < 0
    faults = [name for name in today.violated if explains_a_loss or "store" not in name]
    if not faults:
        return []
    return [
        f"Today's policy is no option, because it breaks {constraints(review.scenario, faults)}."
    ]
