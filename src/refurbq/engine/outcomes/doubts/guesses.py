"""The guesses about today's shop and its buyers on which a quoted gain may rest.

Each guess has a cautious alternative. `cautious.py` takes them together.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from refurbq.engine.formulas.batch import stack
from refurbq.engine.formulas.margins import refurbished_unit_margin
from refurbq.engine.outcomes.doubts.about_today import STOCK, inferred_shelf, shelf_in_words
from refurbq.engine.outcomes.doubts.record import Doubt, literal
from refurbq.engine.outcomes.outcome import Outcome
from refurbq.engine.outcomes.selection import units_by_grade
from refurbq.engine.outcomes.status_quo import todays_outcome
from refurbq.errors import InfeasibleError
from refurbq.inputs.scenario.amounts import as_percent, figure, money
from refurbq.inputs.scenario.arrangements import has_grade_prices
from refurbq.inputs.scenario.schema import Scenario
from refurbq.inputs.scenario.varying import vary


class Quote(NamedTuple):
    """A policy whose gain is quoted."""

    policy: Outcome
    stated: Scenario
    """The firm as it is today. The policy's own scenario may have another rule or other staff."""
    today: Outcome | None

    @property
    def gain(self) -> float | None:
        return self.policy.profit - self.today.profit if self.today else self.policy.gain


class Guess(NamedTuple):
    """What the gain assumes, and how the scenario changes under the cautious alternative."""

    doubt: Doubt
    """The assumption, its alternative, and what to look up."""
    of_buyers: Mapping[str, object] = {}
    """These changes hold for any policy."""
    of_today: Mapping[str, object] = {}
    """These hold only for today's."""
    is_about_mean_price: bool = False
    """Whether demand answers to the mean price that buyers pay, which no key can state."""


def guesses_behind(quote: Quote) -> list[Guess]:
    """Those that the firm's facts leave open. Some may cost nothing, or nothing alone."""
    found = (each(quote) for each in (_lost_buyers, _order_of_grades, _any_grade, _shelf))
    return [guess for guess in found if guess]


def mean_share_of_price(policy: Outcome) -> float:
    """The mean of the grades' `sells_for`, over the units that it sells."""
    shares = [grade.sells_for for grade in policy.scenario.grades]
    return float(np.average(shares, weights=units_by_grade(policy)))


def _lost_buyers(quote: Quote) -> Guess | None:
    """A shop that loses buyers beside a full shelf will not win them with a smaller one."""
    facts = quote.stated.today
    has_store = quote.today is not None and quote.today.service_level is not None
    if not (facts and facts.stock and has_store):
        return None
    # A store that serves the share f of its buyers holds f / (1 − f) units on average.
    served_by_shelf = facts.stock / (1 + facts.stock)
    if served_by_shelf <= facts.served:
        return None
    changes: dict[str, object] = {"today.service_level": served_by_shelf}
    point = quote.stated.market.refurbished_demand
    if point and point.buyers and "buyers" in point.model_fields_set:
        fewer_buyers = point.buyers * facts.served / served_by_shelf
        changes["market.refurbished_demand.buyers"] = fewer_buyers
    text = (
        f"We count on the {as_percent(1 - facts.served)} of refurbished buyers whom you lose "
        f"today. But a shelf of {figure(facts.stock)} units is seldom empty, so they may leave for "
        "another reason, such as a model that you lack. Look up why they leave"
    )
    return Guess(Doubt(text), of_buyers=changes)


def _order_of_grades(quote: Quote) -> Guess | None:
    """Today's shop is taken to refurbish the grades as they are listed, whatever they earn."""
    today = quote.today
    facts = quote.stated.today
    if not (today and today.supply and facts and facts.priority == "grade"):
        return None
    grades = quote.stated.grades
    margins = refurbished_unit_margin(stack([today.scenario]), today.refurbished_price).total[:, 0]
    order = sorted(range(len(grades)), key=lambda r: -margins[r])
    is_offered = [grade.refurbish and grade.share[0] > 0 for grade in grades]
    taken = today.shares[0]
    passed_over = [r for r in order if is_offered[r] and taken[r] < 1]
    least_paying = [r for r in order if is_offered[r] and taken[r] > 0][-1]
    if not passed_over or margins[passed_over[0]] <= margins[least_paying]:
        return None
    best_first = {"grades": [grades[r] for r in order]}
    try:
        todays_outcome(vary(quote.stated, best_first))
    except InfeasibleError:  # today's technicians have no time for that, so they do not do it
        return None
    text = (
        f"We assume that today's shop refurbishes “{grades[least_paying].name}” returns before "
        f"“{grades[passed_over[0]].name}” ones, as you list them. But the latter pay better, so it "
        "may take them first already. Look up which grades it refurbishes, and list those first"
    )
    return Guess(Doubt(text), of_today=best_first)


def _any_grade(quote: Quote) -> Guess | None:
    """Demand answers to one price, although a dearer mix of grades raises what buyers pay."""
    policy = quote.policy
    if not policy.supply or quote.stated.market.has_broker or not has_grade_prices(quote.stated):
        return None
    today = quote.today
    paid = f"they would pay {_mean_price(policy)} on average"
    if today and today.supply:
        paid += f", against {_mean_price(today)} today"
    text = (
        f"We assume that buyers take any grade at its price, so that {paid}. But they may leave "
        "as dear grades replace cheap ones. Look up how many buyers of a cheap grade would pay "
        "for a dear one"
    )
    return Guess(Doubt(text), is_about_mean_price=True)


def _mean_price(policy: Outcome) -> str:
    return money(policy.scenario, mean_share_of_price(policy) * policy.refurbished_price)


def _shelf(quote: Quote) -> Guess | None:
    """A shelf that is inferred from the service level may be far larger than the real one."""
    units = inferred_shelf(quote.today)
    advised = quote.policy.jobs["store"]
    if quote.today is None or units is None or units <= advised:
        return None
    smaller = f"hold only {figure(advised, 2)}" if advised else "be nearly empty"
    finding = f"{shelf_in_words(quote.today, units)} But it may {smaller}."
    text = literal(finding) + " Look up and state {}"
    return Guess(Doubt(text, keys=(STOCK,)), of_today={STOCK: advised})
