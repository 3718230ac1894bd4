"""How long a product must live before refurbishing gains what the steady state promises.

A life starts with an empty network, and its market is constant. Its length is counted in the sales
of a firm that refurbishes nothing, D_0 T. That firm starts empty too, and meets the same customers.

The simulator books a sale when it is ordered, and a refund and a repair when the product comes
back. So two things are open when a life ends:

- Units in the shop or on the shelf have been paid for. We leave them worth nothing.
- Products that are still with their buyers would escape their refunds. We charge both firms for
  those that are expected back, and have them dismantled.
"""

import itertools
import math
from collections.abc import Sequence
from functools import cache
from typing import Literal, NamedTuple

import pandas as pd

import refurbq
from refurbq import InputError, Outcome, Scenario, Simulation, modelling

RULES = ("grade", "stock")
CLOSE_ENOUGH = 0.1
"""The share of the steady state's gain that a long enough life may lose."""
# `late_refunds` takes the consumers' station to be full, which needs a few of its mean times.
_LEAST_CONSUMER_TIMES = 3
_STEADY_REPLICATIONS = 10


class Estimate(NamedTuple):
    mean: float
    half_width: float


class Needed(NamedTuple):
    """The sales that a life needs, with a 95% interval. None lies outside the lives tried."""

    verdict: Literal["resolved", "not resolved", "no gain"]
    sales: float | None = None
    sales_low: float | None = None
    sales_high: float | None = None


class _Runs(NamedTuple):
    replications: int
    seed: int
    cores: int


def sales_needed(
    scenario: Scenario,
    deltas: Sequence[float],
    slopes: Sequence[float],
    lives: Sequence[float],
    replications: int,
    seed: int,
    cores: int,
) -> pd.DataFrame:
    """The life over which each rule's optimum gains, on average, nine tenths of its steady gain.

    There is a row for each slope k, δ and rule. `lives` are the numbers of sales to try, in rising
    order. The steady gain is simulated too, so that the formula's error is not blamed on the start.
    """
    _check_lives(scenario, lives)
    runs = _Runs(replications, seed, cores)
    rows = []
    for slope, delta in itertools.product(slopes, deltas):
        case = {"dismantle_price_slope": slope, "willingness_to_pay": delta}
        varied = modelling.changed(scenario, {f"market.{key}": case[key] for key in case})
        rows += [case | row for row in _by_rule(varied, lives, runs)]
    return pd.DataFrame(rows).astype(dict.fromkeys(Needed._fields[1:], float))


def _check_lives(scenario: Scenario, lives: Sequence[float]) -> None:
    if len(lives) < 2 or any(later <= earlier for earlier, later in itertools.pairwise(lives)):
        raise InputError(f"lives: needs two or more, in rising order (got {list(lives)})")
    with_consumers = scenario.market.undisturbed_demand * scenario.stations.consumers.mean_time
    if lives[0] < (least := _LEAST_CONSUMER_TIMES * with_consumers):
        raise InputError(f"lives: must be at least {math.ceil(least)} sales (got {lives[0]:g})")


def _by_rule(scenario: Scenario, lives: Sequence[float], runs: _Runs) -> list[dict[str, object]]:
    without_caps = modelling.changed(scenario, {"policy.priority": "none"})
    no_shares = [[0.0] * len(scenario.grades)]
    idle = refurbq.evaluate(without_caps, scenario.market.new_price, no_shares)
    horizons = [sales / scenario.market.undisturbed_demand for sales in lives]
    steady_idle = _steady_run(idle, horizons[-1], runs)

    @cache
    def idle_life(horizon: float) -> Simulation:
        return _run(idle, horizon, warmup=0, runs=runs)

    rows = []
    for rule in RULES:
        best = refurbq.optimize(modelling.changed(scenario, {"policy.priority": rule}))
        if best.supply == 0:
            rows.append(_row(rule, Estimate(0, 0), Needed("no gain")))
            continue
        steady = Estimate(*_steady_run(best, horizons[-1], runs).gain_over(steady_idle))
        if steady.mean <= steady.half_width:
            rows.append(_row(rule, steady, Needed("not resolved")))
            continue
        extra_refunds = late_refunds(best, idle) - late_refunds(idle, idle)
        losses = []
        for horizon in horizons:
            life = _run(best, horizon, warmup=0, runs=runs)
            booked, half_width = life.gain_over(idle_life(horizon))
            gain = Estimate(booked - extra_refunds / horizon, half_width)
            losses.append(share_lost(gain, steady))
        rows.append(_row(rule, steady, needed(lives, losses)))
    return rows


def _row(rule: str, steady: Estimate, life: Needed) -> dict[str, object]:
    gain = {"steady_gain": steady.mean, "steady_half_width": steady.half_width}
    return {"priority": rule, **gain, **life._asdict()}


def _run(policy: Outcome, horizon: float, warmup: float, runs: _Runs) -> Simulation:
    return refurbq.simulate(
        policy.scenario,
        policy.refurbished_price,
        None if policy.caps else policy.shares,
        caps=policy.caps,
        horizon=horizon,
        warmup=warmup,
        replications=runs.replications,
        seed=runs.seed,
        cores=runs.cores,
    )


def _steady_run(policy: Outcome, longest_life: float, runs: _Runs) -> Simulation:
    """What follows the longest life, on other random numbers, so that the errors are unrelated."""
    apart = _Runs(_STEADY_REPLICATIONS, runs.seed + 1, runs.cores)
    return _run(policy, horizon=2 * longest_life, warmup=longest_life, runs=apart)


def late_refunds(policy: Outcome, idle: Outcome) -> float:
    """The expected cost of the returns that come after a life has ended, by Little's law.

    Each gets its refund, and its parts net what they do at a firm that refurbishes nothing.
    """
    scenario = policy.scenario
    time_with_buyer = scenario.stations.consumers.mean_time
    # Under caps, the outcome's shares are those that the caps let through.
    by_shares = modelling.changed(scenario, {"policy.priority": "none"})
    flows = modelling.flows_of(by_shares, policy.shares)

    new_out = policy.jobs["manufacturing"] + policy.new_demand * time_with_buyer
    new_back = new_out * flows.first_return
    new_refunds = new_out * (1 - flows.new_kept) * scenario.market.new_price

    resales_out = flows.refurbished * policy.new_demand * time_with_buyer
    resales_back = float((resales_out * flows.comes_back).sum())
    refunded = [grade.sells_for for grade in scenario.grades] - flows.kept
    resale_refunds = float((resales_out * refunded).sum()) * policy.refurbished_price

    refunds = new_refunds + resale_refunds
    if not idle.dismantled:
        return refunds
    parts = (idle.terms["dismantled_sales"] + idle.terms["dismantling"]) / idle.dismantled
    return refunds - parts * (new_back + resales_back)


def share_lost(gain: Estimate, steady: Estimate) -> Estimate:
    """The share of the steady gain that a life misses. The two errors are independent."""
    kept = gain.mean / steady.mean
    half_width = math.hypot(gain.half_width, kept * steady.half_width) / steady.mean
    return Estimate(1 - kept, half_width)


def needed(lives: Sequence[float], losses: Sequence[Estimate]) -> Needed:
    """Where the loss falls to a tenth, and where each end of its interval does."""
    sales = _crossing(lives, [loss.mean for loss in losses])
    low = _crossing(lives, [loss.mean - loss.half_width for loss in losses])
    high = _crossing(lives, [loss.mean + loss.half_width for loss in losses])
    is_bracketed = None not in (sales, low, high)
    return Needed("resolved" if is_bracketed else "not resolved", sales, low, high)


def _crossing(lives: Sequence[float], losses: Sequence[float]) -> float | None:
    """The life from which the loss stays within a tenth, if that is between two that were tried.

    A start costs a nearly fixed sum, so the loss is interpolated as a line in 1 / sales.
    """
    too_short = [i for i, loss in enumerate(losses) if loss > CLOSE_ENOUGH]
    if not too_short or too_short[-1] == len(lives) - 1:
        return None
    before = too_short[-1]
    after = before + 1
    part = (losses[before] - CLOSE_ENOUGH) / (losses[before] - losses[after])
    return 1 / ((1 - part) / lives[before] + part / lives[after])
