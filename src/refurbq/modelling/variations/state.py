"""What a variation's methods are told of one policy."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from refurbq.errors import RefurbqError
from refurbq.inputs.scenario.schema import Scenario
from refurbq.modelling.demand import Demand
from refurbq.modelling.flows import Flows, flows_of
from refurbq.modelling.variations.decisions import Option
from refurbq.network.results import Solution


@dataclass(frozen=True)
class State:
    """One policy, and all that follows from it. Rates are per unit time.

    Attributes
    ----------
    scenario : Scenario
        As the variation's method `scenario` has changed it.
    chosen : dict
        The value of each further decision.
    shares : list of lists of float
        The share of returns that is refurbished, by return count and grade.
    service_level : float
        The share of refurbished demand that is met. It is 1 if nothing is refurbished.
    demand : Demand
        The two demands, the refurbished price, the supply and its revenue.
    returns : float
        All the products that come back, whether they are refurbished or dismantled.
    refurbished_share : float
        The share of those that is refurbished.
    flows : Flows
        What becomes of returns per new product, by return count and grade.
    solution : refurbq.network.Solution
        The network's steady state, from the method `jobs` on. Under `approximation: refined` it
        has stations only.
    terms : dict
        Each revenue and cost by name, from the method `money` on. That method sees ours, and
        later ones see its own terms too.
    profit : float
        The sum of the terms.
    violated : list of str
        In a state that `evaluate` returns, the constraints and limits that the policy breaks.
    """

    scenario: Scenario = field(repr=False)
    chosen: Mapping[str, Option]
    shares: list[list[float]]
    service_level: float
    demand: Demand
    returns: float
    # Most variations never look at the network, so it is solved only on demand.
    _solve: Callable[[], Solution] | None = field(default=None, repr=False)
    _terms: Mapping[str, float] | None = field(default=None, repr=False)
    _violated: list[str] | None = field(default=None, repr=False)

    @cached_property
    def flows(self) -> Flows:
        return flows_of(self.scenario, self.shares)

    @property
    def refurbished_share(self) -> float:
        return self.demand.supply / self.returns if self.returns else 0.0

    @property
    def solution(self) -> Solution:
        if self._solve is None:
            raise RefurbqError("state.solution is known only from the method `jobs` on")
        return self._solve()

    @property
    def terms(self) -> dict[str, float]:
        if self._terms is None:
            raise RefurbqError("state.terms is known only from the method `money` on")
        return dict(self._terms)

    @property
    def profit(self) -> float:
        return sum(self.terms.values())

    @property
    def violated(self) -> list[str]:
        if self._violated is None:
            raise RefurbqError("state.violated is known only once the policy has been priced")
        return list(self._violated)


@dataclass(frozen=True, kw_only=True)
class Optimum(State):
    """The best `State` of a variation.

    Attributes
    ----------
    idle : State or None
        Refurbishing nothing, with its own best decisions. None if that cannot meet the limits.
    gain : float or None
        The profit over that of `idle`.
    converged : bool
        Whether every climb of the search ended at a peak.
    binding : list of str
        The constraints and limits that it lies on. The end of a range is named as "price:high".
    """

    idle: State | None = field(repr=False)
    converged: bool
    binding: list[str] = field(default_factory=list)

    @property
    def gain(self) -> float | None:
        return self.profit - self.idle.profit if self.idle else None
