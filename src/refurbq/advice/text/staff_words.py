"""How many technicians the advice takes, and how busy they are."""

from refurbq.advice.choice import NEGLIGIBLE
from refurbq.advice.limit_costs import USUAL_LOAD
from refurbq.advice.review import Review
from refurbq.advice.staffing import technicians
from refurbq.advice.text.phrases import count
from refurbq.engine.outcomes.outcome import Outcome
from refurbq.inputs.scenario.amounts import as_percent, figure, period, rate
from refurbq.inputs.scenario.arrangements import (
    as_run,
    has_contractor,
    has_shop,
    hourly_pay,
    technicians_pay,
)


def hours(policy: Outcome) -> str | None:
    """The hours of repairs per unit time, if the technicians are paid only for those."""
    scenario = policy.scenario
    each = scenario.units and scenario.units.working_hours
    if not each or not hourly_pay(scenario) or technicians_pay(scenario):
        return None
    return figure(policy.utilization["refurbishing"] * technicians(policy) * each, 2)


def staff(review: Review) -> list[str]:
    scenario = review.scenario
    advice = review.advice
    if has_contractor(scenario):
        return []
    wanted = technicians(advice.policy)
    people = count(wanted, "technician")
    if work := hours(advice.policy):
        in_all = f"{work} hours per {period(scenario)} in all"
        return [f"This takes {people}, paid by the hour, for {in_all}."]
    if not technicians_pay(scenario):
        return [] if has_shop(scenario) else [f"This assumes a shop with {people}."]
    if not has_shop(scenario):
        return [f"Staff the new shop with {people}."]
    now = scenario.stations.refurbishing.servers
    if wanted == now:
        return [f"Staff the shop with {people}, as you do now."]
    why = ", with whom refurbishing does not pay" if advice.staff_change is None else ""
    return [f"Staff the shop with {people}, in place of {now:,}{why}.", *_not_alone(review)]


def _not_alone(review: Review) -> list[str]:
    """If the change of staff would fail under today's policy."""
    scenario = review.scenario
    today = review.advice.today
    if today is None:
        return []
    wanted = technicians(review.advice.policy)
    added = wanted - technicians(today)
    load = today.utilization["refurbishing"] * technicians(today) / wanted
    if added < 0 and load > as_run(scenario).max_shop_utilization:
        return [f"That works only with the rest of the advice: today's load would be {load:.0%}."]
    # With today's work, more hands could at most save the cost of the units that are in the shop.
    most_saved = today.jobs["refurbishing"] * scenario.stations.refurbishing.holding_cost
    loses_alone = added * technicians_pay(scenario) > most_saved
    return ["That pays only with the rest of the advice."] if loses_alone else []


def idle_pay(review: Review) -> list[str]:
    idle = review.idle_pay
    if idle is None:
        return []
    staff = count(review.scenario.stations.refurbishing.servers, "technician")
    busy = f"repairs would keep {staff} only {as_percent(idle.busy)} busy"
    other_work = "If the rest of that time goes to other work"
    if not review.advice.policy.supply:
        then = f"refurbishing beats dismantling by {rate(review.scenario, idle.gain)}"
        return [f"Pay for idle time decides this, as {busy}. {other_work}, {then}."]
    then = "the cut saves nothing, and more repairs may pay"
    return [f"The cut in staff saves pay for idle time, as {busy}. {other_work}, {then}."]


def overwork(review: Review) -> list[str]:
    calmer = review.calmer_shop
    if calmer is None:
        return []
    busy = as_percent(review.advice.policy.utilization["refurbishing"])
    said = [f"The technicians would be {busy} busy, which leaves little slack."]
    usual = as_percent(USUAL_LOAD)
    if not calmer.refurbishes:
        return [*said, f"At no more than {usual}, refurbishing would not pay."]
    cost = rate(review.scenario, calmer.cost)
    staff = count(calmer.technicians, "technician")
    return [*said, f"Keeping them to {usual} would cost {cost}, with {staff}."]


def worth_of_staff(review: Review) -> list[str]:
    """That of the advised change, or of one more technician if they have no stated pay."""
    scenario = review.scenario
    advice = review.advice
    now = scenario.stations.refurbishing.servers
    if advice.staff_change and advice.policy.supply and technicians(advice.policy) != now:
        more = f"{rate(scenario, advice.staff_change)} to the best that {now:,} could earn"
        return [f"As a part of this advice, the change of staff adds {more}."]
    if technicians_pay(scenario) or has_contractor(scenario):
        return []
    if advice.technician > NEGLIGIBLE * abs(advice.policy.gain or 0):
        worth = rate(scenario, advice.technician)
        when = "after their hourly pay" if hourly_pay(scenario) else "before their pay"
        return [f"One more technician would add {worth}, {when}."]
    return ["Another technician would add next to nothing."] if advice.policy.supply else []
