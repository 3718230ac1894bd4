"""When is a costly, imperfect test of a return's grade better than the free count of its returns?

With the probability a, the test gives the true grade. Otherwise it gives a grade that is drawn
afresh from that trip's mix. The policy sees only this label. Labels are therefore the grades of a
new scenario, which the library solves.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy  # it loads each of its parts on first use
from numpy.typing import NDArray

from refurbq import InfeasibleError, InputError, Outcome, Scenario, modelling, optimize

# The cost at which a test breaks even is found to this share of itself.
_COST_PRECISION = 1e-6
# A relative difference below this is rounding.
_TIE = 1e-8


class Parameters(modelling.Parameters):
    accuracy: modelling.Share = 1.0
    """The probability a."""
    cost: modelling.Amount = 0.0
    """What the test costs for each return."""


class Row(NamedTuple):
    profit: float
    gain: float | None
    supply: float
    refurbished_price: float
    shares: list[list[float]]
    profit_by_return_count: float | None
    break_even_cost: float | None


def _check(scenario: Scenario, parameters: Parameters) -> None:
    """A label has the means of its units. There is no mean of being ruled out, or of a price."""
    if parameters.accuracy == 1:
        return
    for grade in scenario.grades:
        if not grade.refurbish:
            raise InputError(f"grades.{grade.name}.refurbish: needs an accuracy of 1 (got 'no')")
        if grade.sells_for != scenario.grades[0].sells_for:
            raise InputError(
                f"grades.{grade.name}.sells_for: must be the same for all grades, unless the "
                f"accuracy is 1 (got {grade.sells_for:g})"
            )


# The library solves the labelled scenario, so every key works.
@modelling.model(honours="*", check=_check)
def grading(scenario: Scenario, parameters: Parameters) -> Row:
    """The scenario's rule sorts by the labels. A firm that refurbishes nothing does not test."""
    labelled = as_labelled(scenario, parameters.accuracy)
    best = _tested(labelled, parameters.cost)
    idle = _untested(scenario, {"policy.max_refurbishments": 0})
    if idle and idle.profit >= best.profit:
        best = idle

    by_count = _untested(scenario, {"policy.priority": "type"})
    return Row(
        profit=best.profit,
        gain=best.profit - idle.profit if idle else None,
        supply=best.supply,
        refurbished_price=best.refurbished_price,
        shares=best.shares,
        profit_by_return_count=by_count.profit if by_count else None,
        break_even_cost=_break_even_cost(labelled, by_count.profit) if by_count else None,
    )


def as_labelled(scenario: Scenario, accuracy: float) -> Scenario:
    """A label is as common as its grade. Its means are a × its grade's + (1 − a) × the mix's."""
    if accuracy == 1:
        return scenario
    grades = scenario.grades
    turnaround = scenario.stations.refurbishing.turnaround  # a contractor's grades state no time
    lists = {
        "share": [grade.share for grade in grades],
        "cost": [grade.refurbish_cost or () for grade in grades],
        "price": [grade.dismantle_price for grade in grades],
        "time": [grade.refurbish_time or (turnaround or 0,) for grade in grades],
        "scv": [grade.refurbish_scv or (0,) for grade in grades],
    }
    trips = max(len(each) for by_grade in lists.values() for each in by_grade)
    true = {name: _table(by_grade, trips) for name, by_grade in lists.items()}

    def blurred(values: NDArray[np.floating]) -> NDArray[np.floating]:
        mix = np.average(values, axis=0, weights=true["share"])
        return accuracy * values + (1 - accuracy) * mix

    time = blurred(true["time"])
    time_squared = blurred(true["time"] ** 2 * (1 + true["scv"]))
    scv = time_squared / time**2 - 1
    labels = {
        "refurbish_cost": blurred(true["cost"]),
        "dismantle_price": blurred(true["price"]),
        "refurbish_time": time,
        "refurbish_scv": np.where(scv < _TIE, 0, scv),  # rounding must not move an scv of 0
    }
    changes = {
        f"grades.{position}.{key}": by_trip
        for key, table in labels.items()
        for position, by_trip in enumerate(table)
    }
    return modelling.changed(scenario, changes)


def _table(by_grade: Sequence[Sequence[float]], trips: int) -> NDArray[np.floating]:
    """A row for each grade and a column for each trip. A list's last entry repeats."""
    return np.array([np.pad(each, (0, trips - len(each)), mode="edge") for each in by_grade])


def _tested(labelled: Scenario, cost: float) -> Outcome:
    """Every return pays for the test, whether it is then dismantled or refurbished."""
    costs = labelled.costs
    changes = {
        "costs.dismantle": costs.dismantle + cost,
        "costs.to_refurbishing": costs.to_refurbishing + cost,
    }
    return optimize(modelling.changed(labelled, changes))


def _untested(scenario: Scenario, changes: dict[str, object]) -> Outcome | None:
    try:
        return optimize(modelling.changed(scenario, changes))
    except InfeasibleError:
        return None


def _break_even_cost(labelled: Scenario, rival_profit: float) -> float:
    """The most that the test may cost before its rival earns more; 0 if it adds nothing."""

    def lead(cost: float) -> float:
        return _tested(labelled, cost).profit - rival_profit

    free = _tested(labelled, 0)
    if free.profit - rival_profit <= _TIE * abs(rival_profit):
        return 0.0
    too_dear = 2 * (free.profit - rival_profit) / (free.supply + free.dismantled)
    while lead(too_dear) > 0:
        too_dear *= 2
    return float(scipy.optimize.brentq(lead, 0, too_dear, rtol=_COST_PRECISION))
