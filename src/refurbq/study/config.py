"""The workflow's config: experiments, and the settings of the replication."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, WithJsonSchema

from refurbq.scenario.fields import (
    Amount,
    Count,
    FormatVersion,
    Name,
    Positive,
    Section,
    Seed,
    Share,
    as_list,
    whole_number,
)
from refurbq.simulate.simulation import Replications
from refurbq.study.axes import Range
from refurbq.version import FORMAT_VERSION

# Levels are checked as the scenario values that they become.
Levels = Annotated[
    Any,
    WithJsonSchema({"anyOf": [{"type": ["array", "number", "string"]}, Range.model_json_schema()]}),
]
Overrides = dict[str, Any]


class Experiment(Section):
    scenario: str
    """The base scenario's file, relative to this config or to the project."""
    set: Overrides = Field(default_factory=dict)
    """Values that replace the scenario's, by dotted key."""
    axes: dict[str, Levels] = Field(default_factory=dict)
    """Dotted scenario keys and their levels. Every combination is a cell."""
    willingness_to_pay: Levels = None
    """This experiment's δ values, if not the config's."""
    cells_per_job: Count | None = None
    """Cells solved in one job and stored in one file. By default 1, or more past 32 cells."""


class Paper(Section):
    table_deltas: Levels
    """The δ values of the η-ranking table."""
    published_table: str
    """The paper's Table 2, to compare against."""
    published_plateau: str
    """The ranges that section 3.3 of the paper quotes, to compare against."""


class Reading(Section):
    change: Name
    """What differs from our reading, in words."""
    graded: Overrides = Field(default_factory=dict)
    """Values that change in the scenario of `repeatability`."""
    single_grade: Overrides = Field(default_factory=dict)
    """Values that change in the scenario of `variability_manufacturing`."""
    by_limit: dict[Annotated[int, BeforeValidator(whole_number)], Overrides] = Field(
        default_factory=dict
    )
    """Further values for `repeatability`, at one limit η only."""


class Calibration(Section):
    slopes: Levels
    """The dismantling slopes k at which both pieces of evidence are computed."""
    claim_slopes: Annotated[tuple[Share, ...], BeforeValidator(as_list), Field(min_length=1)]
    """The slopes at which every claim is checked again."""
    readings: tuple[Reading, ...] = ()
    """Other readings of the paper, each tried on its own."""


class FixedPolicy(Section):
    set: Overrides = Field(default_factory=dict)
    """Values that change in the cells of `variability_refurbishing`."""
    price: Amount
    """The refurbished price."""
    shares: tuple[tuple[Share, ...], ...]
    """The shares refurbished."""


class Validation(Section):
    orders: Positive
    """Length of one replication, in orders of new products. Raise it for narrower intervals."""
    comparison_factor: Positive
    """Runs that compare two policies are this many times longer."""
    replications: Replications
    """Independent runs of each case."""
    seed: Seed
    """Seeds the random scenarios and the simulations."""
    deltas: Levels
    """The δ values at which the paper's optima are simulated."""
    random_scenarios: Count
    """How many seeded random scenarios are simulated."""
    fixed_policy: FixedPolicy
    """One policy, simulated at each level of refurbishing variability."""


class Config(Section):
    """What the refurbq workflow builds."""

    format_version: FormatVersion = FORMAT_VERSION
    """Version of this file format."""
    extends: str | None = None
    """A config to start from. Mappings merge, other values replace, and null removes."""
    output: Name | None = None
    """Folder for `results` and `figures`, relative to the project. By default runs/CONFIG_NAME."""
    willingness_to_pay: Levels = None
    """The δ values of every curve. By default, the scenario's own."""
    set: Overrides = Field(default_factory=dict)
    """Values that replace those of every experiment's scenario, by dotted key."""
    experiments: dict[Name, Experiment] = Field(min_length=1)
    """The experiments, by name."""
    paper: Paper | None = None
    """Builds the paper's figures, its table and the claims."""
    calibration: Calibration | None = None
    """Builds the sweep of the dismantling slope and the table of other readings."""
    validation: Validation | None = None
    """Builds the comparison of both approximations with simulation."""
