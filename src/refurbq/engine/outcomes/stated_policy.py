"""Check the price, shares and caps that a user gives to `evaluate` or `simulate`."""

import math

import numpy as np

from refurbq import tolerances
from refurbq.arrays import Array
from refurbq.engine.outcomes.selection import ByCaps, ByShares, Operation, Selection
from refurbq.errors import InputError, shown
from refurbq.inputs.parsing import limits
from refurbq.inputs.parsing.fields import as_list, plain, whole_number
from refurbq.inputs.parsing.units import money, reading_in
from refurbq.inputs.scenario.schema import Scenario


def checked_price(scenario: Scenario, price: object) -> float:
    broker_price = scenario.market.broker_price
    allowance = tolerances.FEASIBILITY * scenario.market.new_price
    try:
        with reading_in(scenario.units):
            value = money(scenario.respelt("price", price))
        if value < 0:
            raise ValueError("must not be negative")
        if broker_price and abs(value - broker_price) > allowance:
            raise ValueError(
                f"is the broker's, {broker_price:g}; to try another, set "
                "market.refurbished_demand.price"
            )
    except ValueError as error:
        raise _refusal("price", str(error), price) from None
    return broker_price or value


def checked_prices(scenario: Scenario, prices: object) -> Array:
    """A price for each grade. That of a grade with `refurbish: no` is ignored."""
    grades = scenario.grades
    if scenario.market.has_broker:
        raise _refusal("price", "must be one number, since the broker sets the prices", prices)
    if not isinstance(prices, list) or len(prices) != len(grades):
        raise _refusal("price", f"must be one number, or {len(grades)}, one per grade", prices)
    amounts = np.array([checked_price(scenario, price) for price in prices])
    is_offered = np.array([grade.refurbish for grade in grades])
    if not is_offered.any() or not amounts[is_offered].all():
        raise _refusal("price", "must be above 0 for each grade that may be refurbished", prices)
    return amounts


def checked_selection(scenario: Scenario, shares: object, caps: object) -> Selection:
    """Whichever of the two the scenario's rule needs."""
    rule = scenario.policy.priority
    grades = len(scenario.grades)
    shares = _unless_missing(shares)
    caps = _unless_missing(caps)
    if scenario.policy.meaning.sets_caps:
        if caps is not None:
            return ByCaps(_checked_caps(scenario, caps))
        if shares is None:
            raise _missing("caps", example=[5] * grades)
        problem = f"follow from the caps under policy.priority {rule!r}; give caps instead"
        raise _refusal("shares", problem, shares)
    if caps is not None:
        problem = f"belong to policy.priority 'stock', but the rule is {rule!r}; give shares"
        raise _refusal("caps", problem, caps)
    if shares is None:
        raise _missing("shares", example=[[1] * grades])
    return ByShares(_checked_shares(scenario, shares)[..., None])


def refuse_other_shares(scenario: Scenario, given: object, state: Operation) -> None:
    """Shares may come with caps, as in a row of results, if they are those that result."""
    if given is None or isinstance(state.selection, ByShares):
        return
    shares = _checked_shares(scenario, plain(given))
    if not np.allclose(shares, state.shares[0, :, 0], atol=tolerances.SAME_SHARES):
        problem = "follow from the caps under policy.priority 'stock'; give caps alone"
        raise _refusal("shares", problem, given)


def _missing(name: str, example: object) -> InputError:
    return InputError(
        f"{name}: is missing; give one per grade, such as {example}. For the best {name} at "
        "one price, optimize with that price twice in constraints.price_range"
    )


def _unless_missing(value: object) -> object:
    """None for the NaN by which pandas marks an empty cell."""
    value = plain(value)
    return None if isinstance(value, float) and math.isnan(value) else value


def _checked_caps(scenario: Scenario, caps: object) -> Array:
    grades = len(scenario.grades)
    try:
        given = as_list(caps)
        if len(given) != grades:
            raise ValueError(f"must be a list of {grades}, one per grade, such as {[5] * grades}")
        column = np.array([[whole_number(cap)] for cap in given], dtype=float)
        if column.min() < 0 or column.max() > limits.CAP:
            raise ValueError(f"must not be negative, nor above the limit of {limits.CAP:,}")
    except ValueError as error:
        raise _refusal("caps", str(error), caps) from None
    _refuse_grades_ruled_out(scenario, "caps", column.T, caps)
    return column if scenario.refurbishment_limit > 0 else np.zeros_like(column)


def _checked_shares(scenario: Scenario, shares: object) -> Array:
    eta = scenario.refurbishment_limit
    grades = len(scenario.grades)
    wrong_shape = f"must be rows of {grades}, one share per grade, such as {[[1] * grades]}"
    try:
        table = np.atleast_2d(np.array(shares, dtype=float))
    except (TypeError, ValueError, OverflowError):
        raise _refusal("shares", wrong_shape, shares) from None
    if table.ndim != 2 or table.shape[1] != grades or not 0 < len(table) <= limits.REFURBISHMENTS:
        raise _refusal("shares", wrong_shape, shares)
    if not np.all((table >= 0) & (table <= 1)):  # constraints (8) and (9)
        raise _refusal("shares", "must lie between 0 and 1", shares)
    _refuse_grades_ruled_out(scenario, "shares", table, shares)
    if eta == math.inf:
        return table
    if table[max(int(eta), 1) :].any():
        section = "policy" if eta == scenario.policy.max_refurbishments else "constraints"
        problem = f"has {len(table)} rows, but {section}.max_refurbishments is {eta}"
        raise _refusal("shares", problem, shares)
    return table[: int(eta)] if eta > 0 else np.zeros((1, grades))


def _refuse_grades_ruled_out(scenario: Scenario, key: str, rows: Array, given: object) -> None:
    for grade, column in zip(scenario.grades, rows.T, strict=True):
        if column.any() and not grade.refurbish:
            problem = f"must be 0 for the grade {grade.name!r}, which has `refurbish: no`"
            raise _refusal(key, problem, given)


def _refusal(key: str, problem: str, value: object) -> InputError:
    return InputError(f"{key}: {problem} (got {shown(value)})")
