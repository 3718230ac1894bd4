"""`evaluate` and `optimize`: one scenario in, one `Outcome` out."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from refurbq.arrays import Array
from refurbq.engine.formulas.batch import Batch, stack
from refurbq.engine.formulas.constraints import is_stable, open_queues
from refurbq.engine.formulas.margins import new_unit_margin
from refurbq.engine.formulas.steady_state import SteadyState
from refurbq.engine.outcomes.doubts.about_inputs import (
    doubtful_refunds,
    doubts_about,
    far_fetched,
    steep_demand,
)
from refurbq.engine.outcomes.doubts.about_today import STOCK, implausible_shelf
from refurbq.engine.outcomes.doubts.cautious import Cautious, cautious_case
from refurbq.engine.outcomes.doubts.guesses import Quote
from refurbq.engine.outcomes.doubts.record import Doubt, as_warnings
from refurbq.engine.outcomes.operation import operate, state_of
from refurbq.engine.outcomes.outcome import Outcome, outcome_of
from refurbq.engine.outcomes.reported_numbers import reported_numbers
from refurbq.engine.outcomes.selection import Operation, selection_of
from refurbq.engine.outcomes.stated_policy import (
    checked_price,
    checked_selection,
    refuse_other_shares,
)
from refurbq.engine.outcomes.status_quo import todays_outcome
from refurbq.engine.search.best import best_policies, why_infeasible
from refurbq.errors import InfeasibleError
from refurbq.inputs.scenario.schema import Scenario

Shares = Sequence[Sequence[float]]


class Judged(NamedTuple):
    outcome: Outcome
    doubts: list[Doubt]
    """The records behind its `warnings`."""
    cautious: Cautious


def evaluate(
    scenario: Scenario,
    price: float,
    shares: Shares | None = None,
    *,
    caps: Sequence[int] | None = None,
) -> Outcome:
    """Profit and congestion under a given policy.

    Parameters
    ----------
    scenario : Scenario
        Its priority rule sets the order of service; the shares need not follow the rule.
    price : float
        The price of a refurbished product (P_ref).
    shares : list of lists of float
        The share of returns that is refurbished (p_mr), with a row for each return count and an
        entry for each grade. The last row stands for all later returns.
    caps : list of int
        Under the rule `stock`, in place of shares (K_r). A return is refurbished while fewer units
        than its grade's cap are in the shop or on the shelf.

    Returns
    -------
    Outcome
        The profit and its terms, the flows, and the units at each station. A policy that breaks
        a constraint still has these, and names it in `violated`.

    Raises
    ------
    InputError
        If the price, the shares or the caps do not fit the scenario.
    InfeasibleError
        If a queue would grow without end.

    Examples
    --------
    >>> import refurbq
    >>> phone = refurbq.example_scenario({"policy.priority": "grade"})
    >>> outcome = refurbq.evaluate(phone, price=575, shares=[[1, 0.5, 0]])
    >>> round(outcome.supply), round(outcome.service_level, 2)
    (1154, 0.99)
    """
    state = operation_of(scenario, price, shares, caps)
    _refuse_unstable(state.steady)
    refuse_other_shares(scenario, shares, state)
    return beside_today(outcome_of(scenario, state))


def operation_of(
    scenario: Scenario, price: object, shares: object, caps: object = None
) -> Operation:
    """The network under a policy as a user states it. It may be unstable."""
    amount = checked_price(scenario, price)
    selection = checked_selection(scenario, shares, caps)
    batch = _stacked(scenario, selection.rows)
    # Only in the paper's market do buyers come to a store that never has anything to sell.
    on_offer = bool(selection.values.any()) or scenario.market.is_papers
    return operate(batch, np.array([amount]), selection, on_offer)


def optimize(scenario: Scenario) -> Outcome:
    """The most profitable price, and shares or caps, within the scenario's constraints.

    Parameters
    ----------
    scenario : Scenario
        Its `policy` names the priority rule, and the most times that one product may be
        refurbished (η). Refurbishing nothing is always a candidate, and wins a tie.

    Returns
    -------
    Outcome
        The best policy, with its profit, its flows and the constraints that bind.

    Raises
    ------
    InfeasibleError
        If no policy meets the constraints, naming the overloaded station.

    Examples
    --------
    >>> import refurbq
    >>> best = refurbq.optimize(refurbq.example_scenario({"policy.priority": "grade"}))
    >>> round(best.refurbished_price), [round(share, 2) for share in best.shares[0]]
    (565, [1.0, 0.64, 0.0])
    """
    batch = _stacked(scenario, 1)
    best = best_policies(batch)
    if best.profit[0] == -np.inf:
        raise InfeasibleError(why_infeasible(batch))
    return judged(outcome_of(scenario, state_of(batch, best)), scenario, is_advised=True).outcome


def gain_at(policy: Outcome, prices: Array) -> Array:
    """The gain of a policy's shares or caps at other prices; NaN where they are unstable."""
    batch = stack([policy.scenario], len(policy.shares)).repeated(len(prices))
    state = operate(batch, prices, selection_of(policy)).steady
    with np.errstate(all="ignore"):
        return np.where(is_stable(state), reported_numbers(state)["gain"], np.nan)


def beside_today(outcome: Outcome, stated: Scenario | None = None) -> Outcome:
    """With today's policy, and the warnings about the scenario.

    If the outcome's scenario changes the rule or the staff, `stated` is the one that today has.
    """
    return judged(outcome, stated or outcome.scenario, is_advised=False).outcome


def judged(outcome: Outcome, stated: Scenario, is_advised: bool) -> Judged:
    """As `beside_today`. A policy that `is_advised` is also doubted for what it rests on."""
    doubts = doubts_about(stated) + steep_demand(stated, outcome.market["elasticity"])
    batch = _stacked(stated, 1)
    doubts += doubtful_refunds(stated, new_unit_margin(batch).item())
    today = None
    if stated.today:
        try:
            today = todays_outcome(stated)
        except InfeasibleError as error:
            doubts.append(Doubt(f"{error}. Until then, there is no comparison with today"))
    quote = Quote(outcome, stated, today)
    cautious = cautious_case(quote) if is_advised else Cautious(quote.gain)
    if cautious.doubt:
        doubts.insert(0, cautious.doubt)
    if not (cautious.doubt and STOCK in cautious.doubt.keys):
        doubts += implausible_shelf(today)
    if is_advised and outcome.supply:
        doubts += far_fetched(stated, outcome)
    lead = outcome.profit - today.profit if today else None
    completed = replace(outcome, today=today, gain_over_today=lead, warnings=as_warnings(doubts))
    return Judged(completed, doubts, cautious)


@lru_cache(maxsize=8)
def _stacked(scenario: Scenario, policy_rows: int) -> Batch:
    """A scenario's batch, kept for its next policy."""
    return stack([scenario], policy_rows)


def _refuse_unstable(state: SteadyState) -> None:
    problems = []
    for name, utilization in open_queues(state).items():
        if utilization.item() < 1:
            continue
        if name == "store":
            problems.append(
                f"the store is supplied at {state.supply.item():.4g}, but demand at price "
                f"{np.max(state.price):g} is {state.refurbished_demand.item():.4g}; "
                "lower the price or the shares"
            )
        else:
            problems.append(f"{name} has utilization {utilization.item():.4g}, not below 1")
    if problems:
        raise InfeasibleError(f"unstable policy: {'; and '.join(problems)}")
