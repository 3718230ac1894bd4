"""What the paper says about the slope k, and about the form of the dismantling price."""

import math
from typing import NamedTuple

import pandas as pd

from refurbq.studies.replication.proof.forms import FORMS
from refurbq.studies.replication.published import Published
from refurbq.studies.wording import Grid, percent, span

_OUR_FORM = "linear"


class Fit(NamedTuple):
    by_table: str
    """The values of k that match most of Table 2."""
    by_prices: str
    """Those at which our stretch holds both of the paper's prices, taken as exact."""
    by_rounded_prices: str
    step: str
    largest_tried: str
    cells_at_every_k: str
    forms: Grid
    round_price: str | None
    """A form that fits all of the paper's numbers with a power of ten for k, if one does."""


class Calibration(NamedTuple):
    slope: str
    quoted_prices: str
    quoted_supplies: str
    supply_miss: str
    """The most by which our supply misses the paper's, at any k."""
    fit: Fit | None
    """None if the config goes beyond the paper's model, for which alone the forms are fitted."""


def facts(
    slope: float,
    published: Published,
    evidence: pd.DataFrame,
    forms: pd.DataFrame,
) -> Calibration:
    quoted = published.plateau
    ours = (evidence.supply_at_first_quote, evidence.supply_at_last_quote)
    misses = pd.concat([own / supply - 1 for supply, own in zip(quoted.supply, ours, strict=True)])
    return Calibration(
        slope=f"{slope:g}",
        quoted_prices=" and ".join(f"{price:g}" for price in quoted.price),
        quoted_supplies=" and ".join(f"{supply:.4f}" for supply in quoted.supply),
        supply_miss=percent(misses.abs().max()),
        fit=None if forms.empty else _fit(forms, len(published.rankings)),
    )


def _fit(forms: pd.DataFrame, cells: int) -> Fit:
    ours = forms.set_index("form").loc[_OUR_FORM]
    return Fit(
        by_table=span([ours.table_from, ours.table_to]),
        by_prices=span([ours.stretch_from, ours.stretch_to]),
        by_rounded_prices=span([ours.rounded_from, ours.rounded_to]),
        step=f"{FORMS[_OUR_FORM].parameters[1]:g}",
        largest_tried=f"{ours.largest_tried:g}",
        cells_at_every_k=f"{ours.cells_at_every_k}",
        forms=_forms(forms),
        round_price=_round_price(forms[forms.cells_matched == cells]),
    )


def _forms(forms: pd.DataFrame) -> Grid:
    headings = ["Price of a dismantled unit", "Most rankings matched", "At k", "k for both prices"]
    rows = [
        [
            f"{form.price} (ours)" if form.form == _OUR_FORM else form.price,
            f"{form.cells_matched}",
            span([form.table_from, form.table_to]) if form.largest_tried else "–",
            span([form.rounded_from, form.rounded_to]),
        ]
        for form in forms.itertuples()
    ]
    return Grid(headings, rows)


def _round_price(forms: pd.DataFrame) -> str | None:
    starts = forms[["table_from", "stretch_from", "supplies_from"]].max(axis=1, skipna=False)
    ends = forms[["table_to", "stretch_to", "supplies_to"]].min(axis=1, skipna=False)
    for price, start, end in zip(forms.price, starts, ends, strict=True):
        if end > 0 and (power := 10 ** math.floor(math.log10(end))) >= start:
            return str(price).replace("k", f"{power:g}")
    return None
