"""The traffic rate equations of the paper's section 2."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from refurbq import tolerances
from refurbq.errors import InputError
from refurbq.network.checks import named
from refurbq.network.description import Network
from refurbq.network.linear import fixed_point


class Traffic(NamedTuple):
    rates: list[float]
    """λ for each of the network's visits, in their order."""
    arcs: dict[tuple[str, str], float]
    """λ_ij: the flow of all classes from one station to another, wherever there is any."""


def traffic_of(network: Network) -> Traffic:
    """Solve λ_j = arrival rate_j + Σ_i λ_i p_ij, in which i and j run over the visits."""
    places = list(network.visits)
    number = {place: i for i, place in enumerate(places)}
    onward: list[dict[int, float]] = [{} for _ in places]
    feeders: list[list[int]] = [[] for _ in places]
    exits = []
    for i, visit in enumerate(network.visits.values()):
        leaving = 1.0
        for target, chance in visit.routes.items():
            if chance > 0:
                j = number[target]
                onward[i][j] = float(chance)
                feeders[j].append(i)
                leaving -= chance
        if leaving > tolerances.WHOLE_NUMBER:
            exits.append(i)
        elif leaving < 0:  # by rounding, which must not breed jobs in a loop
            onward[i] = {j: chance / (1 - leaving) for j, chance in onward[i].items()}

    can_leave = _reached(exits, feeders)
    if len(can_leave) < len(places):
        trapped = max(set(range(len(places))) - can_leave)
        raise InputError(f"{named(places[trapped])}: its jobs never leave the network")

    arrivals = [visit.arrival_rate for visit in network.visits.values()]
    solved = fixed_point(arrivals, onward)
    # Where no job ever comes, the rate must be exactly 0 and not what rounding leaves of it.
    in_use = _reached([i for i, rate in enumerate(arrivals) if rate > 0], onward)
    rates = [rate if i in in_use and not rate < 0 else 0.0 for i, rate in enumerate(solved)]

    arcs: dict[tuple[str, str], float] = defaultdict(float)
    for i, rate in enumerate(rates):
        for j, chance in onward[i].items():
            flow = rate * chance
            if flow > 0 and rates[j] > 0:
                arcs[places[i][0], places[j][0]] += flow
    return Traffic(rates, arcs)


def _reached(starts: list[int], neighbours: Sequence[Iterable[int]]) -> set[int]:
    """The starts, their neighbours, the neighbours of those, and so on."""
    reached = set(starts)
    unexplored = list(starts)
    while unexplored:
        for neighbour in neighbours[unexplored.pop()]:
            if neighbour not in reached:
                reached.add(neighbour)
                unexplored.append(neighbour)
    return reached
