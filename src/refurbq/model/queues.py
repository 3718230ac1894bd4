"""One station on its own: its load, and the textbook formulas that both approximations use."""

from typing import NamedTuple

import numpy as np

from refurbq.model import TINY, Array, Values
from refurbq.model.flows import Mix
from refurbq.scenario.schema import Stations


class Queue(NamedTuple):
    rate: Array
    """λ."""
    utilization: Array
    """ρ = λ E[S] / m."""
    scv: Values
    """c_s²."""
    servers: int


def loads(stations: Stations, mix: Mix) -> dict[str, Values]:
    """Utilization of stations 1, 3 and 4 per unit of new demand."""
    making, grading = stations.manufacturing, stations.evaluation
    return {
        "manufacturing": making.mean_time / making.servers,
        "evaluation": mix.returned * (grading.mean_time / grading.servers),
        "refurbishing": mix.work / stations.refurbishing.servers,
    }


def queues_of(stations: Stations, mix: Mix, new: Array, refurbished: Array) -> dict[str, Queue]:
    """Stations 1, 3, 4 and 5 at demands λ_new and λ_ref."""
    rho = {name: new * load for name, load in loads(stations, mix).items()}
    making, grading = stations.manufacturing, stations.evaluation
    supply = new * mix.refurbished
    return {
        "manufacturing": Queue(new, rho["manufacturing"], making.scv, making.servers),
        "evaluation": Queue(new * mix.returned, rho["evaluation"], grading.scv, grading.servers),
        "refurbishing": Queue(supply, rho["refurbishing"], mix.scv, stations.refurbishing.servers),
        "store": Queue(supply, supply / (refurbished + TINY), 1.0, 1),
    }


def erlang_c(queue: Queue) -> Array:
    """The chance of having to wait in an M/M/m queue.

    Erlang B's recursion gives the paper's sum of factorials without overflow.
    """
    rho = queue.utilization
    if queue.servers == 1:
        return rho
    offered = rho * queue.servers
    blocked = np.ones_like(rho)
    for server in range(1, queue.servers + 1):
        overflow = offered * blocked
        blocked = overflow / (server + overflow)
    return blocked / (1 - rho * (1 - blocked))


def markov_waiting(queue: Queue, wait_chance: Array) -> Array:
    """The mean number waiting in an M/M/m queue, λ W_M/M/m."""
    return wait_chance * queue.utilization / (1 - queue.utilization)


def priority_factor(mix: Mix, utilization: Array) -> Values:
    """Station 4's mean wait under priority over that under first come, first served (Cobham)."""
    if len(mix.group_share) < 2:
        return 1.0
    spare = 1 - np.moveaxis(mix.work_ahead, 0, -1) * utilization[..., None]  # 1 − σ_k
    waits = np.moveaxis(mix.group_share, 0, -1) / spare
    waits[..., 1:] /= spare[..., :-1]
    return (1 - utilization) * np.einsum("...k->...", waits)
