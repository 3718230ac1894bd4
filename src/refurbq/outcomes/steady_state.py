"""Policies at work: the network that a price and shares, or a price and caps, give."""

from typing import NamedTuple

import numpy as np

from refurbq.arrays import Array, Mask
from refurbq.model.batch import Batch
from refurbq.model.caps.network import capped_network
from refurbq.model.demand import price_at, refurbished_demand
from refurbq.model.flows import mix_of_shares
from refurbq.model.network import Network, network
from refurbq.search.policies import Policies


class State(NamedTuple):
    """The network's jobs and profit mean nothing where a station is unstable."""

    network: Network
    shares: Array
    caps: Array | None


def operate(
    batch: Batch, price: Array, shares: Array, caps: Array | None, on_offer: Mask | bool = True
) -> State:
    """The steady state at a price, and at caps if there are any or else at shares.

    Where refurbished products are not `on_offer`, the price draws nobody.
    """
    demand = np.where(on_offer, refurbished_demand(batch.line, price), 0.0)
    return steady_state(batch, price, demand, shares, caps)


def state_of(batch: Batch, best: Policies) -> State:
    """The steady state of the policies that a search found."""
    price = np.minimum(price_at(batch.line, best.demand), batch.new_price)
    within_range = np.clip(price, batch.lowest_price, batch.highest_price)  # undoes rounding
    price = np.where((best.demand > 0) | batch.has_broker, within_range, price)
    return steady_state(batch, price, best.demand, best.shares, best.caps)


def for_every_row(batch: Batch, shares: Array) -> Array:
    """A policy's shares with the last row repeated, so that each return count has one."""
    rows = np.arange(batch.classes.shape[0])
    return shares[np.minimum(rows, len(shares) - 1)]


def steady_state(
    batch: Batch, price: Array, demand: Array, shares: Array, caps: Array | None
) -> State:
    with np.errstate(all="ignore"):  # a station may be unstable
        if caps is not None:
            capped = capped_network(batch, price, demand, caps)
            return State(capped.network, capped.shares, caps)
        shares = for_every_row(batch, shares)
        mix = mix_of_shares(batch.classes, shares)
        return State(network(batch, mix, demand, price), shares, None)
