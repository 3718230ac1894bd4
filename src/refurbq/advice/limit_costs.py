"""What each of a firm's limits costs it: the best profit without that limit, less that with it."""

import math
from typing import NamedTuple

from refurbq.advice.choice import CLOSE_ENOUGH, Advice, made_round
from refurbq.advice.ranking import optima
from refurbq.advice.staffing import best_staffings, technicians
from refurbq.engine.outcomes.outcome import Outcome
from refurbq.engine.outcomes.outlets import outlet_of
from refurbq.engine.outcomes.selection import units_by_grade
from refurbq.inputs.parsing import limits
from refurbq.inputs.scenario.arrangements import technicians_pay
from refurbq.inputs.scenario.schema import ETA, RULE, SERVERS, Scenario
from refurbq.inputs.scenario.sections import Constraints
from refurbq.inputs.scenario.varying import vary

OVERWORKED = 0.9
USUAL_LOAD = 0.85
"""Advice that keeps technicians busier than the first is shown what the second would cost."""
# Whole caps and whole technicians leave some room at a limit that still holds them back.
_NEAR_A_LIMIT = 0.1
# Keeping to today's grades is worth a mention if it earns this share of the advice's gain.
_NEARLY_AS_MUCH = 0.9
_DEFAULT_UTILIZATION = Constraints.model_fields["max_utilization"].default


class LimitCost(NamedTuple):
    key: str
    """Under `constraints`."""
    cost: float
    """Per unit time."""


class CalmerShop(NamedTuple):
    """The best policy whose technicians are at most `USUAL_LOAD` busy."""

    cost: float
    technicians: int
    refurbishes: bool


def limit_costs(scenario: Scenario, advice: Advice) -> list[LimitCost]:
    """The limits that cost a noticeable share of the gain, dearest first."""
    best = advice.best
    noticeable = CLOSE_ENOUGH * abs(advice.gain or 0)
    costs = []
    for key, changes in _limits_in_reach(scenario, best).items():
        without = best_with(scenario, best, changes)
        if without and without.supply and without.profit - best.profit > noticeable:
            costs.append(LimitCost(key, without.profit - best.profit))
    return sorted(costs, key=lambda each: -each.cost)


def calmer_shop(scenario: Scenario, advice: Advice) -> CalmerShop | None:
    """Only for advice that overworks the technicians of a firm that sets no limit on that."""
    is_overworked = advice.policy.utilization["refurbishing"] > OVERWORKED
    if not is_overworked or scenario.constraints.max_technician_load is not None:
        return None
    calmer = best_with(scenario, advice.best, {"constraints.max_technician_load": USUAL_LOAD})
    if calmer is None:
        return None
    cost = max(advice.optimum.profit - calmer.profit, 0)
    return CalmerShop(cost, technicians(calmer), refurbishes=calmer.supply > 0)


def with_todays_grades(scenario: Scenario, advice: Advice) -> Outcome | None:
    """If the advice starts a grade, a round policy that starts none and earns nearly as much."""
    today = advice.today
    gain = advice.gain or 0
    if today is None or not today.supply or gain <= 0:
        return None
    is_new = units_by_grade(today) == 0
    if not units_by_grade(advice.policy)[is_new].any():
        return None
    closed: dict[str, object] = {f"grades.{r}.refurbish": False for r in is_new.nonzero()[0]}
    same_staff = optima([vary(advice.optimum.scenario, closed | {SERVERS: technicians(today)})])
    for best in filter(None, [*same_staff, best_with(scenario, advice.optimum, closed)]):
        policy = made_round(best, CLOSE_ENOUGH * gain) if best.supply else best
        if policy.supply and policy.profit - today.profit >= _NEARLY_AS_MUCH * gain:
            return policy
    return None


def _limits_in_reach(scenario: Scenario, best: Outcome) -> dict[str, dict[str, object]]:
    """The changes that lift each limit which may hold the best policy back."""
    stated = scenario.constraints
    refurbishes = best.supply > 0
    lifted: dict[str, dict[str, object]] = {}

    def is_near(room: float) -> bool:
        return not refurbishes or room < _NEAR_A_LIMIT

    applying = outlet_of(scenario.market).limits
    spare_service = (best.service_level or 0) - stated.min_service_level
    if "min_service_level" in applying and stated.min_service_level and is_near(spare_service):
        lifted["min_service_level"] = {"constraints.min_service_level": 0}
    if "price_range" in applying and stated.price_range:
        lifted["price_range"] = {"constraints.price_range": None}
    load = stated.max_technician_load
    if load and is_near(load - best.utilization["refurbishing"]):
        lifted["max_technician_load"] = {"constraints.max_technician_load": None}
    if stated.max_utilization < _DEFAULT_UTILIZATION:
        lifted["max_utilization"] = {"constraints.max_utilization": _DEFAULT_UTILIZATION}
    if stated.max_refurbishments < math.inf and scenario.returns.probability[-1] < 1:
        lifted["max_refurbishments"] = {"constraints.max_refurbishments": "inf", ETA: "inf"}
    return lifted


def best_with(scenario: Scenario, best: Outcome, changes: dict[str, object]) -> Outcome | None:
    """The optimum after `changes`, under the best policy's rule and with staff chosen anew."""
    like_best: dict[str, object] = {SERVERS: technicians(best)}
    if best.supply:
        like_best["policy"] = best.scenario.policy
    else:
        like_best[RULE] = outlet_of(scenario.market).usual_rule
        like_best[ETA] = max(scenario.policy.max_refurbishments, 1)
    changed = vary(scenario, like_best | changes)

    gain = best.gain or 0
    staffings = {changed.stations.refurbishing.servers}
    if technicians_pay(changed):
        (guess,) = best_staffings([changed], gain)
        staffings |= {m for m in (guess - 1, guess, guess + 1) if 0 < m <= limits.SERVERS}
    found = optima([vary(changed, {SERVERS: m}) for m in sorted(staffings)], gain)
    return max(found, key=lambda each: each.profit, default=None)
