"""The names of the columns that solving a cell gives, known before anything is solved."""

from typing import get_origin

from refurbq.engine.formulas.profit import TERMS
from refurbq.engine.outcomes.reported_numbers import share_names
from refurbq.inputs.scenario.schema import STATIONS, Scenario
from refurbq.modelling.checking.request import CHECKED, ROOM, simulated_name, with_intervals
from refurbq.modelling.definition import Columns, Model, without_none
from refurbq.modelling.parameters import Parameters
from refurbq.modelling.variations.rows import Row, VariationModel

_LIBRARY_NUMBERS = (
    *("profit", "refurbished_price", "new_demand", "refurbished_demand", "supply"),
    *("dismantled", "service_level", "gain"),
    *(f"{kind}.{station}" for kind in ("jobs", "utilization") for station in STATIONS),
    *(f"terms.{term.key}" for term in TERMS),
)


def outputs(columns: Columns | None) -> list[str]:
    """From a model's own `columns`, or for the library's model if there are none."""
    own = list(columns) if columns else [*_LIBRARY_NUMBERS, "shares", "caps"]
    return ["feasible", *own, "problem", "gain_percent"]


def numeric_outputs(columns: Columns | None) -> list[str]:
    if columns is None:
        return [*_LIBRARY_NUMBERS, "gain_percent"]
    own = [name for name, kind in columns.items() if without_none(kind) in (float, int)]
    return [*own, "gain_percent"]


def check_outputs(columns: Columns | None) -> list[str]:
    """Only a variation gets a second search, since it may have many peaks."""
    return [*with_intervals(CHECKED), *(["found_better"] if columns else [])]


def own_check_outputs(
    model: VariationModel, scenario: Scenario, parameters: Parameters | None
) -> list[str]:
    """Those of a variation's ranges, numbers and limits. A user's own column of that name wins."""
    own = map(simulated_name, model.checked_names(scenario, parameters))
    rooms = (ROOM + name for name in model.limit_names(scenario, parameters))
    return with_intervals([*own, *rooms])


def list_outputs(columns: Columns | None) -> list[str]:
    if columns is None:
        return ["shares", "caps"]
    return [name for name, kind in columns.items() if get_origin(without_none(kind)) is list]


def added_outputs(model: Model | None, grades: int) -> Columns:
    """These give way to a user's own column, decision or axis of the same name."""
    shares: Columns = dict.fromkeys(share_names(grades), float)
    if model is None:
        return shares
    if not isinstance(model, VariationModel):
        return {}
    others = [name for name in _LIBRARY_NUMBERS if name not in Row._fields]
    return shares | dict.fromkeys(others, float) | {"binding": list[str]}
