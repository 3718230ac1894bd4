"""The advice's arithmetic as a table, with all that a reader needs to redo it."""

from typing import NamedTuple

from refurbq.advice.arithmetic import ComingBack, GainItem, GradeMargin
from refurbq.advice.review import Review
from refurbq.advice.text.phrases import capitalized, listed
from refurbq.advice.text.policy_words import refurbishes
from refurbq.inputs.scenario.amounts import figure, in_column, money, period
from refurbq.inputs.scenario.arrangements import has_contractor, has_grade_prices, hourly_pay
from refurbq.inputs.scenario.key_names import PLACES
from refurbq.inputs.scenario.schema import Scenario

# A term of a sum is left out if it is below this share of the sum, as rounding would hide it.
_NOT_WORTH_SHOWING = 0.001


class Total(NamedTuple):
    words: str
    amount: str
    is_a_sum: bool


class MarginTable(NamedTuple):
    headings: list[str]
    grades: list[list[str]]
    totals: list[Total]
    """These go on under the last column."""


def introduction(review: Review) -> str:
    """What each column holds."""
    scenario = review.scenario
    sums = review.arithmetic
    costs = scenario.costs

    def exact(amount: float) -> str:
        return money(scenario, amount, 5)

    said = [_resale(review)]
    back = sums.coming_back
    if _has_parts(review):
        those = "those" if back.refund else _those_that_come_back(back)
        said.append(f"Parts is what {those} fetch, {exact(back.parts)} each.")
    extras = {"for moving a unit": costs.to_refurbishing, "an hour for work": hourly_pay(scenario)}
    if added := [f"{exact(cost)} {what}" for what, cost in extras.items() if cost]:
        said.append(f"Repair includes {listed(added)}.")
    handling = f", less {exact(costs.dismantle)} of handling" if costs.dismantle else ""
    said.append(f"Not dismantled is what it would fetch now{handling}.")
    taken = figure(100 * (review.advice.policy.market["cannibalization"] or 0), 4)
    said.append(f"New sales is {taken}% of the {exact(sums.new_margin)} that a new unit earns.")
    return " ".join(said)


def _resale(review: Review) -> str:
    scenario = review.scenario
    back = review.arithmetic.coming_back
    price = (
        ""
        if has_grade_prices(review.scenario)
        else f" of {money(scenario, review.arithmetic.price, 6)}"
    )
    taken_off = []
    if back.refund:
        refunds = "refunds" if back.refund == 1 else f"refunds of {figure(100 * back.refund, 4)}%"
        taken_off.append(f"{refunds} on {_those_that_come_back(back)}")
    if fee := scenario.costs.selling_fee:
        taken_off.append(f"a fee of {figure(100 * fee, 4)}%")
    less = f", less {' and then '.join(taken_off)}" if taken_off else ""
    return f"Resale is the price{price}{less}."


def _those_that_come_back(back: ComingBack) -> str:
    on_average = " on average" if back.is_a_mean else ""
    return f"the {figure(100 * back.chance, 4)}% that come back{on_average}"


def _has_parts(review: Review) -> bool:
    return any(grade.parts for grade in review.arithmetic.grades)


def _amounts(review: Review, grade: GradeMargin) -> dict[str, float]:
    """One unit's, by heading."""
    amounts = {"Price": grade.price} if has_grade_prices(review.scenario) else {}
    amounts["Resale"] = grade.resale
    if _has_parts(review):
        amounts["Parts"] = grade.parts
    amounts["Repair"] = grade.repair
    amounts["Not dismantled"] = grade.not_dismantled
    amounts["New sales"] = grade.new_sales
    amounts["Margin"] = grade.margin
    return amounts


def _with_working(scenario: Scenario, line: GainItem) -> str:
    """Such as "Technicians' pay: 24 × $1,000"."""
    places = PLACES | ({"refurbishing": "at the contractor"} if has_contractor(scenario) else {})
    products = []
    for units, station, each in line.factors:
        how_many = f"{figure(units)} {places.get(station, '')}".strip()
        if station and units < 0:
            how_many = f"{figure(-units)} fewer {places[station]} (as new sales fall)"
        if abs(units * each) > _NOT_WORTH_SHOWING * abs(line.amount):
            products.append(f"{how_many} × {money(scenario, each, 5)}")
    working = ", ".join(products)
    return capitalized(line.words) + (f": {working}" if working else "")


def table(review: Review) -> MarginTable:
    scenario = review.scenario
    sums = review.arithmetic
    headings = ["Grade", *_amounts(review, sums.grades[0])]
    sells = review.advice.policy.supply > 0
    if sells:
        headings += ["Units", f"Per {period(scenario)}"]
    largest = max(abs(each.units * each.margin) for each in sums.grades)

    rows = []
    for stated, each in zip(scenario.grades, sums.grades, strict=True):
        if not stated.refurbish:
            continue
        amounts = _amounts(review, each).values()
        row = [each.grade, *(in_column(scenario, amount, sums.price) for amount in amounts)]
        if sells:
            row += [figure(each.units, 4), in_column(scenario, each.units * each.margin, largest)]
        rows.append(row)

    def total(line: GainItem, is_a_sum: bool = False) -> Total:
        amount = in_column(scenario, line.amount, largest)
        return Total(_with_working(scenario, line), amount, is_a_sum)

    nothing = in_column(scenario, 0, largest)
    totals = [each for each in map(total, sums.lines) if each.amount != nothing]
    policy = review.advice.policy
    if sells and policy.gain is not None:
        totals.append(total(GainItem("gain over refurbishing nothing", policy.gain), is_a_sum=True))
        if refurbishes(policy.today) and policy.gain_over_today and not review.advice.keeps_today:
            todays_gain = policy.gain - policy.gain_over_today
            words = (
                "less what today's shop gains"
                if todays_gain > 0
                else "plus what today's shop loses"
            )
            totals.append(total(GainItem(words, -todays_gain)))
            totals.append(total(GainItem("gain over today", policy.gain_over_today), is_a_sum=True))
    return MarginTable(headings, rows, totals)
