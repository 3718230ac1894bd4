"""Solve the plain problem at many values of a form's parameter k."""

import itertools
from typing import NamedTuple

import numpy as np
import pandas as pd

from refurbq import tolerances
from refurbq.arrays import Array, Index
from refurbq.engine.search.numerics.line import Maxima, maximize, scan_grid
from refurbq.experiments.results.reading import scenario_of
from refurbq.inputs.scenario.schema import ETA
from refurbq.studies.replication.config import LATER_RETURN
from refurbq.studies.replication.proof.forms import Form
from refurbq.studies.replication.proof.problem import NotCovered, Problem, problem_of
from refurbq.studies.replication.proof.profit import idle_profit, state_at
from refurbq.studies.replication.published import TABLE_COLUMNS, Published
from refurbq.studies.replication.table2 import printed, ranking_text

_SHARE_GRID = scan_grid(0.05, 0.25, 0.5, 0.75)
_SERVICE_GRID = scan_grid(0.25, 0.5, 0.75)
_STRETCH_DELTAS = np.linspace(0.5, 0.99, 99)
# A change of share that is small enough to measure a slope by.
_NUDGE = 1e-6


class Stretch(NamedTuple):
    """The prices between which just the first grade is refurbished; NaN if it never is."""

    first_price: Array
    last_price: Array


def best_profit(problem: Problem, deltas: Array, ks: Array) -> Array:
    """The most that refurbishing earns with one share for all grades, at pairs of δ and k."""

    def at_best_price(share: Array, pairs: Index) -> Array:
        share, pairs = np.broadcast_arrays(np.maximum(share, tolerances.LEAST_SHARE), pairs)
        shares = [share.ravel()] * len(problem.first_trip.grades)
        found = _best_service(problem, shares, deltas[pairs].ravel(), ks[pairs].ravel())
        return found.value.reshape(share.shape)

    tolerance = tolerances.POLICY_SEARCH * tolerances.PROFIT
    return maximize(at_best_price, len(deltas), _SHARE_GRID, tolerance, smooth=True).value


def rankings(optima: pd.DataFrame, published: Published, form: Form, ks: Array) -> pd.DataFrame:
    """Each cell of the paper's Table 2 at each k: its `ranking`, `ours`, and whether they `match`.

    `optima` is a table of the experiment behind Table 2. Only its scenarios are read.
    """
    theirs = printed(published)
    pairs = list(itertools.product(theirs.willingness_to_pay.unique(), ks))
    deltas, parameters = np.transpose(pairs)
    rows = []
    for probability, table in optima.groupby(LATER_RETURN):
        profits = {}
        refurbishes = np.zeros(len(pairs), bool)
        for eta, curve in table.groupby(ETA):
            problem = problem_of(scenario_of(curve.iloc[0]))._replace(form=form)
            idle = np.asarray(idle_profit(problem._replace(k=parameters)))
            best = best_profit(problem, deltas, parameters) if eta else idle
            profits[eta] = np.maximum(best, idle)
            refurbishes |= best > idle
        for i, (delta, k) in enumerate(pairs):
            cell = {eta: profit[i] for eta, profit in profits.items()}
            ours = ranking_text(cell, refurbishes[i], tolerances.PROFIT)
            rows.append((probability, delta, k, ours))
    both = theirs.merge(pd.DataFrame(rows, columns=[*TABLE_COLUMNS[:2], "k", "ours"]))
    return both.assign(match=both.ranking == both.ours)


def stretch(problem: Problem, ks: Array) -> Stretch:
    """Section 3.3's stretch at each k, when the grades are taken in their listed order.

    It starts at the δ from which the first grade pays, both as a whole and in its last unit. It
    ends where the first unit of the second grade pays too. The order of service is left out: with
    one grade in the shop, there is nothing to order.
    """
    problem, service = _first_grade_alone(problem, ks)

    def profit(first: float, second: float) -> Array:
        return np.asarray(state_at(problem, _shares(problem, first, second), service).profit)

    def price_where_zero(rising: Array) -> Array:
        curves = zip(rising.reshape(len(ks), -1), prices, strict=True)
        return np.array([np.interp(0, *curve, left=0, right=np.inf) for curve in curves])

    state = state_at(problem, _shares(problem, 1, 0), service)
    prices = np.reshape(np.asarray(state.price), (len(ks), -1))
    whole = profit(1, 0)
    pays_at_all = price_where_zero(whole - np.asarray(idle_profit(problem)))
    last_unit_pays = price_where_zero(whole - profit(1 - _NUDGE, 0))
    first = np.maximum(pays_at_all, last_unit_pays)
    last = price_where_zero(profit(1, _NUDGE) - whole)
    exists = first < last
    return Stretch(np.where(exists, first, np.nan), np.where(exists, last, np.nan))


def supplies_at(problem: Problem, ks: Array, prices: Array) -> Array:
    """For each k, λ_4 when just the first grade is refurbished and these prices are the best."""
    problem, service = _first_grade_alone(problem, ks)
    state = state_at(problem, _shares(problem, 1, 0), service)
    best_prices = np.reshape(np.asarray(state.price), (len(ks), -1))
    supplies = np.reshape(np.asarray(state.supply), (len(ks), -1))
    curves = zip(best_prices, supplies, strict=True)
    return np.array([np.interp(prices, *curve, left=np.nan, right=np.nan) for curve in curves])


def _first_grade_alone(problem: Problem, ks: Array) -> tuple[Problem, Array]:
    """The problem at every pair of k and δ, and the best service level for the first grade."""
    if not problem.trips:
        raise NotCovered("the limit η of section 3.3's scenario is 0")
    deltas = np.tile(_STRETCH_DELTAS, len(ks))
    parameters = np.repeat(ks, len(_STRETCH_DELTAS))
    problem = problem._replace(delta=deltas, k=parameters)
    return problem, _best_service(problem, _shares(problem, 1, 0), deltas, parameters).point


def _shares(problem: Problem, first: float, second: float) -> list[Array]:
    """Those of the first two grades, and 0 for the others, at each of the problem's δ."""
    grades = len(problem.first_trip.grades)
    values = [first, second] + [0.0] * grades
    return [np.full(np.shape(np.asarray(problem.delta)), each) for each in values[:grades]]


def _best_service(problem: Problem, shares: list[Array], deltas: Array, ks: Array) -> Maxima:
    """The best service level at given shares, and its profit."""

    def service_at(position: Array) -> Array:
        """Stock grows like 1 / (1 − ρ_5), so positions are even in the logarithm of that."""
        most_unmet = 1 - problem.least_service
        least_unmet = 1 - problem.most_service
        return 1 - most_unmet * (least_unmet / most_unmet) ** position

    def profit_at(position: Array, chosen: Index) -> Array:
        own = problem._replace(delta=deltas[chosen], k=ks[chosen])
        own_shares = [share[chosen] for share in shares]
        return np.asarray(state_at(own, own_shares, service_at(position)).profit)

    tolerance = tolerances.PRICE_SEARCH * tolerances.PROFIT
    found = maximize(profit_at, len(deltas), _SERVICE_GRID, tolerance, smooth=True)
    return Maxima(service_at(found.point), found.value)
