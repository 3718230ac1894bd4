"""What the paper's numbers can and cannot tell about the price of dismantled products."""

import logging
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from refurbq.arrays import Array, Mask
from refurbq.experiments.results.reading import split
from refurbq.inputs.scenario.schema import RULE, Scenario
from refurbq.inputs.scenario.varying import vary
from refurbq.studies.replication.price_forms.scan import rankings, stretch, supplies_at
from refurbq.studies.replication.proof.forms import FORMS, OURS
from refurbq.studies.replication.proof.problem import NotCovered, Problem, problem_of
from refurbq.studies.replication.published import (
    SUPPLY_DIGIT,
    TABLE_COLUMNS,
    Plateau,
    Published,
    half_a_digit,
)
from refurbq.studies.replication.table2 import against_table

_log = logging.getLogger(__name__)
# A rival reading may need a far steeper slope than the library's limit of 1.
REFIT_SLOPES = np.linspace(0, 4, 201).round(2)


class FormEvidence(NamedTuple):
    """One form against both pieces of evidence. A range that is empty is missing."""

    form: str
    price: str
    largest_tried: float
    cells_matched: int
    """The most rankings of Table 2 that match at any k."""
    table_from: float
    table_to: float
    """The k at which that many do."""
    cells_at_every_k: int
    stretch_from: float
    stretch_to: float
    """The k at which the stretch of section 3.3 holds both of the paper's prices."""
    has_stretch: bool
    """Whether there is such a stretch, at any price, for a k that fits Table 2 best."""
    rounded_from: float
    rounded_to: float
    """As `stretch_from` and `stretch_to`, if the two prices are taken as rounded."""
    supplies_from: float
    supplies_to: float
    """The k at which both of the paper's supplies come at prices that round to its own."""


class Prediction(NamedTuple):
    fitted_row: float
    """The return probability of the one row that k is fitted to."""
    fitted_cells: int
    k_from: float
    k_to: float
    k: float
    """The middle of the values that fit that row best."""
    other_cells: int
    predicted: int
    predicted_at_worst: int
    """The fewest of the other cells that any of those values predicts."""


class Refit(NamedTuple):
    reading: str
    cells_matched: int
    k_from: float
    k_to: float
    largest_tried: float
    refurbishes_from: float
    """The least k at which any cell of Table 2 refurbishes."""
    refurbishing_at_k_1: int
    """How many cells do at k = 1."""


def price_forms(
    repeatability: pd.DataFrame, scenario: Scenario, published: Published
) -> pd.DataFrame:
    """A row for each form, with the fields of `FormEvidence`. `scenario` is that of section 3.3."""
    return _table(
        lambda: [_form_evidence(name, repeatability, scenario, published) for name in FORMS],
        FormEvidence._fields,
    )


def left_out(repeatability: pd.DataFrame, published: Published) -> pd.DataFrame:
    """Fit our slope to one row of Table 2 at a time, and predict the other rows."""
    return _table(
        lambda: predictions(rankings(repeatability, published, OURS, OURS.parameters)),
        Prediction._fields,
    )


def refitted(readings: pd.DataFrame, published: Published) -> pd.DataFrame:
    """Each reading that misses some of Table 2 at its own slope, with k fitted to it afresh."""

    def refits() -> list[Refit]:
        rows = []
        for reading, table in split(readings, "variant").items():
            optima = split(table, "experiment")["repeatability"]
            if not against_table(optima, published).match.all():
                rows.append(_refit(reading, rankings(optima, published, OURS, REFIT_SLOPES)))
        return rows

    return _table(refits, Refit._fields)


def predictions(cells: pd.DataFrame) -> list[Prediction]:
    """From a table that says for each cell and k whether it is a `match`."""
    rows = []
    for probability, fitted in cells.groupby("return_probability"):
        others = cells.drop(fitted.index)
        best = _best(_matched(fitted))
        middle = best[len(best) // 2]
        predicted = _matched(others).reindex(best, fill_value=0)
        rows.append(
            Prediction(
                fitted_row=probability,
                fitted_cells=_matched(fitted).max(),
                k_from=best.min(),
                k_to=best.max(),
                k=middle,
                other_cells=(others.k == middle).sum(),
                predicted=predicted[middle],
                predicted_at_worst=predicted.min(),
            )
        )
    return rows


def _refit(reading: str, cells: pd.DataFrame) -> Refit:
    matched = _matched(cells)
    k_from, k_to = _ends(_best(matched))
    refurbishing = cells[cells.ours != "none"]
    return Refit(
        reading=reading,
        cells_matched=matched.max(),
        k_from=k_from,
        k_to=k_to,
        largest_tried=REFIT_SLOPES[-1],
        refurbishes_from=refurbishing.k.min(),
        refurbishing_at_k_1=(refurbishing.k == 1).sum(),
    )


def _form_evidence(
    name: str, repeatability: pd.DataFrame, scenario: Scenario, published: Published
) -> FormEvidence:
    form = FORMS[name]
    ks = form.parameters
    cells = rankings(repeatability, published, form, ks)
    matched = _matched(cells)
    table_from, table_to = _ends(_best(matched))

    problem = problem_of(vary(scenario, {RULE: "none"}))._replace(form=form)
    ends = stretch(problem, ks)
    low_price, high_price = published.plateau.price
    holds_both = (ends.first_price <= low_price) & (high_price <= ends.last_price)
    stretch_from, stretch_to = _ends(ks[holds_both])
    # Each quoted price may be off by half of its last digit.
    low_room, high_room = map(half_a_digit, published.plateau.price)
    holds_rounded = (ends.first_price <= low_price + low_room) & (
        high_price - high_room <= ends.last_price
    )
    rounded_from, rounded_to = _ends(ks[holds_rounded])
    supplies_from, supplies_to = _ends(ks[_has_the_supplies(problem, ks, published.plateau)])
    return FormEvidence(
        form=name,
        price=form.price,
        largest_tried=form.largest,
        cells_matched=matched.max(),
        table_from=table_from,
        table_to=table_to,
        cells_at_every_k=cells.groupby(TABLE_COLUMNS[:2]).match.all().sum(),
        stretch_from=stretch_from,
        stretch_to=stretch_to,
        has_stretch=bool(np.isfinite(ends.first_price[np.isin(ks, _best(matched))]).any()),
        rounded_from=rounded_from,
        rounded_to=rounded_to,
        supplies_from=supplies_from,
        supplies_to=supplies_to,
    )


def _has_the_supplies(problem: Problem, ks: Array, quoted: Plateau) -> Mask:
    """At each k, whether both quoted pairs of a price and a supply are ours, once rounded."""
    prices = np.array(quoted.price)
    room = np.array([half_a_digit(price) for price in quoted.price])
    ours = supplies_at(problem, ks, np.stack([prices - room, prices + room]))
    misses = ours - quoted.supply
    agrees = (misses.min(axis=1) <= SUPPLY_DIGIT) & (misses.max(axis=1) >= -SUPPLY_DIGIT)
    return np.asarray(agrees.all(axis=1))


def _matched(cells: pd.DataFrame) -> pd.Series:
    """How many cells match at each k."""
    return cells.groupby("k").match.sum()


def _best(matched: pd.Series) -> Array:
    return np.asarray(matched.index[matched == matched.max()])


def _ends(ks: Array) -> tuple[float, float]:
    return (ks.min(), ks.max()) if len(ks) else (np.nan, np.nan)


def _table(
    rows: Callable[[], Sequence[tuple[object, ...]]], columns: Sequence[str]
) -> pd.DataFrame:
    """It is empty, with a warning, if a config has changed the scenario beyond the paper's."""
    try:
        return pd.DataFrame(rows(), columns=columns)
    except NotCovered as reason:
        _log.warning("other dismantling prices are not tried, as %s", reason)
        return pd.DataFrame(columns=columns)
