"""Every number about demand that the prose quotes."""

from typing import NamedTuple

import pandas as pd

from refurbq.studies.wording import Grid, limit, percent, span

_LINES = {"paper": "the paper's", "flat": "flat"}


class Lines(NamedTuple):
    """The paper's demand line against a flat one, and the margin on one refurbished unit."""

    steep_elasticity: str
    flat_elasticity: str
    flat_points: str
    """What the lower cannibalization adds on the flat line."""
    delta: str
    over_dismantling: str
    displaced: str
    left: str


class Demand(NamedTuple):
    low: str
    """The lower cannibalization."""
    low_percent: str
    points: str
    """What it adds on the paper's line, in percent of the profit without refurbishing."""
    eta: str
    table: Grid
    lines: Lines | None
    """None if nothing is refurbished in the paper's market, so that no line can be turned."""


def facts(eta: str, effects: pd.DataFrame) -> Demand:
    low = effects.low_cannibalization.iloc[0]
    headings = ["Demand line", "δ", "Gain at c = δ", f"Gain at c = {low:g}"]
    headings += ["Best η at c = δ", f"Best η at c = {low:g}"]
    rows = [
        [
            name,
            f"{row.willingness_to_pay:.2f}",
            percent(row.gain_as_paper),
            percent(row.gain_if_low),
            limit(row.best_limit_as_paper),
            limit(row.best_limit_if_low),
        ]
        for line, name in _LINES.items()
        for row in effects[effects.line == line].itertuples()
    ]
    return Demand(
        low=f"{low:g}",
        low_percent=f"{low:.0%}",
        points=_points(effects[effects.line == "paper"]),
        eta=limit(float(eta)),
        table=Grid(headings, rows),
        lines=_lines(effects) if (effects.line == "flat").any() else None,
    )


def _points(effects: pd.DataFrame) -> str:
    return span(100 * (effects.gain_if_low - effects.gain_as_paper), ".0f")


def _lines(effects: pd.DataFrame) -> Lines:
    steep = effects[effects.line == "paper"]
    flat = effects[effects.line == "flat"]
    unit = steep[steep.gain_per_unit.notna()].iloc[0]
    return Lines(
        steep_elasticity=span(steep.elasticity, ".0f"),
        flat_elasticity=f"{flat.elasticity.iloc[0]:g}",
        flat_points=_points(flat),
        delta=f"{unit.willingness_to_pay:g}",
        over_dismantling=f"{unit.gain_per_unit + unit.displaced_per_unit:.3f}",
        displaced=f"{unit.displaced_per_unit:.3f}",
        left=f"{unit.gain_per_unit:.3f}",
    )
