"""Why each grade is or is not refurbished."""

from refurbq.advice.arithmetic import GradeMargin
from refurbq.advice.review import Review
from refurbq.advice.text.phrases import capitalized, listed
from refurbq.inputs.scenario.amounts import as_percent, money
from refurbq.inputs.scenario.arrangements import as_run, has_contractor

_NEARLY_ALL = 0.995
# Technicians within this much of their limit have no time for another grade.
_NO_TIME_LEFT = 0.02


def why(review: Review, grade_number: int) -> str:
    """Why so much of this grade is refurbished, and no more."""
    stated = review.scenario.grades[grade_number]
    grade = review.arithmetic.grades[grade_number]
    if not stated.refurbish:
        return "None: you rule it out."
    if review.scenario.returns.probability[0] == 0:
        return "None: nothing comes back."
    if max(stated.share) == 0:
        return "None: no returns are of this grade."
    if grade.units == 0:
        return f"None: {_why_none(review, grade)}."
    how_many = "All" if grade.share > _NEARLY_ALL else as_percent(grade.share)
    if review.advice.keeps_today:
        return f"{how_many}, as today."
    if grade.margin < 0:
        return f"{how_many}, at a loss, {_why_at_a_loss(review)}."
    if grade.share > _NEARLY_ALL:
        return "All: each one pays."
    if grade.margin < grade.technicians_time:
        pay = money(review.scenario, grade.technicians_time)
        reason = f"its margin does not cover a technician's time ({pay})"
        return f"{how_many}, only to fill idle hours: {reason}."
    return f"{how_many}. {capitalized(_why_no_more(review, grade))}."


def _why_none(review: Review, grade: GradeMargin) -> str:
    if grade.margin <= 0:
        return "each one would lose money"
    if review.advice.policy.supply:
        return _why_no_more(review, grade)
    if grade.margin <= grade.technicians_time:
        return f"its margin does not cover {listed(_costs_of_one_more(review, grade))}"
    if review.limit_costs:
        return "it would pay, but not within your limits"
    return "its margin on the units that you could sell does not cover running the shop"


def _why_no_more(review: Review, grade: GradeMargin) -> str:
    scenario = review.scenario
    policy = review.advice.policy
    costs = _costs_of_one_more(review, grade)
    unit = "the next unit" if grade.units else "even the first unit"
    if grade.margin <= grade.technicians_time + review.arithmetic.price_cut:
        return f"{unit} would not cover {listed(costs)}"
    spare_time = as_run(scenario).max_shop_utilization - policy.utilization["refurbishing"]
    if spare_time < _NO_TIME_LEFT and not has_contractor(scenario):
        return "the technicians have no time left"
    if scenario.market.has_broker:
        return f"{unit} would crowd the shop, or need another technician"
    if review.arithmetic.price_cut == 0:
        return "there are no more buyers at this price"
    return f"{unit} would mostly add to the stock and the queue"


def _costs_of_one_more(review: Review, grade: GradeMargin) -> list[str]:
    costs = []
    if price_cut := review.arithmetic.price_cut:
        cut = money(review.scenario, price_cut)
        costs.append(f"the cost of winning one more buyer ({cut}, in a lower price on all units)")
    if grade.technicians_time:
        costs.append(f"a technician's time ({money(review.scenario, grade.technicians_time)})")
    return costs


def _why_at_a_loss(review: Review) -> str:
    if any(each.key == "min_service_level" for each in review.limit_costs):
        return "only to meet your least service level"
    if review.advice.policy.gain is None:
        return "to draw buyers away from an overloaded station"
    if review.advice.policy.caps:
        return "only when the shelf runs low, since an empty shelf loses new sales too"
    return "since the policy's simple rule takes it along with the others"
