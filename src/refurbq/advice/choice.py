"""From every rule and limit to one policy that a shop can run."""

import math
from typing import NamedTuple

from refurbq.advice.price_list import with_round_prices
from refurbq.advice.ranking import Comparison, limit_of
from refurbq.advice.rounding import rounded
from refurbq.advice.staffing import other_staffings, worth_of_one_more
from refurbq.engine.outcomes.doubts.cautious import Cautious
from refurbq.engine.outcomes.doubts.record import Doubt
from refurbq.engine.outcomes.interface import beside_today, judged
from refurbq.engine.outcomes.outcome import Outcome
from refurbq.inputs.scenario.arrangements import has_grade_prices, has_shop, technicians_pay
from refurbq.inputs.scenario.schema import Scenario, profit_tolerance

CLOSE_ENOUGH = 0.01
"""The share of the gain that a simpler policy may give up, and rounding it as much again."""
NEGLIGIBLE = 0.001
"""An amount below this share of the gain over not refurbishing is not worth acting on."""
# Hiring or laying off must add more than this share of the gain.
_WORTH_NEW_STAFF = 0.03
# Where there is no gain to measure by, this share of the profit stands in for it.
_USUAL_GAIN = 0.01


class Advice(NamedTuple):
    policy: Outcome
    """Rounded, with today's policy and the warnings."""
    doubts: list[Doubt]
    """The records behind those warnings."""
    cautious: Cautious
    optimum: Outcome
    """The policy before rounding."""
    best: Outcome
    """The most profitable policy, however hard it is to run and however many staff it changes."""
    keeps_today: bool
    staff_change: float | None
    """What the best number of technicians adds to today's number. None if they have no pay, if
    there is no shop yet, or if refurbishing does not pay with today's number."""
    technician: float
    """What one more server at refurbishing adds to the best profit, before their pay."""

    @property
    def today(self) -> Outcome | None:
        return self.policy.today

    @property
    def gain(self) -> float | None:
        """Over today if that is known, and otherwise over not refurbishing."""
        return self.policy.gain_over_today if self.today else self.policy.gain


class _Burden(NamedTuple):
    """Policies are compared by these in turn, and the least is the simplest."""

    refurbishes: bool
    rule: int
    counts_trips: bool
    loss: float


def advise(scenario: Scenario, found: Comparison) -> Advice:
    """The best policy at the stated values. Today's and refurbishing nothing are candidates."""
    today = beside_today(found.all[0], stated=scenario).today
    allowed_today = today if today and not today.violated else None
    staffed = other_staffings(scenario, found)
    candidates = found.all + staffed if technicians_pay(scenario) else found.all
    best = max(candidates, key=lambda each: each.profit)
    at_stake = _at_stake(best, today)
    tie = profit_tolerance(scenario)

    staff_change = _worth_of_changing_staff(scenario, found, best)
    # We measure by the gain that the advice quotes first. If today's shop loses money, the gain
    # over today is far larger than that over refurbishing nothing.
    quoted_gain = max(at_stake, abs(best.profit - today.profit) if today else 0)
    if staff_change is not None and staff_change <= _WORTH_NEW_STAFF * quoted_gain:
        candidates = found.all
    most = max(each.profit for each in candidates)

    if allowed_today and most - allowed_today.profit <= NEGLIGIBLE * (best.gain or 0) + tie:
        optimum = policy = allowed_today
    else:
        margin = CLOSE_ENOUGH * at_stake + tie
        optimum = min((each for each in candidates if each.profit >= most - margin), key=_burden)
        policy = made_round(optimum, margin) if optimum.supply else optimum
    keeps_today = policy is allowed_today

    policy, doubts, cautious = judged(policy, scenario, is_advised=not keeps_today)
    return Advice(
        policy=policy,
        doubts=doubts,
        cautious=cautious,
        optimum=optimum,
        best=best,
        keeps_today=keeps_today,
        staff_change=staff_change,
        technician=worth_of_one_more(policy, found.all + staffed),
    )


def made_round(optimum: Outcome, margin: float) -> Outcome:
    """A broker's prices are not ours to round."""
    if optimum.scenario.market.has_broker or not has_grade_prices(optimum.scenario):
        return rounded(optimum, margin)
    # The caps or shares may spend half of the margin, and the list of prices has the rest.
    simple = rounded(optimum, margin / 2, price_is_shown=False)
    return with_round_prices(simple, least_profit=optimum.profit - margin)


def _worth_of_changing_staff(scenario: Scenario, found: Comparison, best: Outcome) -> float | None:
    with_todays_staff = max(found.all, key=lambda each: each.profit)
    if technicians_pay(scenario) and has_shop(scenario) and with_todays_staff.supply:
        return best.profit - with_todays_staff.profit
    return None


def _at_stake(best: Outcome, today: Outcome | None) -> float:
    """The smaller of the gains over today and over not refurbishing.

    A today that earns more only by breaking a limit is no yardstick.
    """
    gains = []
    if best.gain is not None:
        gains.append(best.gain)
    if today and (best.profit > today.profit or not today.violated):
        gains.append(best.profit - today.profit)
    return max(min(gains, default=_USUAL_GAIN * abs(best.profit)), 0)


def _burden(outcome: Outcome) -> _Burden:
    if outcome.supply == 0:
        return _Burden(False, 0, limit_of(outcome) > 0, 0.0)
    return _Burden(
        refurbishes=True,
        rule=outcome.scenario.policy.meaning.effort,
        counts_trips=limit_of(outcome) < math.inf,
        loss=-outcome.profit,
    )
