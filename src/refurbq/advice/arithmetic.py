"""A policy's gain as sums that a manager can check: a margin for each grade, and a few lines.

    gain = Σ units × margin − new sales lost at an empty shelf − extra holding − pay − shop

This is exact. `model/margins.py` has the margin.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from refurbq import tolerances
from refurbq.arrays import Array, ratio
from refurbq.model.batch import Batch, stack
from refurbq.model.flows import mix_of_shares, offers
from refurbq.model.margins import NO_ACTIVITY, new_unit_margin, refurbished_unit_margin
from refurbq.model.network import network
from refurbq.model.profit import TERMS, Activity, Jobs, total_profit
from refurbq.outcomes.outcome import Outcome
from refurbq.outcomes.selection import for_every_row
from refurbq.scenario import arrangements


class GradeMargin(NamedTuple):
    """One refurbished unit of a grade, against dismantling it. Costs are negative.

    Where a unit's trips differ, each amount is the mean over the units refurbished, or that of a
    first return if there are none.
    """

    grade: str
    resale: float
    """Its price after refunds and fees, and its parts if it comes back."""
    repair: float
    not_dismantled: float
    new_sales: float
    """The margin on the new sales that it takes."""
    units: float
    """How many are refurbished per unit time."""
    share: float
    """The share of this grade's first returns that is refurbished."""
    technicians_time: float
    """The pay for the time that one unit takes. It is not in the margin."""

    @property
    def margin(self) -> float:
        return self.resale + self.repair + self.not_dismantled + self.new_sales


class GainItem(NamedTuple):
    words: str
    amount: float
    """Per unit time."""


class Arithmetic(NamedTuple):
    price: float
    """That at which the margins are taken."""
    new_margin: float
    """The margin on a new unit."""
    price_cut: float
    """What it costs to lower the price of all units enough to sell one more; 0 if it is fixed."""
    grades: list[GradeMargin]
    lines: list[GainItem]
    """The rest of the gain over not refurbishing. If that overloads a station, it has no holding
    cost to compare with, and the line on holding is left out."""


def arithmetic_of(policy: Outcome) -> Arithmetic:
    scenario = policy.scenario
    batch = stack([scenario], len(policy.shares))
    price = _price_for_margins(policy)
    new_margin = new_unit_margin(batch).item()
    cannibalization = policy.market["cannibalization"] or 0.0
    parts = refurbished_unit_margin(batch, price)

    shares = for_every_row(batch, np.array(policy.shares))[..., None]
    flows = (policy.new_demand * offers(batch.classes, shares) * shares)[..., 0]
    units = flows.sum(axis=0)

    def by_grade(by_class: Array) -> Array:
        table = by_class.reshape(flows.shape)
        return ratio((flows * table).sum(axis=0), units, if_zero=table[0])

    sale = by_grade(parts.sale)
    resale = sale + by_grade(parts.comes_back)
    repair = by_grade(parts.repair)
    not_dismantled = by_grade(parts.not_dismantled)
    pay_for_time = arrangements.technicians_pay(scenario) * by_grade(batch.classes.effects.time)
    grades = [
        GradeMargin(
            grade=grade.name,
            resale=float(resale[r]),
            repair=float(repair[r]),
            not_dismantled=float(not_dismantled[r]),
            new_sales=-cannibalization * new_margin,
            units=float(units[r]),
            share=policy.shares[0][r],
            technicians_time=float(pay_for_time[r]),
        )
        for r, grade in enumerate(scenario.grades)
    ]

    bounds = arrangements.as_run(scenario)
    elasticity = policy.market["elasticity"]
    price_cut = 0.0
    if policy.supply and elasticity and bounds.lowest_price < bounds.highest_price:
        price_cut = float(np.average(sale, weights=units)) / elasticity
    lines = _other_lines(policy, batch, new_margin) if policy.supply else []
    return Arithmetic(price, new_margin, price_cut, grades, lines)


def _price_for_margins(policy: Outcome) -> float:
    """A policy that sells nothing has no real price, so today's or a known one stands in."""
    scenario = policy.scenario
    known = scenario.market.refurbished_demand
    if policy.supply:
        return policy.refurbished_price
    if known and known.price:
        return known.price
    if scenario.today and scenario.today.refurbished_price:
        return scenario.today.refurbished_price
    return policy.refurbished_price


def _other_lines(policy: Outcome, batch: Batch, new_margin: float) -> list[GainItem]:
    nothing = mix_of_shares(batch.classes, batch.for_each_class(0.0))
    with np.errstate(all="ignore"):  # a station may be overloaded
        idle = network(batch, nothing, demand=np.zeros(1)).activity

    taken_by_sales = (policy.market["cannibalization"] or 0.0) * policy.supply
    lost_at_empty_shelf = idle.orders.item() - policy.new_demand - taken_by_sales
    lines = [GainItem("new sales lost when the shelf is empty", -lost_at_empty_shelf * new_margin)]

    price_drop = batch.for_each(batch.price_drop).item()
    at_starting_prices = policy.terms["dismantled_sales"] / (1 - price_drop * policy.dismantled)
    fall = at_starting_prices - policy.terms["dismantled_sales"]
    lines.append(GainItem("a better price for fewer parts", _fall_in_parts(batch, idle) - fall))

    open_shop = NO_ACTIVITY._replace(is_open=True)
    if policy.gain is not None:
        extra_jobs = (policy.jobs[name] - jobs for name, jobs in idle.jobs._asdict().items())
        open_shop = open_shop._replace(jobs=Jobs._make(extra_jobs))
    lines += [GainItem(term.words, np.sum(term.amount(batch, open_shop)).item()) for term in TERMS]
    noise = tolerances.ROUNDING * policy.terms["new_sales"]
    return [line for line in lines if abs(line.amount) > noise]


def _fall_in_parts(batch: Batch, activity: Activity) -> float:
    """What the dismantled flow loses because its volume lowers its price."""
    at_starting_prices = total_profit(replace(batch, price_drop=0.0), activity)
    return (at_starting_prices - total_profit(batch, activity)).item()
