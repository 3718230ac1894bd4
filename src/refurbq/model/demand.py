"""Demand for new and refurbished products, from buyers with uniform valuations."""

import numpy as np

from refurbq.model import Array, Values
from refurbq.scenario.schema import Market


def demands(market: Market, delta: Values, price: Values) -> tuple[Array, Array]:
    """Demand rates (λ_new, λ_ref) at a refurbished price P_ref and willingness to pay δ.

    >>> market = Market(new_price=0.5, willingness_to_pay=0.5)
    >>> [round(float(rate), 3) for rate in demands(market, 0.5, 0.2)]
    [0.4, 0.2]
    """
    indifferent = (market.new_price - price) / (1 - delta)
    new = 1 - np.clip(indifferent, market.new_price, market.max_valuation) / market.max_valuation
    refurbished = np.minimum(indifferent, market.max_valuation) - price / delta
    # Rounding must not leave a trace of demand at the price where it ends.
    refurbished = np.where(price < delta * market.new_price, np.maximum(refurbished, 0), 0)
    return market.size * new, market.size * refurbished / market.max_valuation


def undisturbed_demand(market: Market) -> float:
    """Demand for new products when no refurbished ones are on offer."""
    return market.size * (1 - market.new_price / market.max_valuation)


def new_demand_at(market: Market, delta: Values, refurbished_demand: Array) -> Array:
    """λ_new as a function of λ_ref: each refurbished buyer costs δ new ones."""
    return np.maximum(undisturbed_demand(market) - delta * refurbished_demand, 0)


def price_at(market: Market, delta: Values, refurbished_demand: Array) -> Array:
    """The price P_ref that draws a given λ_ref."""
    discount = (1 - delta) * market.max_valuation / market.size * refurbished_demand
    return delta * (market.new_price - discount)


def demand_when_free(market: Market, delta: Values) -> Values:
    """The λ_ref at which `price_at` reaches zero."""
    return market.size * market.new_price / ((1 - delta) * market.max_valuation)
