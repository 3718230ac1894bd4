"""The paper's parametric decomposition (its section 2 and Appendix B), for any open network.

Each station is taken for a GI/G/m queue of its own. All that it learns from the others is the rate
of its arrivals, and c_a², the scv of the gaps between them.
"""

import math
from dataclasses import dataclass, replace

from refurbq.errors import InfeasibleError, InputError
from refurbq.network.checks import check
from refurbq.network.description import Network, Station
from refurbq.network.linear import fixed_point
from refurbq.network.queues import Queue, fcfs_wait, priority_waits
from refurbq.network.results import Measures, Solution
from refurbq.network.traffic import Traffic, traffic_of


@dataclass(slots=True)
class _Load:
    """What one class asks of one station."""

    name: str
    rate: float
    mean_time: float
    scv: float


def solve(network: Network) -> Solution:
    """The steady state of a network, by the paper's two-moment decomposition.

    Rates and utilizations are exact. Waits are exact in a Jackson network, and at one server whose
    units all arrive from outside in Poisson streams. Elsewhere they are approximate, and `simulate`
    tells by how much. With many servers and arrivals that are not Poisson, they can be far off.

    Parameters
    ----------
    network : Network

    Returns
    -------
    Solution
        Rates, utilizations, waits and mean numbers, by station and by (station, class).

    Raises
    ------
    InputError
        If a name or number is wrong, routes add up to more than 1, or a class never leaves.
    InfeasibleError
        If a station's utilization is not below 1.

    Examples
    --------
    >>> from refurbq.network import Network, Station, Visit, solve
    >>> stations = {"saw": Station(), "paint": Station(servers=2)}
    >>> visits = {
    ...     ("saw", "door"): Visit(1, scv=0, arrival_rate=0.8, routes={("paint", "door"): 1}),
    ...     ("paint", "door"): Visit(2),
    ... }
    >>> solution = solve(Network(stations, visits))
    >>> round(solution.stations["saw"].wait, 2), round(solution.arrival_scv["paint"], 2)
    (2.0, 0.36)
    """
    check(network)
    traffic = traffic_of(network)
    loads: dict[str, list[_Load]] = {station: [] for station in network.stations}
    for ((station, name), visit), rate in zip(network.visits.items(), traffic.rates, strict=True):
        loads[station].append(_Load(name, rate, float(visit.mean_time), float(visit.scv)))
    queues = {name: _pooled(loads[name], each) for name, each in network.stations.items()}
    _refuse_unstable(queues)
    passes = {name: _passes(name, queue, traffic) for name, queue in queues.items()}
    merged = {name: _as_one_service(queue, passes[name]) for name, queue in queues.items()}
    arrival_scv = _arrival_scvs(network, merged, traffic)

    stations = {}
    visits = {}
    for station, queue in queues.items():
        fcfs = fcfs_wait(merged[station], arrival_scv[station]) / passes[station]
        waits = _class_waits(network.stations[station], queue, loads[station], fcfs)
        waiting = 0.0
        for load, wait in zip(loads[station], waits, strict=True):
            utilization = load.rate * load.mean_time / queue.servers
            jobs = load.rate * (wait + load.mean_time)  # Little's law
            visits[station, load.name] = Measures(load.rate, utilization, wait, jobs)
            waiting += load.rate * wait
        jobs = waiting + queue.rate * queue.mean_time
        if not math.isfinite(jobs + queue.scv):
            raise InputError(f"station {station!r}: its numbers are too large to compute with")
        mean_wait = waiting / queue.rate if queue.rate else 0.0
        stations[station] = Measures(queue.rate, queue.utilization, mean_wait, jobs)
    return Solution(stations, visits, arrival_scv)


def _pooled(loads: list[_Load], station: Station) -> Queue:
    """A station's time is the mixture of those of its classes, weighted by their rates.

    E[S] = Σ λ_k E[S_k] / λ        c_s² = E[S²] / E[S]² − 1
    """
    servers = float(station.servers)
    rate = 0.0
    work = 0.0
    for load in loads:
        rate += load.rate
        work += load.rate * load.mean_time
    if work == 0:
        return Queue(rate, mean_time=0.0, scv=1.0, servers=servers, utilization=0.0)
    mean_time = work / rate
    second_moment = 0.0  # in units of the mean, so that no unit of time is too small
    for load in loads:
        relative_time = load.mean_time / mean_time
        second_moment += load.rate / rate * relative_time * relative_time * (1 + load.scv)
    return Queue(rate, mean_time, second_moment - 1, servers, utilization=work / servers)


def _passes(name: str, queue: Queue, traffic: Traffic) -> float:
    """The mean number of services in a row that a unit gets at a station: 1 / (1 − p)."""
    repeats = traffic.arcs.get((name, name), 0.0)
    return queue.rate / (queue.rate - repeats) if repeats else 1.0


def _as_one_service(queue: Queue, passes: float) -> Queue:
    """Units that come straight back are no fresh arrivals, so they count as one longer service.

        λ' = (1 − p) λ        E[S'] = E[S] / (1 − p)        c_s'² = p + (1 − p) c_s²

    p is the share of departures that come back. This step is from Whitt's Queueing Network
    Analyzer, and the paper has no need of it.
    """
    if passes == 1:
        return queue
    scv = 1 + (queue.scv - 1) / passes
    return replace(queue, rate=queue.rate / passes, mean_time=queue.mean_time * passes, scv=scv)


def _refuse_unstable(queues: dict[str, Queue]) -> None:
    problems = [
        f"station {name!r} has utilization {queue.utilization:.4g}, not below 1"
        for name, queue in queues.items()
        if not queue.utilization < 1
    ]
    if problems:
        raise InfeasibleError(f"unstable network: {'; and '.join(problems)}")


def _arrival_scvs(network: Network, queues: dict[str, Queue], traffic: Traffic) -> dict[str, float]:
    """c_a² at each station, from the variability equations.

        departures         c_d² = 1 + (1 − ρ²) (c_a² − 1) + ρ² (c_s² − 1) / √m
        split by chance    c_ij² = p c_d² + (1 − p)               p = λ_ij / λ_i
        split by class     c_ij² = p c_d² + (1 − p) c_a²
        merge              c_aj² = Σ_i (λ_ij / λ_j) c_ij², also over arrivals from outside

    With infinitely many servers ρ is 0, so c_d² = c_a². The unknowns are the excesses c_a² − 1,
    which drops each 1 above.
    """
    number = {name: i for i, name in enumerate(queues)}
    constants = [0.0] * len(queues)
    weights: list[dict[int, float]] = [{} for _ in queues]
    for (station, _), visit in network.visits.items():
        if visit.arrival_rate:
            share_of_arrivals = visit.arrival_rate / queues[station].rate
            constants[number[station]] += share_of_arrivals * (visit.arrival_scv - 1)
    for (source, target), flow in traffic.arcs.items():
        if source == target:  # these are part of the service
            continue
        queue = queues[source]
        p = flow / queue.rate
        rho_squared = queue.utilization**2
        from_service = p * rho_squared * (queue.scv - 1) / math.sqrt(queue.servers)
        passed_on = p * (1 - rho_squared)
        if network.stations[source].split == "class":
            passed_on += 1 - p
        share_of_arrivals = flow / queues[target].rate
        constants[number[target]] += share_of_arrivals * from_service
        weights[number[source]][number[target]] = share_of_arrivals * passed_on
    excess = fixed_point(constants, weights)
    return {name: 1 + excess[i] for name, i in number.items()}


def _class_waits(station: Station, queue: Queue, loads: list[_Load], fcfs: float) -> list[float]:
    """The mean wait of each of `loads`, under the station's order of priority."""
    if not station.priority:
        return [fcfs] * len(loads)
    rank = {name: k for k, group in enumerate(station.priority) for name in group}
    last = len(station.priority)
    groups = [rank.get(load.name, last) for load in loads]
    utilizations = [0.0] * (last + 1)
    for group, load in zip(groups, loads, strict=True):
        utilizations[group] += load.rate * load.mean_time / queue.servers
    waits = priority_waits(queue, fcfs, utilizations)
    return [waits[group] for group in groups]
