"""Work out one policy of a variation, by calling its methods in their order."""

from dataclasses import replace
from functools import cache, cached_property
from typing import Self

import numpy as np

from refurbq.arrays import Array
from refurbq.engine.formulas.demand import demand_at_service
from refurbq.engine.formulas.flows import mix_of_shares
from refurbq.engine.formulas.profit import Jobs, terms_of
from refurbq.engine.formulas.steady_state import SteadyState, steady_state
from refurbq.engine.outcomes.reported_numbers import compact
from refurbq.errors import InfeasibleError, InputError
from refurbq.inputs.parsing.keys import suggestion
from refurbq.inputs.scenario.schema import STATIONS
from refurbq.modelling.demand import Demand
from refurbq.modelling.variations.calls import inside, numbers_by_name, slip, states
from refurbq.modelling.variations.methods import Methods
from refurbq.modelling.variations.networks import network_of, papers_solution, utilizations_of
from refurbq.modelling.variations.settings import Setting
from refurbq.modelling.variations.state import State
from refurbq.network.decomposition import solve
from refurbq.network.description import Network
from refurbq.network.results import Solution


class Policy:
    """A setting with its shares and service level. Its flows are known even if it is unstable."""

    def __init__(
        self,
        variation: Methods,
        setting: Setting,
        shares: Array,
        steady: SteadyState,
        service_level: float | None = None,
    ) -> None:
        """The service level is that of `steady`, but may be given without its rounding."""
        self.variation = variation
        self.batch = steady.batch
        self.shares = shares
        self.steady = steady
        self.own_terms: dict[str, float] = {}
        """Those that the method `money` last gave."""
        with np.errstate(all="ignore"):  # a station may be overloaded
            self.activity = steady.activity
        if service_level is None:
            service_level = steady.service_level.item() if steady.supply.item() > 0 else 1.0

        price = np.asarray(self.steady.price).item()
        demand = Demand(
            new=self.steady.new_demand.item(),
            refurbished=steady.refurbished_demand.item(),
            price=price,
            supply=self.steady.supply.item(),
            revenue=price * self.activity.refurbished_kept.item(),
        )
        self.flowing = State(
            scenario=setting.scenario,
            chosen=dict(setting.chosen),
            shares=compact(shares.tolist()),
            service_level=service_level,
            demand=demand,
            returns=self.steady.queues.evaluation.rate.item(),
        )

    @classmethod
    def at_level(
        cls, variation: Methods, setting: Setting, shares: Array, service_level: float
    ) -> Self:
        """At the price that gives this service level."""
        batch = setting.batch
        shares = np.where(batch.classes.may_be_refurbished[:, 0], shares, 0.0)
        mix = mix_of_shares(batch.classes, shares[..., None])
        buyers = demand_at_service(batch.line, service_level, mix.refurbished)
        with np.errstate(all="ignore"):  # a station may be overloaded
            steady = steady_state(batch, mix, buyers)
        return cls(variation, setting, shares, steady, service_level)

    @cached_property
    def network(self) -> Network:
        return network_of(self.variation, self.flowing)

    @cached_property
    def utilizations(self) -> dict[str, float]:
        if states(self.variation, "network"):
            return utilizations_of(self.variation, self.network, self.flowing)
        queues = self.steady.queues._asdict()
        return {name: queue.utilization.item() for name, queue in queues.items()}

    @cached_property
    def slacks(self) -> dict[str, float]:
        """The room that the scenario's constraints leave."""
        constraints = self.flowing.scenario.constraints
        slacks = {
            f"constraints.max_utilization at {name}": constraints.max_utilization - utilization
            for name, utilization in self.utilizations.items()
        }
        if load := constraints.max_technician_load:
            if "refurbishing" not in self.utilizations:
                problem = "has no station 'refurbishing', so it does not honour"
                key = f"constraints.max_technician_load (got {load:g})"
                raise slip(self.variation, "network", f"{problem} {key}")
            slacks["constraints.max_technician_load"] = load - self.utilizations["refurbishing"]
        return slacks | (self._selling_slacks() if self.flowing.demand.supply > 0 else {})

    def priced(self, solution: Solution | None = None) -> State:
        """The state with its terms of profit, by the formulas unless a `solution` is given.

        Raises InfeasibleError if a station is unstable.
        """
        demand = self.flowing.demand
        if demand.supply > 0 and demand.supply >= demand.refurbished:
            raise InfeasibleError(
                f"the store is supplied at {demand.supply:.4g}, but demand at price "
                f"{demand.price:g} is {demand.refurbished:.4g}; lower the price or the shares"
            )
        for name, utilization in self.utilizations.items():
            if not utilization < 1:
                raise InfeasibleError(f"station {name!r} has utilization {utilization:.4g}")
        solved = replace(self.flowing, _solve=cache(lambda: solution or self._solution()))
        activity = self.activity
        if solution or states(self.variation, "network") or states(self.variation, "jobs"):
            activity = activity._replace(jobs=self._paying_jobs(solved))
        amounts = terms_of(self.batch, activity)
        ours = {name: np.asarray(amount).item() for name, amount in amounts.items()}
        with inside(self.variation, "money"):
            self.own_terms = numbers_by_name(self.variation.money(replace(solved, _terms=ours)))
        return replace(solved, _terms=ours | self.own_terms)

    def _solution(self) -> Solution:
        if states(self.variation, "network"):
            return solve(self.network)
        return papers_solution(self.steady, self.flowing)

    def _paying_jobs(self, solved: State) -> Jobs:
        jobs = dict(Methods.jobs(self.variation, solved))
        with inside(self.variation, "jobs"):
            jobs |= numbers_by_name(self.variation.jobs(solved))
            for name in jobs.keys() - STATIONS:
                raise InputError(
                    f"{name}: has no holding cost; {suggestion(name, STATIONS)} (charge for a "
                    "station of your own in `money`)"
                )
            for name in set(STATIONS) - jobs.keys():
                raise InputError(
                    f"must say which units pay the holding cost of {name!r}, since the network "
                    "has no such station"
                )
        return Jobs._make(np.asarray(jobs[name]) for name in STATIONS)

    def _selling_slacks(self) -> dict[str, float]:
        batch = self.batch
        demand = self.flowing.demand
        slacks = {
            "constraints.min_service_level": self.flowing.service_level - batch.min_service_level,
            "the lowest price": (demand.price - batch.lowest_price) / batch.new_price,
            "the highest price": (batch.highest_price - demand.price) / batch.new_price,
            "the paper's constraint (1)": 1 - demand.refurbished / batch.line.crowded_from,
        }
        return {name: np.asarray(slack).item() for name, slack in slacks.items()}
