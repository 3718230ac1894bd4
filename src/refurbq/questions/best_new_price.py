"""Does refurbishing still pay if the new price is chosen too?

The paper fixes the new price. Here the firm chooses it twice, once with refurbishing and once
without, and the gain lies between those two optima.
"""

from typing import NamedTuple

import numpy as np

from refurbq import InfeasibleError, Outcome, Scenario, modelling, optimize, sweep

_PRICE = "market.new_price"
# Each round tries this many prices, between the two neighbours of the last round's best.
_PRICES = 39
_ROUNDS = 4


class Row(NamedTuple):
    profit: float
    gain: float | None
    supply: float
    new_price: float
    refurbished_price: float
    shares: list[list[float]]
    new_price_without_refurbishing: float | None
    gain_at_stated_price: float | None
    percent_of_gain_left: float | None


@modelling.model(honours=[*modelling.PAPER_KEYS, "policy.priority"])
def best_new_price(scenario: Scenario) -> Row:
    """The scenario's own new price serves only for the comparison."""
    best = _at_best_price(scenario)
    if best is None:
        raise InfeasibleError("no feasible policy at any new price")
    idle = _at_best_price(modelling.changed(scenario, {"policy.max_refurbishments": 0}))
    if idle and (best.supply == 0 or idle.profit >= best.profit):
        best = idle

    gain = best.profit - idle.profit if idle else None
    stated_gain = _gain_at_stated_price(scenario)
    return Row(
        profit=best.profit,
        gain=gain,
        supply=best.supply,
        new_price=best.scenario.market.new_price,
        refurbished_price=best.refurbished_price,
        shares=best.shares,
        new_price_without_refurbishing=idle.scenario.market.new_price if idle else None,
        gain_at_stated_price=stated_gain,
        percent_of_gain_left=100 * gain / stated_gain if stated_gain and gain is not None else None,
    )


def _at_best_price(scenario: Scenario) -> Outcome | None:
    """By grids that zoom in, since profit has kinks where a capacity starts to bind."""
    low = 0.0
    high = scenario.market.max_valuation
    for _ in range(_ROUNDS):
        grid = np.linspace(low, high, _PRICES + 2)
        optima = sweep(scenario, {_PRICE: grid[1:-1]})
        if not optima.feasible.any():
            return None
        best = optima.profit.argmax() + 1
        low = grid[best - 1]
        high = grid[best + 1]
    return optimize(modelling.changed(scenario, {_PRICE: grid[best]}))


def _gain_at_stated_price(scenario: Scenario) -> float | None:
    try:
        return optimize(scenario).gain
    except InfeasibleError:
        return None
