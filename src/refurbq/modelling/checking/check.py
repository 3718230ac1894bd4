"""The columns of a check, for a variation or for the library's own model."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from refurbq import tolerances
from refurbq.arrays import Array
from refurbq.engine.outcomes.interface import optimize
from refurbq.engine.simulator.simulation import Simulation, horizon_for, replay
from refurbq.inputs.scenario.schema import ETA, Scenario, profit_tolerance
from refurbq.inputs.scenario.varying import vary
from refurbq.modelling.checking.correction import Corrected, Gap, corrected
from refurbq.modelling.checking.neighbours import pairs_around
from refurbq.modelling.checking.profits import Simulator
from refurbq.modelling.checking.request import REPLICATIONS, Checked
from refurbq.modelling.checking.rival import best_by_evolution
from refurbq.modelling.variations.definition import Variation
from refurbq.modelling.variations.search.best import Search
from refurbq.modelling.variations.search.climber import Peak
from refurbq.modelling.variations.search.spaces import OpenStore
from refurbq.modelling.variations.trials import Policy
from refurbq.network.intervals import half_width


class Verdict(NamedTuple):
    columns: Checked
    warnings: list[str]


def check(
    variation: Variation | None,
    scenario: Scenario,
    orders: float,
    seed: int,
    after_each_point: Callable[[], object] = lambda: None,
) -> Verdict:
    """With no variation, it checks the library's own model."""
    if variation is None and (scenario.policy.meaning.sets_caps or scenario.market.has_broker):
        return _profit_and_gain(scenario, orders, seed)

    search = Search(variation or Variation(), scenario)
    best, idle, _ = search.peaks()
    simulator = Simulator(orders, seed)

    def profits_of(policy: Policy) -> Array:
        profits = simulator.profits(policy)
        after_each_point()
        return profits

    policy = best.space.policy_at(best.point)
    profits = profits_of(policy)
    gains = None
    if idle is best:
        gains = np.zeros_like(profits)
    elif idle:
        gains = profits - profits_of(idle.space.policy_at(idle.point))

    def errors_of(other: Policy) -> Array:
        return (profits if other is policy else profits_of(other)) - other.priced().profit

    optimum = Corrected(0.0, 0.0, max(best.state.demand.price, 0), 0.0)
    if isinstance(best.space, OpenStore):
        pairs = pairs_around(best.space, best.space.choice_at(best.point), policy)
        gaps = [Gap(a.flowing, b.flowing, errors_of(b) - errors_of(a)) for a, b in pairs]
        optimum = corrected(search, best, gaps, simulator.warnings)

    columns = Checked(
        simulated_profit=float(profits.mean()),
        simulated_profit_ci=half_width(profits),
        simulated_gain=None if gains is None else float(gains.mean()),
        simulated_gain_ci=None if gains is None else half_width(gains),
        simulated_supply=optimum.supply,
        simulated_supply_ci=optimum.supply_ci,
        simulated_price=optimum.price,
        simulated_price_ci=optimum.price_ci,
        found_better=None if variation is None else _found_better(search, best, seed),
    )
    return Verdict(columns, simulator.warnings)


def _found_better(search: Search, best: Peak, seed: int) -> float:
    lead = best_by_evolution(search, seed) - best.state.profit
    return lead if lead > tolerances.SAME_PEAK * profit_tolerance(best.state.scenario) else 0.0


def _profit_and_gain(scenario: Scenario, orders: float, seed: int) -> Verdict:
    """A network as data has no caps and no broker, so the engine's own simulator runs these."""

    def simulated(own: Scenario) -> Simulation:
        horizon = horizon_for(own, orders / REPLICATIONS)
        return replay(optimize(own), horizon=horizon, replications=REPLICATIONS, seed=seed, cores=1)

    best = simulated(scenario)
    columns = Checked(best.profit, best.profit_ci)
    if optimize(scenario).gain is not None:
        gain, gain_ci = best.gain_over(simulated(vary(scenario, {ETA: 0})))
        columns = columns._replace(simulated_gain=gain, simulated_gain_ci=gain_ci)
    warnings = [
        each.replace("lengthen the horizon", "raise check.orders") for each in best.warnings
    ]
    return Verdict(columns, warnings)
