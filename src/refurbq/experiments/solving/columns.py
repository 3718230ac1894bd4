"""The columns of a table of results that say what was solved."""

from collections.abc import Sequence
from typing import Any

from pydantic import BaseModel

from refurbq.experiments.grid.cells import Cell, label, level_text
from refurbq.experiments.grid.draws import PARAMETER
from refurbq.inputs.parsing.fields import plain
from refurbq.inputs.parsing.keys import flatten
from refurbq.inputs.scenario.schema import DELTA, ETA, Scenario
from refurbq.modelling.definition import Model

LEVEL = "level."


def inputs(cells: Sequence[Cell], model: Model | None) -> dict[str, list[Any]]:
    """The columns that say what was solved, with an entry for each cell."""
    stated = by_key([cell.scenario for cell in cells])
    # An optional section that no cell has gets no column.
    stated = {
        key: column
        for key, column in stated.items()
        if key == "name" or (key != "uncertainty" and column.count(None) < len(column))
    }
    if model:
        stated["model"] = [model.name] * len(cells)
    if model and model.parameters:
        own = _columns([cell.parameters for cell in cells], PARAMETER.removesuffix("."))
        stated |= {key: plain(column) for key, column in own.items()}

    # A key such as grades.*.share gets a column too.
    varied = [cell.levels | cell.set_by_cases for cell in cells]
    keys = dict.fromkeys(key for each in varied for key in each)
    axes = {key: stated.get(key) or _axis([each.get(key) for each in varied]) for key in keys}
    delta = {DELTA: stated[DELTA]} if DELTA in stated else {}
    return (
        {"cell": [label(cell.levels) for cell in cells]}
        | axes
        | delta
        | stated
        | _plain_levels(cells)
    )


def by_key(scenarios: Sequence[Scenario]) -> dict[str, list[Any]]:
    """Each of the scenarios' values by its dotted key, with None where a scenario lacks it."""
    columns = _columns(list(scenarios), "")
    return columns | {ETA: list(map(float, columns[ETA]))}


def _plain_levels(cells: Sequence[Cell]) -> dict[str, list[Any]]:
    """An axis's own column may hold lists, by which pandas cannot group."""
    own = {LEVEL + axis: [cell.plain_levels[axis] for cell in cells] for axis in cells[0].levels}
    return own | {LEVEL + key: [float(cell.drawn[key]) for cell in cells] for key in cells[0].drawn}


def _axis(levels: list[Any]) -> list[Any]:
    """Levels that are whole sections, such as all the grades, are given as text."""
    has_sections = any(list(flatten(level, "key")) != ["key"] for level in levels)
    return list(map(level_text, levels)) if has_sections else levels


def _values_by_key(section: BaseModel | None) -> dict[str, Any]:
    """Such as {"manufacture": 0.3, "dismantle": 0.01, …} for the section `costs`."""
    if section is None:  # the scenario leaves it out
        return {}
    # The section's own dictionary. `dict(section)` would copy it, for every cell of a study.
    return vars(section)


def _columns(items: list[Any], key: str) -> dict[str, list[Any]]:
    """Each value by its dotted key, with None where a scenario lacks it."""
    first = next((item for item in items if item is not None), None)
    if len(items) > 1 and all(item is first for item in items):
        return {name: column * len(items) for name, column in _columns([first], key).items()}
    if isinstance(first, BaseModel):
        parts: list[dict[Any, Any]] = [_values_by_key(section) for section in items]
    elif key == "grades":
        parts = [dict(enumerate(item)) for item in items]
    else:
        return {key: items}
    columns: dict[str, list[Any]] = {}
    for step in max(parts, key=len):
        columns |= _columns([part.get(step) for part in parts], f"{key}.{step}" if key else step)
    return columns
