"""The network of a state: the paper's own, or as a variation alters it."""

import math
from collections.abc import Mapping

from refurbq import tolerances
from refurbq.engine.formulas.steady_state import SteadyState
from refurbq.errors import InputError, shown
from refurbq.modelling.stations import paper_network
from refurbq.modelling.variations.calls import inside
from refurbq.modelling.variations.methods import Methods
from refurbq.modelling.variations.state import State
from refurbq.network.checks import check, named
from refurbq.network.decomposition import solve
from refurbq.network.description import Network, Place
from refurbq.network.results import Measures, Solution
from refurbq.network.traffic import traffic_of


def network_of(variation: Methods, state: State) -> Network:
    demand = state.demand
    paper = paper_network(state.scenario, state.flows, demand.new, demand.refurbished)
    with inside(variation, "network"):
        altered = variation.network(paper, state)
        if not isinstance(altered, Network):
            raise InputError(f"must return a Network (got {shown(altered)})")
    return altered


def utilizations_of(variation: Methods, network: Network, state: State) -> dict[str, float]:
    """These follow from the rates alone, so an unstable network has them too."""
    with inside(variation, "network"):
        check(network)
        rates = dict(zip(network.visits, traffic_of(network).rates, strict=True))
        _refuse_lost_or_made_units(rates, state)
    work = dict.fromkeys(network.stations, 0.0)
    for place, visit in network.visits.items():
        work[place[0]] += rates[place] * visit.mean_time
    return {name: work[name] / station.servers for name, station in network.stations.items()}


def papers_solution(steady: SteadyState, state: State) -> Solution:
    """The network module has only the paper's formulas, so `refined` comes from the engine."""
    if not steady.batch.refined:
        demand = state.demand
        return solve(paper_network(state.scenario, state.flows, demand.new, demand.refurbished))

    scenario = state.scenario
    sales = state.demand.new + state.demand.supply
    stations = {
        "consumers": Measures(sales, 0.0, 0.0, sales * scenario.stations.consumers.mean_time)
    }
    for name, queue in steady.queues._asdict().items():
        rate = queue.rate.item()
        jobs = getattr(steady.jobs, name).item()
        utilization = queue.utilization.item()
        in_service = jobs if queue.servers == math.inf else utilization * queue.servers
        wait = (jobs - in_service) / rate if rate else 0.0
        stations[name] = Measures(rate, utilization, wait, jobs)
    return Solution(stations, visits={}, arrival_scv={})


def _refuse_lost_or_made_units(rates: Mapping[Place, float], state: State) -> None:
    """Money comes from the flows, so the network must carry just those to the buyers."""
    orders = state.demand.new
    flows = state.flows
    sold = {"new": orders}
    for row, per_order in enumerate(flows.refurbished.sum(axis=1).tolist(), start=1):
        sold[f"resale {row}"] = orders * per_order
    expected = {("consumers", name): rate for name, rate in sold.items()}
    for name, per_order in zip(flows.names.ravel().tolist(), flows.refurbished.flat, strict=True):
        if ("store", name) in rates:  # a class may have moved to a store of its own
            expected["store", name] = orders * float(per_order)

    for place, rate in expected.items():
        carried = rates.get(place, 0.0)
        if abs(carried - rate) > tolerances.WHOLE_NUMBER * orders:
            raise InputError(
                f"{'loses' if carried < rate else 'makes'} units: {named(place)} gets "
                f"{carried:.6g} per unit time, but the firm sells {rate:.6g}; a unit that has no "
                "route leaves the network"
            )
