"""The values that a variation puts in the place of a scenario's own."""

import logging
from collections.abc import Iterable, Sequence

from refurbq.experiments.grid.cells import Cell, label
from refurbq.experiments.results.used import USED
from refurbq.experiments.solving.columns import by_key
from refurbq.inputs.parsing.fields import plain
from refurbq.inputs.scenario.schema import DELTA, Scenario
from refurbq.inputs.scenario.varying import vary
from refurbq.modelling.definition import Model
from refurbq.modelling.variations.rows import VariationModel

_log = logging.getLogger(__name__)
# The library itself turns these into a market, before a variation sees the scenario.
_RESOLVED = ("today", "uncertainty")


def used_values(stated: Scenario, made: Sequence[Scenario]) -> dict[str, object]:
    """Those of the first scenario `made`, at each key that any of them has changed."""
    if not made:
        return {}
    return {
        USED + key: plain(others[0])
        for key, (own, *others) in by_key([stated, *made]).items()
        if any(each != own for each in others) and not key.startswith(_RESOLVED)
    }


def warn_of_overwritten_axes(
    model: Model | None, cells: Sequence[Cell], deltas: Sequence[float] | None, source: str
) -> None:
    """Their levels would all give the same row, which looks like a finding."""
    if not isinstance(model, VariationModel):
        return
    cells = [cell for cell in cells if not cell.problem] or cells
    overwritten = [axis for axis in cells[0].levels if _is_overwritten(model, _lines(cells, axis))]
    if deltas:
        ends = dict.fromkeys([deltas[0], deltas[-1]])
        curves = ([_at_delta(cell, delta) for delta in ends] for cell in cells)
        overwritten += [DELTA] if _is_overwritten(model, curves) else []
    for axis in overwritten:
        _log.warning(
            "%s: %s: the model %s overwrites it, so all its levels give the same results",
            *(source, axis, model.name),
        )


def _at_delta(cell: Cell, delta: float) -> Cell:
    return cell._replace(scenario=vary(cell.scenario, {DELTA: delta}))


def _lines(cells: Sequence[Cell], axis: str) -> Iterable[list[Cell]]:
    """The cells that differ in this axis alone."""
    lines: dict[str, list[Cell]] = {}
    for cell in cells:
        others = {name: level for name, level in cell.levels.items() if name != axis}
        lines.setdefault(label(others), []).append(cell)
    return lines.values()


def _is_overwritten(model: VariationModel, lines: Iterable[list[Cell]]) -> bool:
    """Whether, along every line, the stated scenario changes and those of the model do not."""
    for first, *others in lines:
        if all(each.scenario == first.scenario for each in others):
            return False
        made = model.scenarios(first.scenario, first.parameters)
        for each in others:
            if each.parameters != first.parameters:
                return False
            if model.scenarios(each.scenario, each.parameters) != made:
                return False
    return True
