"""The profit surface of a scenario with one share, for drawing."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from refurbq.model import Array
from refurbq.model.classes import tabulate
from refurbq.model.flows import mix_of_shares
from refurbq.model.network import network_at_demand
from refurbq.optimize.pricing import best_demand, demand_at_service
from refurbq.optimize.search import peaks
from refurbq.optimize.subproblems import LEAST_SHARE
from refurbq.scenario.schema import Scenario


@dataclass(frozen=True)
class Surface:
    share: Array
    service_level: Array
    profit: Array
    """By service level ρ_5, then share."""
    best_service_level: Array
    best_profit: Array
    """At each share's best price."""
    is_peak: NDArray[np.bool_]


def profit_surface(scenario: Scenario, points: int = 200) -> Surface:
    """Assumes that no capacity binds, so that the feasible region is the whole box."""
    classes, limits = tabulate(scenario), scenario.constraints
    share = np.maximum(np.linspace(0, 1, points) ** 2, LEAST_SHARE)
    service = np.linspace(limits.min_service_level, limits.max_utilization, points)
    delta = np.full(points, scenario.market.willingness_to_pay)
    mix = mix_of_shares(classes, np.broadcast_to(share, (*classes.shape, points)))
    demand = demand_at_service(scenario, mix, delta, service[:, None])
    best, best_profit = best_demand(scenario, mix, delta)
    return Surface(
        share=share,
        service_level=service,
        profit=network_at_demand(scenario, mix, delta, demand).profit,
        best_service_level=network_at_demand(scenario, mix, delta, best)
        .queues["store"]
        .utilization,
        best_profit=best_profit,
        is_peak=peaks(best_profit),
    )
