"""What a model is to an experiment: a row of results for each scenario and set of parameters."""

import types
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, is_dataclass
from typing import NamedTuple, Union, get_args, get_origin, get_type_hints

from refurbq.errors import RefurbqError, shown
from refurbq.inputs.scenario.schema import Scenario
from refurbq.modelling.parameters import Parameters

Columns = dict[str, object]
"""The type of each column, by its name."""
_IN_EVERY_TABLE = ("cell", "feasible", "problem", "gain_percent", "model", "package_version")


class Solved(NamedTuple):
    values: Mapping[str, object]
    """By column."""
    scenarios: Sequence[Scenario] = ()
    """Those that the model made of the stated one. The first is that of the optimum."""


@dataclass(frozen=True)
class Model(ABC):
    """Either a function or a variation."""

    name: str
    parameters: type[Parameters] | None
    file: str
    """Where its code is, so that an error can name a line there."""

    @abstractmethod
    def columns(self, scenario: Scenario, parameters: Parameters | None) -> Columns:
        """Those of its row, which are known before anything is solved."""

    @abstractmethod
    def row(self, scenario: Scenario, parameters: Parameters | None) -> Solved:
        """Raises InfeasibleError if there is no feasible policy."""

    @abstractmethod
    def refuse_misfit(self, scenario: Scenario, parameters: Parameters | None) -> None:
        """Raises InputError for a key or a parameter that it would get wrong."""

    def ignores(self, key: str) -> bool:
        """Whether it leaves a key of the scenario out by design."""
        return False


def columns_of(row: object) -> Columns:
    """The fields of a row's type. Raises TypeError for one that a table cannot hold."""
    if not (isinstance(row, type) and (is_dataclass(row) or hasattr(row, "_fields"))):
        raise TypeError("must be annotated to return a NamedTuple or a dataclass")
    columns = get_type_hints(row)
    for name, kind in columns.items():
        if is_in_every_table(name):
            raise TypeError(f"its row cannot have the field `{name}`, as every table has that")
        if not _fits_a_column(without_none(kind)):
            raise TypeError(
                f"the field `{name}` must be a float, int, bool or str, or a list of them "
                f"(got {kind})"
            )
    return columns


def values_of(row: object, columns: Columns) -> dict[str, object]:
    if not all(hasattr(row, name) for name in columns):
        raise RefurbqError(f"it must return the row that it is annotated with (got {shown(row)})")
    return {name: getattr(row, name) for name in columns}


def is_in_every_table(name: str) -> bool:
    section = name.partition(".")[0]
    return section in (*_IN_EVERY_TABLE, *Scenario.model_fields) or name.startswith("parameters.")


def without_none(kind: object) -> object:
    """
    >>> without_none(float | None)
    <class 'float'>
    """
    if get_origin(kind) not in (Union, types.UnionType):
        return kind
    others = [each for each in get_args(kind) if each is not types.NoneType]
    return others[0] if len(others) == 1 else kind


def _fits_a_column(kind: object) -> bool:
    if get_origin(kind) is list:
        return _fits_a_column(get_args(kind)[0])
    return kind in (float, int, bool, str)
