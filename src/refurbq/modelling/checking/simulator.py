"""A policy's state, with the numbers of units from a simulation. Flows and money are exact."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from refurbq.arrays import Array
from refurbq.modelling.checking.request import REPLICATIONS
from refurbq.modelling.variations.state import State
from refurbq.modelling.variations.trials import Policy
from refurbq.network.decomposition import solve
from refurbq.network.description import Network
from refurbq.network.lengths import Pace, paces, round_above
from refurbq.network.results import Measures, Solution
from refurbq.network.simulator.replications import replicate

# The warm-up aims at this many settling times.
_AMPLE_SETTLING = 5


@dataclass
class Simulator:
    """All its runs have one seed, so that the gaps between policies hold little luck."""

    orders: float
    seed: int
    after_each_policy: Callable[[], object]
    _filling: list[str] = field(default_factory=list)
    _orders_needed: float = 0

    def states(self, policy: Policy) -> list[State]:
        """One at the mean over all runs, and then one nudged towards each run. See `samples_of`."""
        network = policy.network
        formula = solve(network)
        own = list(paces(network, formula).values())
        horizon, warmup = _run_of(self.orders, policy, own)
        samples = replicate(network, formula, horizon, warmup, REPLICATIONS, self.seed)
        self._filling += samples.warnings
        self.after_each_policy()

        mean = samples.waiting.mean(axis=0)
        nudged = mean + (samples.waiting - mean) / REPLICATIONS
        return [policy.priced(_with_waiting(network, formula, each)) for each in (mean, *nudged)]

    def vouch_for(self, policy: Policy) -> None:
        """An interval rests on this policy, so there is a warning if its runs are too short."""
        own = list(paces(policy.network, solve(policy.network)).values())
        orders = self.orders
        while not all(pace.is_ample(*_run_of(orders, policy, own), REPLICATIONS) for pace in own):
            orders = round_above(1.01 * orders)
        self._orders_needed = max(self._orders_needed, orders)

    @property
    def warnings(self) -> list[str]:
        if self._orders_needed <= self.orders:
            return self._filling[:1]
        return [
            "the network is too slow to settle in these runs, so the check's intervals may miss; "
            f"raise check.orders to {self._orders_needed:,.0f}"
        ]


def samples_of(numbers: Sequence[float] | Sequence[Array]) -> Array:
    """From some numbers in each of a policy's `states`, their samples, with the runs last.

    A cost may be curved in the number of units. So it is taken at the mean over all runs, and each
    run adds only its first-order share.
    """
    at_mean, *nudged = np.array(numbers, float)
    from_first = np.array(nudged) - nudged[0]  # which is exactly 0 for a number without luck
    return (at_mean + REPLICATIONS * (from_first - from_first.mean(axis=0))).T


def without_waiting(policy: Policy) -> State:
    network = policy.network
    return policy.priced(_with_waiting(network, solve(network), np.zeros(len(network.visits))))


def _run_of(orders: float, policy: Policy, own: list[Pace]) -> tuple[float, float]:
    """The horizon and the warm-up. The stations forget their start one after another."""
    time = orders / REPLICATIONS / policy.flowing.demand.new
    settling = sum(pace.relaxation for pace in own)
    warmup = float(np.clip(_AMPLE_SETTLING * settling, time / 10, time / 2))
    return warmup + 0.9 * time, warmup


def _with_waiting(network: Network, formula: Solution, waiting: Array) -> Solution:
    """The exact rates and services, with these numbers of waiting units at the visits."""

    def corrected(measures: Measures, units: float) -> Measures:
        if measures.rate == 0:
            return measures
        in_service = measures.jobs - measures.rate * measures.wait
        return replace(measures, wait=units / measures.rate, jobs=in_service + units)

    visits = {}
    at_station = dict.fromkeys(network.stations, 0.0)
    for place, units in zip(network.visits, waiting.tolist(), strict=True):
        visits[place] = corrected(formula.visits[place], units)
        at_station[place[0]] += units
    stations = {name: corrected(each, at_station[name]) for name, each in formula.stations.items()}
    return Solution(stations, visits, formula.arrival_scv)
