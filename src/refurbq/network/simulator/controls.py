"""Control variates: sums whose mean is zero, and which explain most of a run's luck.

M(v, j) is the mean work still to come at station j for a unit that begins visit v, and U_j is the
sum of M over the units in the network. Each random draw has a *surprise* for station j:

    a gap between arrivals to v     (1 − gap / mean gap) M(v, j)
    a service at j                  the time less its mean
    a route                         M(next visit, j) less its mean

Over a batch, four sums have mean zero: the surprises, the surprises times U_j as it stood before
the draw, and in steady state the changes in U_j and in U_j².
"""

from collections.abc import Mapping

import numpy as np

from refurbq.arrays import Array
from refurbq.network.description import Network
from refurbq.network.lengths import Pace
from refurbq.network.linear import fixed_point
from refurbq.network.results import Solution

# Each has four controls, and a regression needs far more batches than that.
_MOST_STATIONS = 4
# With fewer visits in a batch, the sums are too skewed for Student's interval.
_LEAST_VISITS = 20


def controlled_stations(
    solution: Solution, paces: Mapping[str, Pace], batch: float, warmup: float
) -> list[str]:
    """The busiest stations, of those for which a batch and the warm-up are long enough."""
    suitable = {
        name: station.utilization
        for name, station in solution.stations.items()
        if station.utilization > 0 and station.rate * batch >= _LEAST_VISITS
        if paces[name].relaxation <= warmup
    }
    return sorted(suitable, key=lambda name: -suitable[name])[:_MOST_STATIONS]


def work_to_come(network: Network, stations: list[str]) -> Array:
    """M(v, j) = the mean time of v if it is at j, + Σ_w p(v, w) M(w, j)."""
    number = {place: i for i, place in enumerate(network.visits)}
    backward: list[dict[int, float]] = [{} for _ in number]
    for place, visit in network.visits.items():
        for target, chance in visit.routes.items():
            backward[number[target]][number[place]] = float(chance)
    work = np.zeros((len(number), len(stations)))
    for j, station in enumerate(stations):
        own = [v.mean_time if at == station else 0.0 for (at, _), v in network.visits.items()]
        work[:, j] = fixed_point(own, backward)
    return work
