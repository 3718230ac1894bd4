"""Prices by grade, rounded as a shop would round them.

The model has one refurbished price, of which each grade sells for a share. A rounded list gives
the grades other shares. The one price moves with the list's mean, so that demand answers to the
rounding, and rounding up earns nothing for free.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from refurbq import tolerances
from refurbq.advice.rounding import DECIMALS, PRICE_STEPS, first_digit
from refurbq.arrays import Array, ratio
from refurbq.engine.outcomes.interface import evaluate, operation_of
from refurbq.engine.outcomes.outcome import Outcome
from refurbq.engine.outcomes.selection import selection_of, units_by_grade, units_in
from refurbq.errors import InfeasibleError, InputError
from refurbq.inputs.parsing.units import MOST_OF_PRICE
from refurbq.inputs.scenario.arrangements import as_run
from refurbq.inputs.scenario.schema import Scenario
from refurbq.inputs.scenario.varying import vary

# Where a limit holds the one price, a list's mean may miss it by this share.
_UNNOTICED = 0.005
# Under caps, the mix that weighs a list depends a little on its mean, which settles in few rounds.
_ROUNDS = 3


def with_round_prices(policy: Outcome, least_profit: float) -> Outcome:
    """The policy with the roundest list that meets every constraint and earns `least_profit`."""
    shares = np.array([grade.sells_for for grade in policy.scenario.grades])
    exact = policy.refurbished_price * shares
    selection = selection_of(policy).arguments
    for prices in _lists(policy, exact):
        with suppress(InputError, InfeasibleError):  # the model may be unable to state that list
            scenario, price = with_prices(policy.scenario, prices, **selection)
            listed = evaluate(scenario, price, **selection)
            if not listed.violated and listed.profit >= least_profit:
                return listed
    return policy


def _lists(policy: Outcome, exact: Array) -> Iterator[Array]:
    """Today's prices, and then ever finer roundings."""
    today = policy.scenario.today
    if today and today.refurbished_price:
        yield (exact * today.refurbished_price / policy.refurbished_price).round(DECIMALS)
    is_sold = units_by_grade(policy) > 0
    for step in PRICE_STEPS:
        size = step * first_digit(exact)
        count = exact / size
        remainder = count - np.floor(count + tolerances.WHOLE_NUMBER)
        # A price is rounded up if its remainder passes a cut. A cut of one half rounds to the
        # nearest, and the others shift the list's mean by one grade at a time.
        cuts = {0.5, 0.0, *remainder[is_sold].tolist()}
        for cut in sorted(cuts, key=lambda each: (abs(each - 0.5), each)):
            goes_up = remainder > np.where(is_sold, max(cut, tolerances.WHOLE_NUMBER), 0.5)
            yield ((count - remainder + goes_up).round() * size).round(DECIMALS)


def with_prices(
    scenario: Scenario, prices: Array, shares: object = None, caps: object = None
) -> tuple[Scenario, float]:
    """The scenario and the one price that give each grade its price, under these shares or caps."""
    stated = np.array([grade.sells_for for grade in scenario.grades])
    offered = [r for r, grade in enumerate(scenario.grades) if grade.refurbish]
    wanted = float(np.median((prices / stated)[offered]))
    for _ in range(_ROUNDS):
        state = operation_of(scenario, wanted, shares, caps)
        units = units_in(state.steady.batch, state.shares)[:, 0]
        wanted = float(ratio(units @ prices, units @ stated, if_zero=wanted))
    limits = as_run(scenario)
    allowed = min(max(wanted, limits.lowest_price), limits.highest_price)
    price = allowed if abs(allowed / wanted - 1) <= _UNNOTICED else wanted
    listed = {f"grades.{r}.sells_for": prices[r] / price for r in offered}
    if max(listed.values()) > MOST_OF_PRICE:
        raise InputError(f"price: no grade may cost over twice the mean (got {prices.tolist()})")
    return vary(scenario, listed), price
