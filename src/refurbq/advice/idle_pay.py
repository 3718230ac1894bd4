"""Whether the pay of mostly idle technicians is what closes a shop or cuts its staff."""

from typing import NamedTuple

from refurbq.advice.choice import Advice
from refurbq.advice.limit_costs import best_with
from refurbq.advice.staffing import technicians
from refurbq.inputs.scenario.arrangements import cost_with_pay, has_shop, technicians_pay
from refurbq.inputs.scenario.schema import SERVERS, Scenario

_MOSTLY_IDLE = 0.5


class IdlePay(NamedTuple):
    """The best policy if the same staff were paid only for the time that repairs take."""

    busy: float
    """The share of their time that it uses."""
    gain: float
    """Over refurbishing nothing."""


def idle_pay(scenario: Scenario, advice: Advice) -> IdlePay | None:
    """None unless the advice sheds staff who would be mostly idle, and would pay by the hour."""
    pay = technicians_pay(scenario)
    staff = scenario.stations.refurbishing.servers
    policy = advice.policy
    cuts_staff = has_shop(scenario) and technicians(policy) < staff
    are_busy_today = advice.today and advice.today.utilization["refurbishing"] >= _MOSTLY_IDLE
    if not pay or (policy.supply and (are_busy_today or not cuts_staff)):
        return None
    by_the_hour: dict[str, object] = {"costs.technician": 0, SERVERS: staff}
    for r, grade in enumerate(scenario.grades):
        by_the_hour[f"grades.{r}.refurbish_cost"] = cost_with_pay(grade, pay)
    best = best_with(scenario, advice.best, by_the_hour)
    if best is None or not best.supply or best.gain is None:
        return None
    busy = best.utilization["refurbishing"]
    return IdlePay(busy, best.gain) if busy < _MOSTLY_IDLE else None
