"""Run a model of one's own on some cells, and collect its rows."""

import copy
import math
import traceback
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import cast, get_args, get_origin

import pyarrow as pa
from pydantic import TypeAdapter, ValidationError

from refurbq.errors import InfeasibleError, RefurbqError, shown
from refurbq.experiments.grid.cells import Cell, label, other_columns
from refurbq.experiments.grid.outputs import added_outputs
from refurbq.experiments.solving.used import used_values
from refurbq.inputs.parsing.fields import plain
from refurbq.inputs.scenario.schema import DELTA
from refurbq.inputs.scenario.varying import vary
from refurbq.modelling.definition import Model, without_none
from refurbq.modelling.variations.answers import each_warning_once
from refurbq.modelling.variations.calls import SlipError

_ARROW: dict[object, pa.DataType] = {
    float: pa.float64(),
    int: pa.int64(),
    bool: pa.bool_(),
    str: pa.string(),
}


@each_warning_once()
def rows_of(
    model: Model,
    cells: Sequence[Cell],
    deltas: Sequence[float] | None,
    progress: Callable[[int], object],
) -> pa.Table:
    """A row for each cell and δ. An infeasible one says why, and has no values."""
    columns = cells[0].columns
    assert columns is not None
    adapters: dict[str, TypeAdapter[object]] = {
        name: TypeAdapter(cast(type, kind)) for name, kind in columns.items()
    }
    rows = []
    used = []
    for cell in cells:
        for changes in [{DELTA: delta} for delta in deltas] if deltas else [{}]:
            scenario = vary(cell.scenario, changes)
            # A model may change a list among its parameters, which must not outlast its row.
            parameters = copy.deepcopy(cell.parameters)
            try:
                if cell.problem:
                    raise InfeasibleError(cell.problem)
                if (now := model.columns(scenario, parameters)) != columns:
                    raise RefurbqError(other_columns(columns, now))
                row, made = model.row(scenario, parameters)
                values = {name: _checked(row[name], name, each) for name, each in adapters.items()}
                rows.append(dict(row) | values | {"feasible": True})
                used.append(used_values(scenario, made))
            except InfeasibleError as error:
                rows.append({"feasible": False, "problem": str(error)})
                used.append({})
            except Exception as error:
                place = f"the model {model.name} failed in the cell {label(cell.levels | changes)}"
                raise RefurbqError(f"{place}: {_described(error, model)}") from error
            progress(1)
    own = {name: _arrow_type(without_none(kind)) for name, kind in columns.items()}
    grades = max(len(cell.scenario.grades) for cell in cells)
    for name, kind in added_outputs(model, grades).items():
        own.setdefault(name, _arrow_type(kind))
    # A variation may have further terms and stations, and its options further grades.
    for name in (name for row in rows for name in row):
        if name not in ("feasible", "problem"):
            own.setdefault(name, pa.float64())
    schema = pa.schema({"feasible": pa.bool_()} | own | {"problem": pa.string()})
    table = pa.Table.from_pylist(rows, schema)
    for name in dict.fromkeys(name for row in used for name in row if name not in own):
        table = table.append_column(name, pa.array([row.get(name) for row in used]))
    return table


def _checked(given: object, name: str, adapter: TypeAdapter[object]) -> object:
    given = plain(given)
    try:
        value = adapter.validate_python(given)
    except ValidationError as error:
        raise RefurbqError(f"{name}: {error.errors()[0]['msg']} (got {shown(given)})") from None
    if _has_nan(value):
        raise RefurbqError(f"{name}: is NaN; return None for no value, or raise InfeasibleError")
    return value


def _has_nan(value: object) -> bool:
    if isinstance(value, list):
        return any(map(_has_nan, value))
    return isinstance(value, float) and math.isnan(value)


def _described(error: Exception, model: Model) -> str:
    """With the last line of the model's own file that led to it."""
    if isinstance(error, SlipError):
        return str(error)
    text = str(error) if isinstance(error, RefurbqError) else f"{type(error).__name__}: {error}"
    file = model.file
    own = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    return f"{text} ({Path(file).name}, line {own[-1].lineno})" if own else text


def _arrow_type(kind: object) -> pa.DataType:
    return pa.list_(_arrow_type(get_args(kind)[0])) if get_origin(kind) is list else _ARROW[kind]
