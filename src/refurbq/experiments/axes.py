"""Axes: scenario keys with levels, and the cells that their combinations make."""

import itertools
import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Self

from pydantic import TypeAdapter, ValidationError, model_validator
from pydantic_core import to_jsonable_python

from refurbq.errors import InputError, shown
from refurbq.parsing import limits
from refurbq.parsing.fields import InnerShare, Number, Positive, Section, limit_as_data, plain
from refurbq.parsing.keys import lookup
from refurbq.parsing.validation import validated
from refurbq.scenario.schema import DELTA, Scenario
from refurbq.scenario.varying import vary


class Range(Section):
    """Evenly spaced levels."""

    start: Number
    """The first level."""
    stop: Number
    """The last level, if a whole number of steps reaches it."""
    step: Positive
    """The distance between levels."""

    @model_validator(mode="after")
    def _is_finite(self) -> Self:
        if self.stop < self.start:
            raise ValueError(f"stop ({self.stop:g}) is below start ({self.start:g})")
        if (self.stop - self.start) / self.step >= limits.CURVE_POINTS:
            raise ValueError(
                f"step {self.step:g} gives more than the limit of {limits.CURVE_POINTS:,} levels"
            )
        return self

    def levels(self) -> list[float]:
        count = math.floor((self.stop - self.start) / self.step + 1e-9) + 1
        # Rounded, so that 0.7 + 3 × 0.05 is the 0.85 that a person would look up.
        digits = 9 - math.floor(math.log10(self.step))
        return [round(self.start + i * self.step, digits) for i in range(count)]


class Cell(NamedTuple):
    levels: dict[str, Any]
    """This cell's level on each axis, spelt as the validated scenario spells it."""
    scenario: Scenario


def levels_of(given: Any, source: str) -> list[Any]:
    """The levels in a list, a range or a single value."""
    if isinstance(given, Mapping):
        return validated(Range, given, source).levels()
    if isinstance(given, str) or not hasattr(given, "__iter__"):
        given = [given]
    levels = list(map(plain, itertools.islice(given, limits.CURVE_POINTS + 1)))
    if not 0 < len(levels) <= limits.CURVE_POINTS:
        raise InputError(
            f"{source}: needs 1 to {limits.CURVE_POINTS:,} levels (got {shown(given)})"
        )
    return levels


def deltas_of(given: Any, source: str) -> list[float]:
    """The δ values of a curve, in rising order."""
    try:
        deltas = TypeAdapter(list[InnerShare]).validate_python(levels_of(given, source))
    except ValidationError as error:
        value = shown(error.errors()[0]["input"])
        raise InputError(
            f"{source}: must be numbers above 0 and below 1, with a decimal point (got {value})"
        ) from None
    return sorted(set(deltas))


def expand(base: Scenario, axes: Mapping[str, Any], points: int, source: str) -> Iterator[Cell]:
    """Every combination of levels, validated; the last axis runs fastest."""
    levels = {key: levels_of(given, f"{source}: {key}") for key, given in axes.items()}
    count = math.prod(map(len, levels.values()))
    if count > limits.CELLS or count * points > limits.OPTIMA:
        raise InputError(
            f"{source}: {count:,} cells × {points:,} δ values is past the limit of "
            f"{limits.CELLS:,} cells and {limits.OPTIMA:,} optima"
        )
    # A key that takes a list over returns has lists for levels if any level is written as one.
    listed = {key for key in levels if any(isinstance(v, list | tuple) for v in levels[key])}
    seen = set()
    for combination in itertools.product(*levels.values()):
        given = dict(zip(levels, combination, strict=True))
        scenario = vary(base, given, source)
        cell = Cell({key: _level(scenario, key, key in listed, source) for key in given}, scenario)
        if (name := label(cell.levels)) in seen:
            raise InputError(f"{source}: a level is listed twice (got {name})")
        seen.add(name)
        yield cell


def label(levels: Mapping[str, Any]) -> str:
    """A cell's name.

    >>> label({"policy.priority": "grade", "returns.probability": [0.25, 0.3]})
    'policy.priority=grade, returns.probability=[0.25, 0.3]'
    """

    def text(level: Any) -> str:
        if isinstance(level, float):
            return repr(level).removesuffix(".0")
        return level if isinstance(level, str) else json.dumps(level, ensure_ascii=False)

    return ", ".join(f"{key}={text(level)}" for key, level in levels.items()) or "base"


def refuse_deltas(scenarios: Iterable[Scenario], deltas: Sequence[float], source: str) -> None:
    if any(each.market.refurbished_demand for each in scenarios):
        raise InputError(
            f"{source}: {DELTA}: cannot vary, as market.refurbished_demand replaces it; vary "
            f"that or market.cannibalization instead (got {shown(deltas)})"
        )


def split_delta(axes: Mapping[str, Any], default: Any) -> tuple[dict[str, Any], Any]:
    """δ makes no cells: the file of a cell holds its whole curve."""
    return {key: given for key, given in axes.items() if key != DELTA}, axes.get(DELTA, default)


def _level(scenario: Scenario, key: str, listed: bool, source: str) -> Any:
    try:
        level = lookup(scenario, key)
        level = limit_as_data(level) if isinstance(level, float) else to_jsonable_python(level)
    except ValueError:
        raise InputError(f"{source}: {key}: pick a renamed grade by its position") from None
    return level[0] if isinstance(level, list) and not listed else level
