"""What if one line both makes new products and refurbishes returns?

Stations 1 and 4 become one station. Each product keeps its own time, scv and holding cost.
"""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from refurbq import InfeasibleError, InputError, Scenario, modelling, network

# A share of exactly 0 would close the store, which is a candidate of its own.
_LEAST = 1e-6


class Parameters(modelling.Parameters):
    servers: modelling.Count = 2
    """Those of the shared line. They replace both stations' own."""
    first: Literal["new", "none"] = "new"
    """Whether orders go before repairs, or all are served in order of arrival."""


class Row(NamedTuple):
    profit: float
    gain: float | None
    supply: float
    percent_over_steady_supply: float | None
    """The supply over the best one with a constant time to manufacture, in percent of that."""
    refurbished_price: float
    shares: list[list[float]]
    line_utilization: float
    converged: bool


class State(NamedTuple):
    profit: float
    shares: list[list[float]]
    demand: modelling.Demand
    jobs: dict[str, float]
    line_utilization: float
    slacks: list[float]


class Optimum(NamedTuple):
    state: State
    converged: bool


def _check(scenario: Scenario, parameters: Parameters) -> None:
    if (rule := scenario.policy.priority) not in ("none", "grade"):
        raise InputError(f"policy.priority: must be none or grade (got {rule!r})")


@modelling.model(
    honours=[*modelling.PAPER_KEYS, "policy.priority"],
    ignores=["stations.manufacturing.servers", "stations.refurbishing.servers"],
    check=_check,
)
def shared_facility(scenario: Scenario, parameters: Parameters) -> Row:
    """The best price and shares: one for each grade under `grade`, and one for all under `none`."""
    idle = _idle_state(scenario, parameters)
    best = _optimum(scenario, parameters, idle)
    steady = best
    making = scenario.stations.manufacturing
    if making and making.scv > 0:
        constant_time = modelling.changed(scenario, {"stations.manufacturing.scv": 0})
        steady = _optimum(constant_time, parameters, _idle_state(constant_time, parameters))

    supply = best.state.demand.supply
    steady_supply = steady.state.demand.supply
    return Row(
        profit=best.state.profit,
        gain=best.state.profit - idle.profit if idle else None,
        supply=supply,
        percent_over_steady_supply=100 * (supply / steady_supply - 1) if steady_supply else None,
        refurbished_price=best.state.demand.price,
        shares=best.state.shares,
        line_utilization=best.state.line_utilization,
        converged=best.converged and steady.converged,
    )


def state_at(
    scenario: Scenario, parameters: Parameters, shares: ArrayLike, service_level: float
) -> State:
    """Raises InfeasibleError if a station is unstable."""
    by_grade = np.broadcast_to(shares, (1, len(scenario.grades)))
    flows = modelling.flows_of(scenario, by_grade)
    demand = modelling.demand_at(scenario, flows, service_level)
    paper = modelling.paper_network(scenario, flows, demand.new, demand.refurbished)
    solution = network.solve(with_one_line(paper, parameters))

    stations = solution.stations
    open_orders = solution.visits["line", "new"].jobs
    jobs = {
        "manufacturing": open_orders,
        "consumers": stations["consumers"].jobs,
        "evaluation": stations["evaluation"].jobs,
        "refurbishing": stations["line"].jobs - open_orders,
        "store": stations["store"].jobs,
    }
    terms = modelling.profit_terms(scenario, flows, demand.new, demand.revenue, jobs)
    most_busy = scenario.constraints.max_utilization
    slacks = [
        most_busy - stations["line"].utilization,
        most_busy - stations["evaluation"].utilization,
        demand.price / scenario.market.new_price,
    ]
    line_utilization = stations["line"].utilization
    return State(sum(terms.values()), by_grade.tolist(), demand, jobs, line_utilization, slacks)


def with_one_line(paper: network.Network, parameters: Parameters) -> network.Network:
    """What leaves the line goes to its buyer or to the store, so its departures split by class."""
    repairs = paper.stations["refurbishing"].priority
    priority = [["new"], *repairs] if parameters.first == "new" else []
    merged = paper.moved("manufacturing", "line").moved("refurbishing", "line")
    return merged.updated({"line": network.Station(parameters.servers, priority, split="class")})


def _optimum(scenario: Scenario, parameters: Parameters, idle: State | None) -> Optimum:
    """A point of the search holds the shares, and then log(1 − service level).

    The stock soars as the service level nears 1. The logarithm evens that out, which saves steps.
    """
    limits = scenario.constraints
    share_count = len(scenario.grades) if scenario.policy.priority == "grade" else 1
    lowest_level = max(limits.min_service_level, _LEAST)
    box = [(_LEAST, 1.0)] + [(0.0, 1.0)] * (share_count - 1)
    box.append((np.log(1 - limits.max_utilization), np.log(1 - lowest_level)))

    def state_of(point: NDArray[np.floating]) -> State:
        service_level = 1 - np.exp(point[-1])
        return state_at(scenario, parameters, point[:-1], service_level)

    def trial(point: NDArray[np.floating]) -> modelling.Trial:
        state = state_of(point)
        return modelling.Trial(state.profit, state.slacks)

    try:
        found = modelling.maximize(trial, box)
    except InfeasibleError:
        if idle is None:
            raise
        # Where refurbishing nothing is feasible, so is refurbishing a little: the search missed it.
        return Optimum(idle, converged=False)
    best = idle if idle and idle.profit >= found.value else state_of(found.point)
    return Optimum(best, found.converged)


def _idle_state(scenario: Scenario, parameters: Parameters) -> State | None:
    """Refurbishing nothing, or None if that overloads a station."""
    try:
        idle = state_at(scenario, parameters, shares=0.0, service_level=1)
    except InfeasibleError:
        return None
    return idle if min(idle.slacks) >= 0 else None
