"""A model that is no variation: a function from a scenario and parameters to a row of results."""

import functools
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Self, TypeVar, cast, get_type_hints

from refurbq.errors import InputError, shown
from refurbq.inputs.parsing.keys import lookup
from refurbq.inputs.scenario.coverage import keys_beyond
from refurbq.inputs.scenario.schema import Scenario
from refurbq.modelling.definition import Columns, Model, Solved, columns_of, values_of, without_none
from refurbq.modelling.parameters import Parameters

Function = TypeVar("Function", bound=Callable[..., object])
_REQUIRED_COLUMNS = ("profit", "gain", "supply")
# These change no number once a scenario is read.
_HARMLESS = ("format_version", "name", "units.*", "uncertainty.*", "grades.*.name")
_SCOPE = "refurbq_scope"


@dataclass(frozen=True)
class _Scope:
    honours: Sequence[str]
    ignores: Sequence[str] = ()
    check: Callable[..., None] | None = None

    def refuse_misfit(self, name: str, arguments: Sequence[object]) -> None:
        scenario = arguments[0]
        if not isinstance(scenario, Scenario):
            raise InputError(f"the model {name} needs a Scenario first (got {shown(scenario)})")
        if beyond := keys_beyond(scenario, (*_HARMLESS, *self.honours, *self.ignores)):
            stated = ", ".join(f"{key} (got {shown(lookup(scenario, key))})" for key in beyond)
            raise InputError(f"the model {name} does not honour {stated}")
        if self.check:
            try:
                self.check(*arguments)
            except InputError as error:
                raise InputError(f"the model {name}: {error}") from None


def model(
    honours: Sequence[str], ignores: Sequence[str] = (), check: Callable[..., None] | None = None
) -> Callable[[Function], Function]:
    """State which keys of a scenario a model's function covers.

    Any other key that is not at its default is refused, so none is ignored in silence. That holds
    in an experiment, and when the function is called directly.

    Parameters
    ----------
    honours : list of str
        The dotted keys that the model takes into account. `*` stands for any text.
    ignores : list of str
        The keys that it replaces or leaves out by design. They may be stated, but cannot vary.
    check : function
        It takes the model's own arguments, and raises `InputError` if they do not fit together.
        It runs for every cell before anything is solved.

    Examples
    --------
    >>> from typing import NamedTuple
    >>> import refurbq
    >>> from refurbq import modelling
    >>> class Row(NamedTuple):
    ...     profit: float
    ...     gain: float
    ...     supply: float
    >>> @modelling.model(honours=modelling.PAPER_KEYS)
    ... def nothing(scenario: refurbq.Scenario) -> Row:
    ...     return Row(profit=1, gain=0, supply=0)
    >>> try:
    ...     refurbq.sweep(refurbq.example_scenario(), {}, model=nothing)
    ... except refurbq.InputError as error:
    ...     print(str(error).partition(" (")[0])
    sweep: the model nothing does not honour market.stockout_substitution
    """

    scope = _Scope(_patterns(honours), _patterns(ignores), check)

    def declared(function: Function) -> Function:
        signature = inspect.signature(function)

        @functools.wraps(function)
        def checked(*arguments: object, **keywords: object) -> object:
            given = signature.bind(*arguments, **keywords)
            given.apply_defaults()
            scope.refuse_misfit(function.__name__, list(given.arguments.values()))
            return function(*arguments, **keywords)

        setattr(checked, _SCOPE, scope)
        return cast(Function, checked)

    return declared


@dataclass(frozen=True)
class FunctionModel(Model):
    """A model's function, with what its annotations and its decorator say."""

    function: Callable[..., object]
    fields: Columns
    scope: _Scope | None

    @classmethod
    def of(cls, function: Callable[..., object], source: str) -> Self:
        """Raises InputError unless the function's annotations say what it takes and gives."""
        try:
            hints = get_type_hints(function)
            names = list(inspect.signature(function).parameters)
            parameters = _parameters_type([hints.get(name) for name in names])
            fields = _fields_of(hints.get("return"))
        except (NameError, TypeError) as error:
            raise InputError(f"{source}: the model {function.__name__}: {error}") from None
        file = inspect.getfile(inspect.unwrap(function))
        scope = getattr(function, _SCOPE, None)
        return cls(function.__name__, parameters, file, function, fields, scope)

    def columns(self, scenario: Scenario, parameters: Parameters | None) -> Columns:
        return self.fields

    def row(self, scenario: Scenario, parameters: Parameters | None) -> Solved:
        row = self.function(*self._arguments(scenario, parameters))
        return Solved(values_of(row, self.fields))

    def refuse_misfit(self, scenario: Scenario, parameters: Parameters | None) -> None:
        if self.scope:
            self.scope.refuse_misfit(self.name, self._arguments(scenario, parameters))

    def ignores(self, key: str) -> bool:
        patterns = self.scope.ignores if self.scope else ()
        return any(fnmatchcase(key, each) or fnmatchcase(key, f"{each}.*") for each in patterns)

    def _arguments(self, scenario: Scenario, parameters: Parameters | None) -> list[object]:
        return [scenario] if self.parameters is None else [scenario, parameters]


def _patterns(given: Sequence[str]) -> tuple[str, ...]:
    """Text is one pattern, and not a list of letters."""
    return (given,) if isinstance(given, str) else tuple(given)


def _parameters_type(arguments: list[object]) -> type[Parameters] | None:
    if len(arguments) == 1:
        return None
    kind = arguments[1] if len(arguments) == 2 else None
    if not (isinstance(kind, type) and issubclass(kind, Parameters)):
        raise TypeError(
            "must take a scenario, and at most one more argument, which is annotated with a "
            "subclass of refurbq.modelling.Parameters"
        )
    return kind


def _fields_of(row: object) -> Columns:
    fields = columns_of(row)
    for name in _REQUIRED_COLUMNS:
        if without_none(fields.get(name)) is not float:
            raise TypeError(f"its row needs the field `{name}: float`")
    return fields
