"""What becomes of Table 2 and of the conclusions under other readings of the paper."""

from typing import NamedTuple

import pandas as pd

from refurbq.studies.replication.claims.verdicts import FAILS, HOLDS, IMMATERIAL, IN_PART, NO_CASE
from refurbq.studies.replication.price_forms.tables import REFIT_SLOPES
from refurbq.studies.wording import Grid, percent

_BRIEFLY = {HOLDS: "yes", IN_PART: "part", FAILS: "no", IMMATERIAL: "slight", NO_CASE: "–"}


class FallingPrice(NamedTuple):
    """What a slope k does to the reading that is otherwise as printed."""

    refurbishes_from: str
    refurbishing_at_k_1: str
    most_matched: str


class Printed(NamedTuple):
    """The reading with every number and every cost as printed, and a constant price for parts."""

    label: str
    matched: str
    figure4: str
    """How many of its optima refurbish, as "none of the 1,515"."""
    figure3: str
    falling_price: FallingPrice | None
    """None if k was not refitted, or if no k makes it refurbish."""


class Matches(NamedTuple):
    """The rankings that match under three readings."""

    same_grades: str
    exponential_repairs: str
    constant_repairs: str


class Figure3(NamedTuple):
    """The fall in supply by the paper's formula, under three readings."""

    delta: str
    constant_price: str
    printed_rates: str
    all_printed: str


class Readings(NamedTuple):
    table: Grid
    largest_refit: str
    printed: Printed | None
    figure3: Figure3 | None
    matches: Matches | None


def facts(
    named: dict[str, int], evidence: pd.DataFrame, refitted: pd.DataFrame, conclusions: pd.DataFrame
) -> Readings:
    """`named` has the row in `evidence` of each reading that the config gives a name."""
    has_all_three = named.keys() >= set(Figure3._fields[1:])
    as_printed = named.get("all_printed")
    return Readings(
        table=_table(named, evidence, refitted, conclusions),
        largest_refit=f"{REFIT_SLOPES[-1]:g}",
        printed=None if as_printed is None else _printed(evidence, refitted, as_printed),
        figure3=_figure3(evidence, named) if has_all_three else None,
        matches=_matches(evidence, named) if named.keys() >= set(Matches._fields) else None,
    )


def _table(
    named: dict[str, int], evidence: pd.DataFrame, refitted: pd.DataFrame, conclusions: pd.DataFrame
) -> Grid:
    # The last conclusion rests on our own scenario, which no reading changes.
    tested = conclusions[conclusions.conclusion != "sort_by_both"]
    with_own_k = refitted.set_index("reading").cells_matched.to_dict()
    rows = []
    for row, each in enumerate(evidence.itertuples()):
        label = f"R{row}: {each.reading}" if row else each.reading
        fixes_k = row == named.get("constant_price")
        refit = "" if fixes_k else with_own_k.get(each.reading, "")
        verdicts = tested[f"verdict_R{row}" if row else "verdict"]
        rows.append([label, f"{each.cells_matched}", f"{refit}", *verdicts.map(_BRIEFLY)])
    numbers = [f"{number}" for number in range(1, len(tested) + 1)]
    return Grid(["Reading", "Rankings matched", "With k refitted", *numbers], rows)


def _printed(evidence: pd.DataFrame, refitted: pd.DataFrame, row: int) -> Printed:
    printed = evidence.iloc[row]
    return Printed(
        label=f"R{row}",
        matched=f"{printed.cells_matched}",
        figure4=f"{printed.figure4_refurbishing or 'none'} of the {printed.figure4_optima:,}",
        figure3=f"{printed.figure3_refurbishing or 'none'} of the {printed.figure3_optima:,}",
        falling_price=_falling_price(refitted[refitted.reading == printed.reading]),
    )


def _falling_price(refits: pd.DataFrame) -> FallingPrice | None:
    if refits.refurbishes_from.isna().all():
        return None
    refit = refits.iloc[0]
    return FallingPrice(
        refurbishes_from=f"{refit.refurbishes_from:g}",
        refurbishing_at_k_1=f"{refit.refurbishing_at_k_1}",
        most_matched=f"{refit.cells_matched}",
    )


def _matches(evidence: pd.DataFrame, named: dict[str, int]) -> Matches:
    return Matches._make(f"{evidence.cells_matched[named[name]]}" for name in Matches._fields)


def _figure3(evidence: pd.DataFrame, named: dict[str, int]) -> Figure3:
    falls = -evidence.figure3_supply_change
    return Figure3(
        delta=f"{evidence.figure3_delta[0]:g}",
        constant_price=percent(falls[named["constant_price"]]),
        printed_rates=percent(falls[named["printed_rates"]]),
        all_printed=percent(falls[named["all_printed"]]),
    )
