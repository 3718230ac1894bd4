"""The whole network at a policy: jobs at each station, and profit per unit time."""

from typing import NamedTuple

from refurbq.model import Array, Values, decomposition, refined
from refurbq.model.demand import new_demand_at, price_at
from refurbq.model.flows import Mix
from refurbq.model.queues import Queue, priority_factor, queues_of
from refurbq.scenario.schema import STATIONS, Scenario


class Network(NamedTuple):
    price: Values
    new_demand: Array
    refurbished_demand: Array
    queues: dict[str, Queue]
    jobs: dict[str, Array]
    terms: dict[str, Array]
    """Revenues positive and costs negative."""

    @property
    def profit(self) -> Array:
        first, *rest = self.terms.values()
        return sum(rest, first)


def network(scenario: Scenario, mix: Mix, price: Values, new: Array, refurbished: Array) -> Network:
    """The network at price P_ref with demands λ_new and λ_ref. Every station must be stable."""
    queues = queues_of(scenario.stations, mix, new, refurbished)
    jobs = _jobs(scenario, mix, queues)
    terms = _terms(scenario, mix, price, new, jobs)
    return Network(price, new, refurbished, queues, jobs, terms)


def network_at_demand(scenario: Scenario, mix: Mix, delta: Values, refurbished: Array) -> Network:
    """The network at the price that draws a demand of λ_ref: the optimizer's variable."""
    price = price_at(scenario.market, delta, refurbished)
    new = new_demand_at(scenario.market, delta, refurbished)
    return network(scenario, mix, price, new, refurbished)


def _jobs(scenario: Scenario, mix: Mix, queues: dict[str, Queue]) -> dict[str, Array]:
    priority = priority_factor(mix, queues["refurbishing"].utilization)
    if scenario.approximation == "refined":
        waiting = refined.waiting(queues, scenario.stations.consumers, mix, priority)
    else:
        waiting = decomposition.waiting(queues, mix)
    waiting["refurbishing"] *= priority
    jobs = {name: q.servers * q.utilization + waiting[name] for name, q in queues.items()}
    sales = queues["manufacturing"].rate + queues["store"].rate
    jobs["consumers"] = sales * scenario.stations.consumers.mean_time
    return {name: jobs[name] for name in STATIONS}


def _terms(
    scenario: Scenario, mix: Mix, price: Values, new: Array, jobs: dict[str, Array]
) -> dict[str, Array]:
    market, costs = scenario.market, scenario.costs
    dismantled = new * (mix.returned - mix.refurbished)
    price_drop = dismantled * (market.dismantle_price_slope / market.size)
    first, *rest = (
        jobs[name] * -getattr(scenario.stations, name).holding_cost for name in STATIONS
    )
    return {
        "new_sales": new * (market.new_price * (1 - scenario.returns.probability[0])),
        "refurbished_sales": new * price * (mix.refurbished - mix.returned_again),
        "dismantled_sales": new * mix.dismantle_value * (1 - price_drop),
        "manufacturing": new * -costs.manufacture,
        "dismantling": dismantled * -costs.dismantle,
        "transfer": new * (mix.refurbished * -costs.to_refurbishing),
        "refurbishing": new * -mix.refurbish_cost,
        "holding": sum(rest, first),
    }
