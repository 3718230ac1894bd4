"""A refined approximation, which weighs variability by the time scale on which a queue feels it.

This is ours, and not the paper's. With exponential times the network is a Jackson network, and
each station behaves as if its arrivals were Poisson. A station with other times adds V(t) to the
variance of the number of its departures in a time t. We call that its *burst*. To first order, a
queue downstream then holds

    ΔN = E[V(B)] / 2

more jobs, where B is that queue's busy period. The steps and symbols below are those of
docs/methods.md, which derives this.
"""

from typing import NamedTuple

import numpy as np

from refurbq.arrays import Array, Values, ratio
from refurbq.engine.formulas.batch import Batch, Station, is_unlimited
from refurbq.engine.formulas.classes import gamma_third_moment
from refurbq.engine.formulas.flows import Mix
from refurbq.engine.formulas.queues import PerQueue, Queue, erlang_c, markov_waiting


class Burst(NamedTuple):
    """The V(t) that one station causes: it grows at `slope` · λ² between two time scales."""

    slope: Array
    """σ. It is per squared flow, so that the flow at a later station accounts for the splits."""
    memory: Array
    """τ: the time after which departures have caught up with arrivals."""
    blur_squared: Values
    """θ²: below the time θ, delays on the way have smoothed the burst out."""
    span: Array
    """t_V: the time that V(t) would need to reach its limit at its first slope."""

    def delayed(self, variance: Values) -> "Burst":
        """The burst after a random delay with this variance."""
        return self._replace(blur_squared=self.blur_squared + variance)


class Server(NamedTuple):
    """A station seen as one fast server, which it is while all its servers are busy."""

    queue: Queue
    wait_chance: Array
    """C, Erlang's chance of having to wait."""
    pace: Array
    """p = E[S] / m. It is 0 at a station that is left out or has no work."""
    as_one: Values
    """a = C / ρ: the weight of this view, which is 1 for a single server."""


def as_one_server(queue: Queue) -> Server:
    wait_chance = erlang_c(queue)
    pace = ratio(queue.utilization, queue.rate)
    as_one = 1.0 if queue.is_single else ratio(wait_chance, queue.utilization)
    return Server(queue, wait_chance, pace, as_one)


def waiting(batch: Batch, queues: PerQueue[Queue], mix: Mix, priority: Values) -> PerQueue[Array]:
    """λ E[W] at each queue, before station 4's is multiplied by its `priority` factor φ.

    This is step 4: each station's burst is carried to every queue downstream.
    """
    making, grading, shop, store = map(as_one_server, queues)

    from_making = _own_burst(making, gamma_third_moment(making.queue.scv))
    reach_grading = [_past_consumers(burst, batch.consumers, mix) for burst in from_making]

    reach_shop = _passed_on(reach_grading, grading)
    reach_shop += _own_burst(grading, gamma_third_moment(grading.queue.scv))

    third_moment = np.maximum(mix.third_moment, 1)  # an idle shop has no moments
    reach_store = _passed_on(reach_shop, shop)
    reach_store += _own_burst(shop, third_moment, priority)

    past_exponential = batch.fitted.past_exponential
    return PerQueue(
        manufacturing=_waiting(making, [], past_exponential),
        evaluation=_waiting(grading, reach_grading, past_exponential),
        refurbishing=_waiting(shop, reach_shop, past_exponential),
        store=_waiting(store, reach_store, past_exponential),
    )


def poisson_waiting(queue: Queue, wait_chance: Array, past_exponential: float) -> Array:
    """Step 1: L, the mean number waiting in an M/G/m queue.

    For one server this is Pollaczek and Khinchine's formula. For several it blends M/M/m with
    Cosmetatos's correction κ for constant times, by Kimura's weight w.
    """
    m = queue.servers
    rho = queue.utilization
    one_server = markov_waiting(queue, wait_chance) * ((1 + queue.scv) / 2)
    if queue.is_single or is_unlimited(m):
        return one_server
    kappa = 1 + ratio(1 - rho, rho) * ((m - 1) * (np.sqrt(4 + 5 * m) - 2) / (16 * m))
    # Carried on past scv 1 the blend overshoots, so only a share of it counts there.
    steadiness = np.maximum(1 - queue.scv, past_exponential * (1 - queue.scv))
    weight = np.where(m > 1, steadiness, 0.0)
    return one_server / (1 - weight + weight / kappa)


def burst_of(server: Server, third_moment: Values, priority: Values = 1.0) -> Burst:
    """Step 3: the V(t) of the departures of an M/G/m queue with h = E[S³] / E[S]³."""
    queue = server.queue
    rho = queue.utilization
    scv = queue.scv
    odds = rho / (1 - rho)

    # v = V(∞) / ρ² = 2 (Var N − λ dE[N]/dλ) / ρ², with the waiting line ℓ scaled by priority.
    line = priority * (1 + scv) / (2 * (1 - rho))
    from_second_moment = line * (1 - 2 * rho - odds + rho**2 * line)
    from_third_moment = priority * odds * third_moment / 3
    limit = 2 * (from_second_moment + from_third_moment - 1)

    # For gamma times V(t) rises at λ ρ (c² − 1) and so takes `span` to reach its limit, after
    # the `lag` of a renewal process. A mixture's longer tail stretches both.
    stretched_pace = server.pace * (third_moment / gamma_third_moment(scv))
    shape = 1 + rho * ((8 * scv - 4) - rho * (5 * scv - 1)) / 6
    span = stretched_pace * shape / (1 - rho) ** 2
    lag = stretched_pace * (queue.servers * (1 + scv) / 6)

    if not queue.is_single:  # Var N also counts the spells in which some servers are idle
        spells = queue.servers - 1 + (1 - server.as_one) * odds * rho * line
        limit = server.as_one * (limit + (priority * (1 + scv) - 2) * spells)
        span = span + stretched_pace * spells

    return Burst(
        slope=ratio(limit * server.pace**2, span),
        memory=span / 2 + np.sqrt(span * (span / 4 + lag)),  # the root of τ² / (τ + lag) = span
        blur_squared=lag**2,
        span=span,
    )


def felt_variance(burst: Burst, server: Server) -> Array:
    """Step 5: E[V(B)] / λ² over the server's busy period B.

    The difference β(τ) − β(θ) is divided by τ − θ by hand, so that this stays finite where the
    two meet.
    """
    rate = server.queue.rate
    idle = 1 - server.queue.utilization
    residual = server.pace * ((1 + server.queue.scv) / 2)
    blur = np.sqrt(burst.blur_squared)

    slow = ratio(residual, burst.memory)
    fast = ratio(residual, blur)
    at_memory = _discounted_busy_time(server, slow)
    at_blur = _discounted_busy_time(server, fast)
    difference = at_blur * (1 + rate * at_blur) / (idle + slow * (1 + rate * (at_memory + at_blur)))
    return burst.slope * ratio(burst.memory, burst.memory + blur) * fast * difference


def _discounted_busy_time(server: Server, discount: Array) -> Array:
    """β(x) = ∫ exp(−t / x) P(B > t) dt at `discount` = residual time / x, by Takács's equation."""
    rho = server.queue.utilization
    z = 1 - rho + discount
    return 2 * server.pace / (z + np.sqrt(z**2 + 4 * discount * rho))


def _waiting(server: Server, bursts: list[Burst], past_exponential: float) -> Array:
    """max(L + a Σ E[V(B)] / 2, 0), summed over the bursts from upstream."""
    queue = server.queue
    alone = poisson_waiting(queue, server.wait_chance, past_exponential)
    if not bursts or _is_left_out(server):
        return alone
    felt = sum(felt_variance(burst, server) for burst in bursts)
    return np.maximum(alone + server.as_one * queue.rate**2 * felt / 2, 0)


def _own_burst(server: Server, third_moment: Values, priority: Values = 1.0) -> list[Burst]:
    return [] if _is_left_out(server) else [burst_of(server, third_moment, priority)]


def _past_consumers(burst: Burst, consumers: Station, mix: Mix) -> Burst:
    """New sales merge with the resales, and then stay with the consumers for a random time."""
    merged = burst._replace(slope=burst.slope / (1 + mix.refurbished) ** 2)
    return merged.delayed(consumers.scv * consumers.mean_time**2)


def _passed_on(bursts: list[Burst], server: Server) -> list[Burst]:
    """A queue blurs a burst by the variance of its service and by its relaxation time."""
    queue = server.queue
    if is_unlimited(queue.servers):  # a contractor takes a constant time, which blurs nothing
        return bursts
    rho = queue.utilization
    service_variance = queue.scv * (server.pace * queue.servers) ** 2
    relaxation = server.as_one * server.pace * rho * (1 + queue.scv) / (2 * (1 - rho) ** 2)
    return [burst.delayed(service_variance + relaxation**2) for burst in bursts]


def _is_left_out(server: Server) -> bool:
    """Whether it has no work in any scenario, so that its formulas need not be computed."""
    return not server.pace.any()
