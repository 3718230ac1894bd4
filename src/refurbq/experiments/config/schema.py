"""The part of the workflow's config that any study has."""

from typing import Annotated, Any, ClassVar

from pydantic import Field, WithJsonSchema

from refurbq.experiments.exhibits.look import Look
from refurbq.experiments.exhibits.specs import FigureSpec, TableSpec
from refurbq.experiments.grid.axes import Range
from refurbq.experiments.grid.draws import Draws
from refurbq.inputs.parsing.fields import Count, FormatVersion, Name, Section
from refurbq.inputs.scenario.sections import YesOrNo
from refurbq.modelling.checking.request import CheckOrNot
from refurbq.version import FORMAT_VERSION

# Levels are checked as the scenario values that they become.
_AS_TYPED: dict[str, object] = {"type": ["number", "string"]}
_LEVELS = [
    {"type": ["array", "number", "string", "null"], "minItems": 1},
    {
        "type": "object",
        "properties": {
            "start": _AS_TYPED,
            "stop": _AS_TYPED,
            "step": _AS_TYPED | {"exclusiveMinimum": 0},
        },
        "required": list(Range.model_fields),
        "additionalProperties": False,
    },
]
_CASES = {
    "type": "object",
    "minProperties": 1,
    "additionalProperties": {"type": ["object", "null"]},
}
Levels = Annotated[Any, WithJsonSchema({"anyOf": _LEVELS})]
LevelsOrCases = Annotated[Any, WithJsonSchema({"anyOf": [*_LEVELS, _CASES]})]
Overrides = dict[str, Any]


class Experiment(Section):
    scenario: str
    """The base scenario's file, relative to this config or to the project."""
    set: Overrides = Field(default_factory=dict)
    """Values that replace the scenario's, by dotted key."""
    axes: dict[str, LevelsOrCases] = Field(default_factory=dict)
    """Dotted keys with their levels, or names with their cases. Every combination is a cell."""
    willingness_to_pay: Levels = None
    """This experiment's δ values, if not the config's."""
    draws: Draws | None = None
    """Instances drawn from ranges, which make one more axis, `draw`."""
    cells_per_job: Count | None = None
    """Cells solved in one job and stored in one file. By default 1, unless there are many."""
    model: Name | None = None
    """A file in models/ without its ending, or one of ours. By default, the library's model."""
    parameters: Overrides = Field(default_factory=dict)
    """Values for that model's parameters."""
    check: CheckOrNot = None
    """Checks each optimum by simulation: true, or a mapping with `orders` and `seed`."""
    figures: dict[Name, FigureSpec] = Field(default_factory=dict)
    """Figures of the results, by name."""
    tables: dict[Name, TableSpec] = Field(default_factory=dict)
    """Tables of the results, by name."""
    numbers: dict[Name, TableSpec] = Field(default_factory=dict)
    """Numbers for a text, by name. Each is a table that has just one entry."""


class Study(Section):
    """Experiments, and where their results go."""

    FILE_KEYS: ClassVar[tuple[tuple[str, str], ...]] = ()
    """A subclass lists here each section and key of its own that names a file."""

    format_version: FormatVersion = FORMAT_VERSION
    """Version of this file format."""
    extends: str | list[str] | None = None
    """One or more configs to start from. Mappings merge, other values replace, and null removes."""
    output: Name | None = None
    """Folder for `results` and `figures`, relative to the project. By default runs/CONFIG_NAME."""
    willingness_to_pay: Levels = None
    """The δ values of every curve. By default, the scenario's own."""
    set: Overrides = Field(default_factory=dict)
    """Values that replace those of every experiment's scenario, by dotted key."""
    look: Look = Field(default_factory=Look)
    """How every experiment's figures and tables look."""
    default_figures: YesOrNo = True
    """If false, an experiment's figures `supply` and `profit` are built only on request."""
    experiments: dict[Name, Experiment] = Field(default_factory=dict, min_length=1)
    """The experiments, by name."""
