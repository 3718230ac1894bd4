"""How long a run must be for Student's interval to hold.

A shorter run is too often lucky: it meets no long queue, and so is both too low and too sure.
"""

import math
from collections import defaultdict
from typing import NamedTuple

from refurbq.network.description import Network
from refurbq.network.results import Solution

# After its warm-up, a run needs so many of a station's relaxation times, and all runs together so
# many of the services that make its queue. With these, an interval holds nine times in ten or more.
_LEAST_RELAXATIONS = 20
_LEAST_TELLING_SERVICES = 300
# A shorter run does as well after a long warm-up, if it has many such services.
_LONG_WARMUP = 3
_FEW_RELAXATIONS = 7
_MANY_TELLING_SERVICES = 5000
# What is left of the empty start may be this share of the noise.
_MOST_BIAS = 0.5


class Pace(NamedTuple):
    """How slowly a station shows its steady state."""

    relaxation: float
    """About how long it takes to forget where it started."""
    telling_rate: float
    """The services per unit time that weigh in its queue. A rare, long job may be all of them."""
    in_service: float

    def is_ample(self, horizon: float, warmup: float, runs: int) -> bool:
        length = horizon - warmup
        services = runs * length * self.telling_rate
        is_smooth = warmup >= _LONG_WARMUP * self.relaxation and services >= _MANY_TELLING_SERVICES
        relaxations = _FEW_RELAXATIONS if is_smooth else _LEAST_RELAXATIONS
        # The more units are in service, the less noise hides the start.
        over_noise = math.sqrt(max(self.in_service, 1) * runs * self.relaxation / length)
        return (
            length >= relaxations * self.relaxation
            and services >= _LEAST_TELLING_SERVICES
            and math.exp(-warmup / self.relaxation) * over_noise <= _MOST_BIAS
        )


def paces(network: Network, solution: Solution) -> dict[str, Pace]:
    """Of the stations that have any work.

    A queue's relaxation time is that of a reflected Brownian motion, after the mean rest of a
    service:

        (c_a² + c_s²) ρ² / (λ (1 − ρ)²) + E[S²] / (2 E[S])

    A queue grows with the squares of the times, so λ E[S²]² / E[S⁴] services count for it.
    """
    moments: dict[str, list[float]] = defaultdict(lambda: [0.0] * 5)
    for place, visit in network.visits.items():
        station = solution.stations[place[0]]
        if rate := solution.visits[place].rate:
            # In units of the station's mean stay, so that no unit of time is too small.
            time = visit.mean_time * station.rate / station.jobs if station.jobs else 0.0
            moment = rate / station.rate
            for power in range(5):
                moments[place[0]][power] += moment
                moment *= time * (1 + power * visit.scv)  # as for any gamma time

    found = {}
    for name, (_, first, second, _, fourth) in moments.items():
        if first > 0:
            station = solution.stations[name]
            stay = station.jobs / station.rate
            rho = station.utilization
            variability = max(solution.arrival_scv[name] + second / first**2 - 1, 0)
            of_the_queue = variability * (rho / (1 - rho)) ** 2 / station.rate
            telling = second**2 / fourth if rho else first**2 / second
            found[name] = Pace(
                relaxation=of_the_queue + stay * second / (2 * first),
                telling_rate=station.rate * telling,
                in_service=station.jobs * first,
            )
    return found


def round_above(amount: float) -> float:
    """
    >>> round_above(1234), round_above(0.05)
    (2000.0, 0.05)
    """
    decade = 10.0 ** math.floor(math.log10(amount))
    return next(each * decade for each in (1, 2, 5, 10) if each * decade >= amount)


def ample_horizon(pace: Pace, runs: int) -> float:
    """A round one, with a tenth of it for the warm-up."""
    horizon = round_above(pace.relaxation)
    while not pace.is_ample(horizon, horizon / 10, runs):
        horizon = round_above(1.5 * horizon)
    return horizon
