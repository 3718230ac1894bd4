"""Simulate a policy: the public entry to the simulator."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from refurbq.arrays import ratio
from refurbq.engine.formulas.batch import stack
from refurbq.engine.formulas.profit import total_profit
from refurbq.engine.outcomes.interface import Shares, evaluate, optimize
from refurbq.engine.outcomes.outcome import Outcome, Storable
from refurbq.engine.outcomes.selection import selection_of
from refurbq.engine.simulator.layout import Tally, plant_of
from refurbq.errors import InputError
from refurbq.inputs.parsing.fields import Amount, Count, Positive, Section, Seed
from refurbq.inputs.parsing.validation import validated
from refurbq.inputs.scenario.schema import STATIONS, Scenario
from refurbq.network.intervals import BATCHES, half_width

_DEFAULT_ORDERS = 2e6
_MOST_STRETCH = 10
_SETTLING_TIMES = 5
Replications = Annotated[Count, Field(ge=2, le=10_000)]


class _Run(Section):
    horizon: Positive | None
    warmup: Amount | None
    replications: Replications
    seed: Seed
    cores: Count | None


@dataclass(frozen=True)
class Simulation(Storable):
    """What `simulate` found for one policy. Money and flows are per unit of the scenario's time.

    Attributes
    ----------
    profit, profit_ci : float
        The mean profit, and half the width of its 95% confidence interval.
    jobs, jobs_ci : dict
        The same for the mean number of units at each station (E[N_i]).
    refurbished_price : float
        The policy's price (P_ref).
    shares : list of lists of float
        The share of returns refurbished (p_mr), by return count and grade. Under caps, the shares
        that were observed.
    supply : float
        Returns refurbished (λ_4).
    lost_sales : float
        Buyers who found the store empty.
    profit_samples : list of float
        The profit in each replication, which is one independent run.
    horizon, warmup : float
        The length of each replication, and the part at its start that was discarded.
    replications, seed : int
        The number of runs, and the seed of their random numbers.
    visits : int
        The visits to stations that were simulated in all.
    warnings : list of str
        Why the estimates may be biased, if they may.
    scenario : Scenario
        The scenario that was simulated.
    caps : list of int or None
        Under the rule `stock`, each grade's cap on the stock (K_r).

    Examples
    --------
    >>> import refurbq
    >>> run = refurbq.simulate(refurbq.example_scenario(), 560, caps=[300, 250, 0], horizon=20)
    >>> len(run.profit_samples), run.profit_ci < run.profit / 100
    (10, True)
    """

    profit: float
    profit_ci: float
    jobs: dict[str, float]
    jobs_ci: dict[str, float]
    refurbished_price: float
    shares: list[list[float]]
    supply: float
    lost_sales: float
    profit_samples: list[float]
    horizon: float
    warmup: float
    replications: int
    seed: int
    visits: int
    warnings: list[str]
    scenario: Scenario
    caps: list[int] | None = None

    def gain_over(self, other: "Simulation") -> tuple[float, float]:
        """The gap in profit and its 95% half-width, pairing replications with the same seed."""
        if (self.seed, self.replications) != (other.seed, other.replications):
            raise InputError("simulations can be paired only with the same seed and replications")
        gaps = np.subtract(self.profit_samples, other.profit_samples)
        return float(gaps.mean()), half_width(gaps)


def simulate(
    scenario: Scenario,
    price: float | None = None,
    shares: Shares | None = None,
    *,
    caps: Sequence[int] | None = None,
    horizon: float | None = None,
    warmup: float | None = None,
    replications: int = 10,
    seed: int = 0,
    cores: int | None = None,
    progress: bool = False,
) -> Simulation:
    """Estimate a policy's profit and inventories by simulation.

    Parameters
    ----------
    scenario
        The product, its market and its stations.
    price
        The price of a refurbished product (P_ref). Without a policy, the optimum is simulated.
    shares
        The share of returns that is refurbished (p_mr), with a row for each return count and an
        entry for each grade. The last row stands for all later returns.
    caps
        Under the rule `stock`, in place of shares: each grade's cap on the stock (K_r).
    horizon
        Length of each replication, warm-up included. By default, two million orders, or up to
        ten times as many if a busy station needs a longer warm-up.
    warmup
        Time discarded at the start of each replication. By default, a tenth of the horizon.
    replications, seed
        Runs with the same seed use common random numbers.
    cores
        Threads to use; by default all. The result does not depend on it.
    progress
        Show a progress bar on standard error.

    Returns
    -------
    Simulation
        The mean profit and units at each station, with their confidence intervals.

    Raises
    ------
    InputError
        If a setting is wrong, or the warm-up leaves nothing of the horizon.
    InfeasibleError
        If the policy is unstable.

    Examples
    --------
    >>> import refurbq
    >>> phone = refurbq.example_scenario()
    >>> run = refurbq.simulate(phone, price=560, caps=[300, 250, 0], horizon=50)
    >>> formula = refurbq.evaluate(phone, price=560, caps=[300, 250, 0])
    >>> round(run.profit / formula.profit, 2)
    1.0
    """
    given = {"horizon": horizon, "warmup": warmup, "replications": replications}
    run = validated(_Run, given | {"seed": seed, "cores": cores}, "simulate")
    # The analytic model only picks the policy and refuses an unstable one.
    if (price is None) != (shares is None and caps is None):
        rest = "caps" if scenario.policy.meaning.sets_caps else "shares"
        raise InputError(f"simulate: give both price and {rest}, or neither for the optimum")
    policy = optimize(scenario) if price is None else evaluate(scenario, price, shares, caps=caps)
    slowest, needed = _settling(policy)
    usual = horizon_for(scenario, _DEFAULT_ORDERS)
    horizon = run.horizon or min(max(usual, 10 * needed), _MOST_STRETCH * usual)
    warmup = horizon / 10 if run.warmup is None else run.warmup
    if warmup >= horizon:
        raise InputError(f"simulate: warmup ({warmup:g}) must be less than horizon ({horizon:g})")
    warning = (
        f"the warm-up ({warmup:.3g}) is shorter than the {needed:.3g} in which {slowest} settles, "
        "so the results may be biased; lengthen the horizon"
    )

    # Numba and SciPy take a second to import, which only a simulation should pay.
    from refurbq.engine.simulator import estimates
    from refurbq.engine.simulator.replications import replicate

    plant = plant_of(policy)
    tallies = replicate(plant, horizon, warmup, run.replications, run.seed, run.cores, progress)
    if warmup == 0:  # these controls have a mean of zero only in steady state
        tallies[..., Tally.CHANGE_IN_TRANSIT : Tally.CHANGE_IN_BOUND_SQUARED + 1] = 0
    rates = estimates.controlled_rates(tallies[:, 1:] * (BATCHES / (horizon - warmup)))
    activity = estimates.activity_of(rates, policy.refurbished_price, is_open=policy.supply > 0)
    samples = total_profit(stack([scenario]), activity)
    return Simulation(
        profit=float(samples.mean()),
        profit_ci=half_width(samples),
        jobs={name: float(rates[:, i].mean()) for i, name in enumerate(STATIONS)},
        jobs_ci={name: half_width(rates[:, i]) for i, name in enumerate(STATIONS)},
        refurbished_price=policy.refurbished_price,
        shares=policy.shares
        if policy.caps is None
        else [estimates.admitted_shares(tallies[:, 1:])],
        caps=policy.caps,
        supply=float(rates[:, Tally.REFURBISHED].mean()),
        lost_sales=float(rates[:, Tally.LOST_SALES].mean()),
        profit_samples=samples.tolist(),
        horizon=horizon,
        warmup=warmup,
        replications=run.replications,
        seed=run.seed,
        visits=estimates.station_visits(tallies),
        warnings=[warning] if warmup < 0.999 * needed else [],
        scenario=scenario,
    )


def replay(policy: Outcome, **run: Any) -> Simulation:
    """Simulate an outcome's policy in its scenario."""
    selection = selection_of(policy)
    return simulate(policy.scenario, policy.refurbished_price, **selection.arguments, **run)


def horizon_for(scenario: Scenario, orders: float) -> float:
    """The time in which about `orders` new products are ordered, whatever the units."""
    return orders / scenario.market.undisturbed_demand


def _settling(policy: Outcome) -> tuple[str, float]:
    """The slowest station, and the time in which the network forgets its empty start.

    A queue relaxes in about 2ρ²/(λ (1 − ρ)²), and only once the stations before it have. Erratic
    times stretch that by (1 + scv) / 2.
    """
    stations = policy.scenario.stations
    rates = {
        "manufacturing": policy.new_demand,
        "evaluation": policy.supply + policy.dismantled,
        "refurbishing": policy.supply,
        "store": policy.supply,
    }
    settling = {"consumers": stations.consumers.mean_time}
    if stations.refurbishing.turnaround:
        settling["the contractor"] = stations.refurbishing.turnaround
    scvs = {
        "manufacturing": stations.manufacturing.scv if stations.manufacturing else 1,
        "evaluation": stations.evaluation.scv if stations.evaluation else 1,
        "refurbishing": max(max(grade.refurbish_scv or [0]) for grade in policy.scenario.grades),
    }
    for name, rate in rates.items():
        stretch = max((1 + scvs.get(name, 1)) / 2, 1)
        rho = policy.utilization[name]
        # Under caps, stock has only to spread over their range K, in about K²/(π² λ).
        reach = max(policy.caps) if policy.caps and name in ("refurbishing", "store") else math.inf
        swing = min(float(ratio(rho, 1 - rho, if_zero=math.inf)), reach / 4.4)
        settling[name] = 2 * stretch * swing**2 / rate if rate else 0
    return max(settling, key=lambda name: settling[name]), _SETTLING_TIMES * sum(settling.values())
