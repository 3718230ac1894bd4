"""The command that gives the advice's figures again."""

import math
import shlex
from collections.abc import Sequence

import numpy as np

from refurbq.advice.review import Review
from refurbq.advice.staffing import technicians
from refurbq.arrays import Values
from refurbq.engine.outcomes.selection import selection_of
from refurbq.inputs.parsing.fields import limit_as_data
from refurbq.inputs.scenario.amounts import figure
from refurbq.inputs.scenario.arrangements import has_grade_prices
from refurbq.inputs.scenario.schema import ETA, RULE, SERVERS

_DIGITS = 6


def evaluate_command(review: Review, source: Sequence[str]) -> str:
    """`source` is the scenario's file and any `--set`, as they stood on the command line."""
    scenario = review.scenario
    policy = review.advice.policy
    if review.chose_hands:  # today's shop has them too, so they are set and not changed
        flag = [] if "--set" in source else ["--set"]
        source = [*source, *flag, f"{SERVERS}={technicians(policy)}"]
    selection = selection_of(policy)
    price = _price(review)
    values = selection.values[..., 0]
    is_round = all(math.isclose(float(_typed(each)), each) for each in np.append(price, values))
    if not is_round or (review.advice.keeps_today and policy.supply):
        return shlex.join(["refurbq", "compare", *source])  # nobody could type this policy
    words = ["refurbq", "evaluate", *source, "--price", _typed(price)]
    words += [f"--{selection.name}", _typed(values)]

    advised = policy.scenario.policy
    changes = []
    if advised.priority != scenario.policy.priority:
        changes.append(f"{RULE}={advised.priority}")
    if advised.max_refurbishments != scenario.policy.max_refurbishments:
        changes.append(f"{ETA}={limit_as_data(advised.max_refurbishments)}")
    if technicians(policy) != scenario.stations.refurbishing.servers:
        changes.append(f"{SERVERS}={technicians(policy)}")
    if changes:
        words += ["--change", *changes]
    return shlex.join(words)


def _price(review: Review) -> Values:
    """A number that the advice shows, or a list of them."""
    market = review.scenario.market
    policy = review.advice.policy
    if market.broker_price or not policy.supply:
        return market.broker_price or market.new_price
    if has_grade_prices(review.scenario):
        shares = np.array([grade.sells_for * grade.refurbish for grade in policy.scenario.grades])
        return policy.refurbished_price * shares
    return policy.refurbished_price


def _typed(values: Values) -> str:
    """A number or a nested list."""
    if np.ndim(values) == 0:
        return figure(float(values), _DIGITS).replace(",", "")
    return f"[{', '.join(map(_typed, np.asarray(values)))}]"
