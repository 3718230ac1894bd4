"""Check each optimum of some cells by simulation."""

import hashlib
import itertools
import logging
from collections.abc import Sequence

import pyarrow as pa
from tqdm import tqdm

from refurbq.errors import RefurbqError
from refurbq.experiments.grid.cells import Cell, label
from refurbq.experiments.grid.outputs import check_outputs
from refurbq.inputs.scenario.schema import DELTA
from refurbq.inputs.scenario.varying import vary
from refurbq.modelling.checking.check import check
from refurbq.modelling.checking.request import Check
from refurbq.modelling.variations.definition import Variation

_log = logging.getLogger(__name__)
_BAR = "checking {n_fmt} of {total_fmt} optima |{bar}| {elapsed}<{remaining}{postfix}"


def checks_of(
    cells: Sequence[Cell], deltas: Sequence[float] | None, feasible: Sequence[bool], asked: Check
) -> pa.Table:
    """A row for each cell and δ, which has no values if no policy is `feasible` there."""
    curve = [{DELTA: delta} for delta in deltas] if deltas else [{}]
    places = itertools.product(cells, curve)
    rows: list[dict[str, float | None]] = []
    points = 0
    # The bar shows only on a terminal.
    with tqdm(total=sum(feasible), disable=None, leave=False, bar_format=_BAR) as bar:

        def count_a_point() -> None:
            nonlocal points
            points += 1
            bar.set_postfix_str(f"{points} policies simulated")

        for (cell, changes), is_feasible in zip(places, feasible, strict=True):
            if not is_feasible:
                rows.append({})
                continue
            scenario = vary(cell.scenario, changes)
            name = label(cell.levels | changes)
            seed = _seed_of(asked.seed, label(cell.levels), scenario.market.willingness_to_pay)
            variation = cell.parameters if isinstance(cell.parameters, Variation) else None
            try:
                verdict = check(variation, scenario, asked.orders, seed, count_a_point)
            except RefurbqError as error:
                raise RefurbqError(f"the check failed in the cell {name}: {error}") from error
            for warning in verdict.warnings:
                _log.warning("in the cell %s, %s", name, warning)
            rows.append(dict(verdict.columns))
            bar.update()
    names = dict.fromkeys([*check_outputs(cells[0].columns), *itertools.chain(*rows)])
    columns = {name: [row.get(name) for row in rows] for name in names}
    return pa.table({n: pa.array(c, pa.float64(), from_pandas=True) for n, c in columns.items()})


def _seed_of(seed: int, cell: str, delta: float | None) -> int:
    """One for each row, whichever other rows are solved with it."""
    return int.from_bytes(hashlib.sha256(repr((seed, cell, delta)).encode()).digest()[:6])
