"""Axes: a key with its levels, or a name with its cases."""

import itertools
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple, Self

from pydantic import TypeAdapter, ValidationError, model_validator

from refurbq.errors import InputError, shown
from refurbq.inputs.parsing import limits
from refurbq.inputs.parsing.fields import InnerShare, Name, Number, Positive, Section, number, plain
from refurbq.inputs.parsing.validation import validated
from refurbq.inputs.scenario.schema import DELTA, Scenario

Cases = dict[str, dict[str, Any]]
"""By each case's name, the dotted keys that it sets."""
_WITH_A_UNIT = re.compile(r"([^\d.,+−-]*)([+−-]?[\d.,]+k?)(\s*[^\d\s.,][^\d]*|)")
_PLURAL = re.compile(r"(?<=[a-z]{3})s$")
# With these signs, a comma always separates thousands.
_THOUSANDS = re.compile(r"[$£]\d{1,3}(,\d{3})+|\d{1,3}(,\d{3})+円")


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


class TypedRange(NamedTuple):
    numbers: Range
    form: str
    """Such as "${}" or "{} days", if its numbers were typed with a sign or a unit."""

    def levels(self) -> list[Any]:
        """They are typed as the range was, so their key reads them as it would a list."""
        if not self.form:
            return self.numbers.levels()
        levels = []
        for level in self.numbers.levels():
            form = (
                self.form.removesuffix("s")
                if level == 1 and _PLURAL.search(self.form)
                else self.form
            )
            levels.append(form.replace("{}", format(Decimal(f"{level:.15g}"), "f")))
        return levels


def range_of(given: Mapping[str, Any], source: str) -> TypedRange:
    """
    >>> range_of({"start": "1 day", "stop": "3 days", "step": "1 day"}, "").levels()
    ['1 day', '2 days', '3 days']
    """
    bare = dict(given)
    forms = []
    for key, value in given.items():
        parts = _WITH_A_UNIT.fullmatch(value.strip()) if isinstance(value, str) else None
        if parts and not is_a_number(value):
            before, digits, after = parts.groups()
            bare[key] = digits.replace(",", "") if _THOUSANDS.fullmatch(value.strip()) else digits
            forms.append(f"{before}{{}}{after}")
    numbers = validated(Range, bare, source)
    kinds = {_PLURAL.sub("", form).replace(" ", "").lower() for form in forms}
    are_bare = [key for key, end in numbers if end != 0 and bare[key] is given[key]]
    if len(kinds) > 1 or (forms and are_bare):
        raise InputError(
            f"{source}: start, stop and step must have the same unit (got {shown(dict(given))})"
        )
    return TypedRange(numbers, max(forms, key=len, default=""))


def is_a_number(text: str) -> bool:
    try:
        number(text)
    except ValueError:
        return False
    return True


def levels_of(given: Any, source: str) -> list[Any]:
    """The levels in a list, a range or a single value."""
    if isinstance(given, Mapping):
        return range_of(given, source).levels()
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


def cases_of(axis: object, given: object, source: str) -> Cases | None:
    """The named cases of an axis, or None if it has plain levels.

    >>> cases_of("season", {"summer": {"market.size": 2}, "as is": None}, "sweep")
    {'summer': {'market.size': 2}, 'as is': {}}
    """
    if not isinstance(axis, str):
        raise InputError(
            f"{source}: an axis is one dotted key (got {shown(axis)}); to move several keys "
            "together, name the cases, as in {'firm': {'small': {KEY: 1, OTHER_KEY: 2}, ...}}"
        )
    is_key = axis.partition(".")[0] in (*Scenario.model_fields, "parameters")
    if not isinstance(given, Mapping) or not any(isinstance(v, Mapping) for v in given.values()):
        return None
    if is_key or "." in axis:
        raise InputError(
            f"{source}: {axis}: named cases need a name of their own for their axis, which is no "
            "key of a scenario and has no dot"
        )
    try:
        cases = TypeAdapter(dict[Name, dict[str, Any] | None]).validate_python(given)
    except ValidationError as error:
        problem = error.errors()[0]
        raise InputError(
            f"{source}: {axis}.{problem['loc'][0]}: a case has a name of one line, and holds "
            f"dotted keys with their values (got {shown(problem['input'])})"
        ) from None
    return {name: _dotted(changes or {}) for name, changes in cases.items()}


def _dotted(changes: Mapping[str, Any]) -> dict[str, Any]:
    """`parameters: {cost: 4}` means `parameters.cost: 4`, and leaves the others as they are."""
    own = changes.get("parameters")
    if not isinstance(own, Mapping):
        return {key: plain(value) for key, value in changes.items()}
    others = {key: value for key, value in changes.items() if key != "parameters"}
    return _dotted(others | {f"parameters.{key}": value for key, value in own.items()})


def refuse_deltas(scenarios: Iterable[Scenario], deltas: Sequence[float], source: str) -> None:
    if any(each.market.refurbished_demand for each in scenarios):
        raise InputError(
            f"{source}: {DELTA}: cannot vary, as market.refurbished_demand replaces it; vary "
            f"that or market.cannibalization instead (got {shown(deltas)})"
        )


def split_delta(axes: Mapping[str, Any], default: Any) -> tuple[dict[str, Any], Any]:
    """δ makes no cells: the file of a cell holds its whole curve."""
    return {key: given for key, given in axes.items() if key != DELTA}, axes.get(DELTA, default)
