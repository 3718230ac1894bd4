"""Ranges on a scenario's keys, as `uncertainty`, `draws` and `robustness` state them."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any, Generic, NamedTuple, Self, TypeVar

import numpy as np
from pydantic import model_validator

from refurbq.arrays import Array, ratio
from refurbq.errors import InputError, shown
from refurbq.inputs.parsing.fields import Number, Section, as_list, fraction
from refurbq.inputs.parsing.keys import lookup
from refurbq.inputs.scenario.values import ScenarioValues
from refurbq.inputs.scenario.varying import vary

S = TypeVar("S", bound=ScenarioValues)
_GRADE_SHARE = re.compile(r"grades\.([^*]+?)\.share(?:\.(\d+))?")


class Span(Section):
    low: Number
    """The least value."""
    high: Number
    """The greatest value."""
    times: bool = False
    """Whether these are factors on the scenario's own values, drawn evenly in their logarithm."""
    reason: str = ""
    """Why this range."""

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if self.low > self.high or (self.times and self.low <= 0):
            raise ValueError(
                f"low ({self.low:g}) must not be above high ({self.high:g}), "
                "and a factor must be above 0"
            )
        return self

    def at(self, position: float) -> float:
        if self.times:
            return float(self.low * (self.high / self.low) ** position)
        return float(self.low + (self.high - self.low) * position)

    def whole_at(self, position: float) -> float:
        """Each whole number in the range is as likely, its ends too."""
        return min(self.low + int((self.high - self.low + 1) * position), self.high)


def positions(dimensions: int, count: int, seed: int) -> Array:
    """The first `count` points of a scrambled Sobol sequence, in rows."""
    from scipy.stats import qmc

    sampler = qmc.Sobol(dimensions, seed=np.random.default_rng(seed))
    return np.asarray(sampler.random_base2(math.ceil(math.log2(count)))[:count])


def for_each_grade(scenario: ScenarioValues, key: str) -> list[str]:
    """The keys that a `*` stands for, or the key itself if it has none."""
    return list(dict.fromkeys(key.replace("*", str(r), 1) for r in range(len(scenario.grades))))


def values_at(
    base: ScenarioValues, spans: Mapping[str, Span], point: Iterable[float], source: str
) -> dict[str, Any]:
    """Each key's value at its position, from 0 to 1, in its span."""
    values: dict[str, Any] = {}
    for (key, span), position in zip(spans.items(), point, strict=True):
        if not span.times:
            values[key] = span.at(position)
        for own in for_each_grade(base, key) if span.times else ():
            try:
                values[own] = (np.array(lookup(base, own), float) * span.at(position)).tolist()
            except (KeyError, TypeError, ValueError):
                raise InputError(f"{source}: {key}: names no number to multiply") from None
        if key.endswith(".servers") and key in values:
            values[key] = max(round(values[key]), 1) if span.times else span.whole_at(position)
    return values


class Supposed(NamedTuple, Generic[S]):
    """These two differ where a value replaces one that today's facts imply."""

    world: S
    """The scenario at the supposed values."""
    facts: S
    """The scenario to judge today's policy in."""


def supposing(scenario: S, values: Mapping[str, Any], source: str) -> Supposed[S]:
    """The scenario at other `values` of its keys."""
    derived = scenario.derived
    if scenario.today and not scenario.today.price_elasticity:
        # Today's sales then give only a default for the size of the market, so it may vary.
        derived -= {"market.size"}
    changes = {k: v for k, v in values.items() if not (k in derived or _GRADE_SHARE.fullmatch(k))}
    changes = _with_room(scenario, values, source) | changes
    facts = vary(scenario, changes, source)
    if not (replaced := {key: values[key] for key in values if key in derived}):
        return Supposed(facts, facts)
    if all("refurbished_demand" in key for key in replaced):
        point = {key: lookup(facts, key) for key in derived if "refurbished_demand" in key}
        return Supposed(vary(facts, point | replaced, source), facts)
    as_stated = {"today": None, "market": facts.market.model_dump()}
    return Supposed(vary(facts, as_stated | replaced, source), facts)


def _with_room(scenario: ScenarioValues, values: Mapping[str, Any], source: str) -> dict[str, Any]:
    """Every grade's shares, if some are given: the others make room in proportion."""
    given = [(match, values[key]) for key in values if (match := _GRADE_SHARE.fullmatch(key))]
    if not given:
        return {}
    grades = scenario.grades
    rows = max(*(len(grade.share) for grade in grades), *(int(m[2] or 0) + 1 for m, _ in given))
    table = np.array([(grade.share + grade.share[-1:] * rows)[:rows] for grade in grades]).T
    fixed = np.zeros(table.shape, bool)
    for match, value in given:
        try:
            r = grades.index(lookup(scenario, f"grades.{match[1]}"))
            for row, share in enumerate(as_list(value)[:rows], int(match[2] or 0)):
                table[row, r], fixed[row, r] = fraction(share), True
        except ValueError as error:
            raise InputError(f"{source}: {match[0]}: {error} (got {shown(value)})") from None
    taken = table.sum(axis=1, keepdims=True, where=fixed)
    rest = table.sum(axis=1, keepdims=True, where=~fixed)
    table = np.where(fixed, table, table * ratio(np.maximum(1 - taken, 0), rest))
    table = ratio(table, table.sum(axis=1, keepdims=True))
    return {f"grades.{r}.share": column.tolist() for r, column in enumerate(table.T)}


def stated_values(scenario: ScenarioValues, key: str) -> list[Any]:
    """The values that a range on `key` replaces; of a list over return counts, the first."""
    if key == "market.cannibalization":
        return [scenario.market.line().cannibalization]
    return [as_list(lookup(scenario, own))[0] for own in for_each_grade(scenario, key)]


def _is_stated(scenario: ScenarioValues, key: str) -> bool:
    try:
        return stated_values(scenario, key)[0] not in (None, math.inf)
    except TypeError:  # its whole section is left out
        return False


def checked_ranges(scenario: ScenarioValues) -> dict[str, tuple[float, float]]:
    """The ends of each uncertain key, read as the key itself would read them."""
    ranges = {}
    for key, given in (scenario.uncertainty or {}).items():
        problem = "must be [low, high] for a number that you do not choose yourself"
        error = InputError(f"uncertainty: {key}: {problem} (got {shown(list(given))})")
        if key.startswith(("policy", "units")):
            raise error
        worlds = [supposing(scenario, {key: end}, "uncertainty").world for end in given]
        low, high = (stated_values(world, key)[0] for world in worlds)
        if not isinstance(low, int | float):
            raise error
        if not _is_stated(scenario, key):
            raise InputError(f"uncertainty: {key}: needs a value too (got {shown(list(given))})")
        if _GRADE_SHARE.fullmatch(key):
            low, high = map(fraction, given)
        if key.endswith("elasticity"):  # it may be typed with either sign
            low, high = sorted((low, high))
        if low > high:
            raise error
        ranges[key] = low, high
    return ranges
