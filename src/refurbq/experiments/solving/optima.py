"""Solve cells, and lay the optima out as a table with one row per cell and δ."""

import itertools
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from refurbq.arrays import Mask, blocks
from refurbq.engine.formulas.batch import Batch, by_shape, stack
from refurbq.engine.outcomes.operation import state_of
from refurbq.engine.outcomes.reported_numbers import compact, refurbished_shares, reported_numbers
from refurbq.engine.search.best import best_policies, why_infeasible
from refurbq.engine.search.shares.local_optima import count_local_optima
from refurbq.experiments.grid.axes import refuse_deltas
from refurbq.experiments.grid.cells import Cell
from refurbq.experiments.grid.jobs import CHECKS
from refurbq.experiments.results.used import with_unchanged
from refurbq.experiments.solving import columns
from refurbq.experiments.solving.model_rows import rows_of
from refurbq.inputs.scenario.schema import DELTA, PAPER_RULES
from refurbq.inputs.scenario.values import class_rows
from refurbq.modelling.checking.request import Check
from refurbq.modelling.definition import Model

_CHUNK_OPTIMA = 4096
_CHUNK_SHARES = 500_000
_CENSUS_STRIDE = 10
_TYPES = {
    "name": pa.string(),
    "problem": pa.string(),
    "shares": pa.list_(pa.list_(pa.float64())),
    "caps": pa.list_(pa.int64()),
    "local_optima": pa.int64(),
}


def solve(
    cells: Sequence[Cell],
    deltas: Sequence[float] | None,
    census: bool = False,
    progress: Callable[[int], object] = lambda done: None,
    model: Model | None = None,
    check: Check | None = None,
) -> pa.Table:
    """The optima of `cells` at `deltas`, or at their own δ. docs/results.md has the columns."""
    if deltas:
        refuse_deltas([cell.scenario for cell in cells], deltas, "sweep")
    if model:
        outputs = rows_of(model, cells, deltas, progress)
    else:
        outputs = _without_invalid_draws(_optima(cells, deltas, census, progress), cells)

    rows = np.repeat(np.arange(len(cells)), len(deltas) if deltas else 1)
    stated = columns.inputs(cells, model)
    table = {key: pa.array(each, _TYPES.get(key)).take(rows) for key, each in stated.items()}
    if deltas:
        table[DELTA] = pa.array(np.tile(deltas, len(cells)))
        table[columns.LEVEL + DELTA] = table[DELTA]
    for name, column in zip(outputs.column_names, outputs.columns, strict=True):
        table.setdefault(name, column)  # an axis may have taken the name `refurbished_share`
    table["gain_percent"] = _gain_percent(outputs)
    if check:
        feasible = outputs["feasible"].to_pylist()
        checks = import_module(CHECKS).checks_of(cells, deltas, feasible, check)
        for name, column in zip(checks.column_names, checks.columns, strict=True):
            table.setdefault(name, column)
    return with_unchanged(pa.table(table), table)


def _without_invalid_draws(outputs: pa.Table, cells: Sequence[Cell]) -> pa.Table:
    """Their rows were solved at the stated values, only to keep each cell in its place."""
    if not any(cell.problem for cell in cells):
        return outputs
    points = len(outputs) // len(cells)
    problems = pa.array([cell.problem for cell in cells for _ in range(points)], pa.string())
    is_invalid = problems.is_valid().to_numpy(zero_copy_only=False)
    kept = outputs.take(pa.array(np.arange(len(outputs)), mask=is_invalid))
    columns = dict(zip(kept.column_names, kept.columns, strict=True))
    columns["feasible"] = columns["feasible"].fill_null(False)
    columns["problem"] = pc.coalesce(problems, columns["problem"])
    return pa.table(columns)


def _gain_percent(outputs: pa.Table) -> pa.Array:
    """Of the profit without refurbishing, if that is positive."""
    gain = outputs["gain"].to_numpy()
    idle = outputs["profit"].to_numpy() - gain
    return _with_nulls(100 * gain / np.where(idle > 0, idle, np.nan), "gain_percent")


def _optima(
    cells: Sequence[Cell],
    deltas: Sequence[float] | None,
    census: bool,
    progress: Callable[[int], object],
) -> pa.Table:
    points = len(deltas) if deltas else 1
    parts, places = [], []
    for members in by_shape([cell.scenario for cell in cells]):
        first = cells[members[0]].scenario
        size = min(_CHUNK_OPTIMA, _CHUNK_SHARES // (class_rows(first) * len(first.grades)) + 1)
        size = size // 8 + 1 if first.policy.priority not in PAPER_RULES else size
        for some, at in itertools.product(
            blocks(members, max(size // points, 1)), blocks(np.arange(points), size)
        ):
            scenarios = [cells[i].scenario for i in some]
            batch = stack(scenarios, deltas=np.array(deltas)[at] if deltas else None)
            counted = np.tile(at, len(some)) % _CENSUS_STRIDE == 0
            parts.append(_outputs(batch, counted if census else None))
            places.append((some[:, None] * points + at).ravel())
            progress(batch.count)
    return pa.concat_tables(parts, promote_options="default").take(
        np.argsort(np.concatenate(places))
    )


def _outputs(batch: Batch, counted: Mask | None) -> pa.Table:
    best = best_policies(batch)
    feasible = best.profit > -np.inf
    solved = batch.take(at := np.flatnonzero(feasible))
    state = state_of(solved, best.take(at))
    outputs: dict[str, Any] = {"feasible": feasible}
    shares_of_returns = refurbished_shares(solved.classes, best.take(at).shares)
    for key, values in (reported_numbers(state.steady) | shares_of_returns).items():
        outputs[key] = np.full(batch.count, np.nan)
        outputs[key][at] = values
    shares = best.shares.transpose(2, 0, 1).tolist()
    outputs["shares"] = [
        compact(rows) if ok else None for rows, ok in zip(shares, feasible, strict=True)
    ]
    outputs["problem"] = [
        None if ok else why_infeasible(batch.take(np.array([i]))) for i, ok in enumerate(feasible)
    ]
    if counted is not None:
        outputs["local_optima"] = np.full(batch.count, None)
        if batch.rule in PAPER_RULES and batch.limit:
            outputs["local_optima"][counted] = count_local_optima(
                batch.take(np.flatnonzero(counted))
            )
    caps = [None] * batch.count if best.caps is None else best.caps.T.astype(int).tolist()
    outputs["caps"] = [row if ok else None for row, ok in zip(caps, feasible, strict=True)]
    return pa.table({key: _with_nulls(values, key) for key, values in outputs.items()})


def _with_nulls(values: Any, key: str) -> pa.Array:
    """A column with null for NaN, which other tools would rank above every number."""
    return pa.array(values, _TYPES.get(key), from_pandas=True)
