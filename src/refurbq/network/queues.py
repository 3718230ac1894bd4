"""One station on its own, as a GI/G/m queue: the textbook formulas of the paper's section 2."""

import math
from dataclasses import dataclass

from refurbq import tolerances


@dataclass(slots=True)
class Queue:
    """A station with its classes pooled, and without the scv of its arrivals."""

    rate: float
    """λ."""
    mean_time: float
    """E[S]."""
    scv: float
    """c_s²."""
    servers: float
    """m."""
    utilization: float
    """ρ = λ E[S] / m."""


def fcfs_wait(queue: Queue, arrival_scv: float) -> float:
    """The mean wait, first come, first served (FCFS).

        E[W] = (c_a² + c_s²) / 2 · g · E[W]_M/M/m        E[W]_M/M/m = C E[S] / (m (1 − ρ))

        g = exp(−2 (1 − ρ) (1 − c_a²)² / (3 ρ (c_a² + c_s²)))  if c_a² < 1, and otherwise 1

    The factor g is Krämer and Langenbach-Belz's.
    """
    rho = queue.utilization
    variability = (arrival_scv + queue.scv) / 2
    if rho * variability <= 0:
        return 0.0
    markov_wait = erlang_c(int(queue.servers), rho) * queue.mean_time / (queue.servers * (1 - rho))
    smoothness = max(1 - arrival_scv, 0)
    g = math.exp(-(1 - rho) * smoothness**2 / (3 * rho * variability))
    return variability * g * markov_wait


def erlang_c(servers: int, utilization: float) -> float:
    """C, the chance of having to wait in an M/M/m queue.

    The paper's factorials overflow for many servers, so we use Erlang's loss formula B:

        C = 1 / (ρ + (1 − ρ) / B)        1 / B = Σ_k m (m − 1) … (m − k + 1) / (m ρ)^k

    >>> round(erlang_c(servers=2, utilization=0.5), 6)
    0.333333
    """
    offered = servers * utilization
    term = 1.0
    inverse_b = 1.0
    for factor in range(servers, 0, -1):
        term *= factor / offered
        inverse_b += term
        if inverse_b == math.inf or term < tolerances.LAST_DIGIT * inverse_b:
            break  # the remaining terms would change nothing
    return 1 / (utilization + (1 - utilization) * inverse_b)


def priority_waits(queue: Queue, fcfs: float, group_utilizations: list[float]) -> list[float]:
    """The mean wait of each priority group, in order of service and without preemption.

        E[W_k] = E[W]_FCFS (1 − ρ) / ((1 − σ_(k−1)) (1 − σ_k))

    σ_k is the utilization due to groups 1 to k. This is Cobham's formula, which is exact for
    M/G/1. In its place the paper prints each class's own ρ.
    """
    rho = queue.utilization
    waits = []
    ahead = 0.0
    for own in group_utilizations:
        so_far = min(ahead + own, rho)  # rounding must not carry it past ρ, and so to 1
        waits.append(fcfs * (1 - rho) / ((1 - ahead) * (1 - so_far)))
        ahead = so_far
    return waits
