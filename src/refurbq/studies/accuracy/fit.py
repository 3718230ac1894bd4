"""Fit the model's calibrated constants, and score each on cases that it was not fitted to."""

import json
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
import scipy  # it loads each of its parts on first use

from refurbq.arrays import Array
from refurbq.engine.formulas.batch import by_shape, stack
from refurbq.engine.formulas.fitted import FITTED, OFF, Fitted
from refurbq.engine.formulas.queues import Queue, erlang_c
from refurbq.engine.formulas.refined import poisson_waiting
from refurbq.engine.outcomes.operation import operate
from refurbq.engine.outcomes.selection import ByCaps
from refurbq.engine.search.policies import refurbish_nothing
from refurbq.engine.simulator.simulation import horizon_for, simulate
from refurbq.experiments.grid.jobs import canonical
from refurbq.experiments.results.reading import Results
from refurbq.inputs.scenario.load import as_data
from refurbq.inputs.scenario.schema import RULE, Scenario
from refurbq.inputs.scenario.varying import vary
from refurbq.studies.accuracy.capped import simulated_gain
from refurbq.studies.accuracy.config import Fit
from refurbq.studies.accuracy.random_cases import random_capped_point

_REPLICATIONS = 10
# Where each search starts, whatever is in use.
_START = {"past_exponential": 0.5, "blur": 10.0, "stock_power": 0.5}
Errors = Callable[[Fitted], Array]


def sample(fit: Fit, part: int, parts: int) -> pd.DataFrame:
    """Simulate one of so many `parts` of the cases. Each has a random stream of its own."""
    rows = []
    for i in range(part, fit.scenarios + fit.held_out, parts):
        rng, seed = np.random.default_rng([fit.seed, i]), fit.seed + i
        point = random_capped_point(rng, tight=i // 2 % 2 == 0)
        row = {"held_out": i >= fit.scenarios, "scenario": canonical(as_data(point.scenario))}
        row |= {"price": point.refurbished_price, "caps": point.caps}
        row |= simulated_gain(point, fit.orders, _REPLICATIONS, seed, 1)
        if i // 4 % 4 == 0:  # an M/G/m queue with erratic times: manufacturing, on its own
            servers, scv, rho = int(rng.integers(2, 13)), rng.uniform(1, 4), rng.uniform(0.6, 0.9)
            time = rho * servers / point.scenario.market.undisturbed_demand
            station = {"servers": servers, "scv": scv, "mean_time": time}
            idle = vary(point.scenario, {RULE: "none", "stations.manufacturing": station})
            nothing, horizon = [[0] * len(idle.grades)], horizon_for(idle, 2 * fit.orders)
            run = simulate(
                idle, idle.market.new_price, nothing, horizon=horizon, seed=seed, cores=1
            )
            waiting = run.jobs["manufacturing"] - rho * servers
            row |= {"servers": servers, "scv": scv, "utilization": rho, "waiting": waiting}
        rows.append(row)
    return pd.DataFrame(rows).drop(columns="formula", errors="ignore")


def constants(parts: Results) -> pd.DataFrame:
    """A row per constant, and one for the derived correction: its fit, and its held-out errors."""
    cases, rows = pd.concat(parts.values(), ignore_index=True), []
    for names, errors_in, chosen in (
        (["past_exponential"], _queue_errors, cases.dropna(subset="waiting")),
        (["blur", "stock_power", "erratic"], _cap_errors, cases),
    ):
        known, unseen = (errors_in(chosen[chosen.held_out == side]) for side in (False, True))
        exact = _fitted(known, names, FITTED)
        for name in names:
            row = {"constant": name, "fitted": exact.get(name, np.nan)}
            row |= {"rounded": _rounded(exact).get(name, np.nan)}
            row |= {"cases": (~chosen.held_out).sum(), "held_out": chosen.held_out.sum()}
            # The others are fitted again, as they might make up for the one that is off.
            without = FITTED._replace(**{name: getattr(OFF, name)})
            others = _fitted(known, [each for each in names if each != name], without)
            for state, base, values in (("on", FITTED, exact), ("off", without, others)):
                error = pd.Series(np.abs(unseen(base._replace(**_rounded(values)))))
                row |= {f"mean_{state}": error.mean(), f"worst_{state}": error.max()}
            rows.append(row)
    return pd.DataFrame(rows)


def _fitted(errors: Errors, names: list[str], base: Fitted) -> dict[str, float]:
    """Least squares on relative errors. Those past 1% count linearly, so that few cannot decide."""
    free = [name for name in names if name in _START]

    def values(logarithms: Array) -> dict[str, float]:
        return dict(zip(free, np.exp(logarithms).tolist(), strict=True))

    def residuals(logarithms: Array) -> Array:
        return errors(base._replace(**values(logarithms)))

    start = np.log([_START[name] for name in free])
    if not free:
        return {}
    fitted = scipy.optimize.least_squares(
        residuals, start, loss="soft_l1", f_scale=0.01, diff_step=1e-3
    )
    return values(fitted.x)


def _rounded(values: dict[str, float]) -> dict[str, float]:
    return {name: float(f"{value:.1g}") for name, value in values.items()}


def _queue_errors(cases: pd.DataFrame) -> Errors:
    rho, scv, servers = (cases[key].to_numpy() for key in ("utilization", "scv", "servers"))
    queue, waiting = Queue(rho, rho, scv, servers), cases.waiting.to_numpy()
    return lambda fitted: (
        poisson_waiting(queue, erlang_c(queue), fitted.past_exponential) / waiting - 1
    )


def _cap_errors(cases: pd.DataFrame) -> Errors:
    scenarios = [Scenario(**json.loads(text)) for text in cases.scenario]
    groups = [(cases.iloc[i], stack([scenarios[j] for j in i])) for i in by_shape(scenarios)]

    def errors(fitted: Fitted) -> Array:
        found = [np.empty(0)]
        for rows, batch in groups:
            caps, price = np.stack(list(rows.caps), axis=1).astype(float), rows.price.to_numpy()
            profit = operate(replace(batch, fitted=fitted), price, ByCaps(caps)).steady.profit
            found.append((profit - refurbish_nothing(batch).profit) / rows.simulated.to_numpy() - 1)
        return np.concatenate(found)

    return errors
