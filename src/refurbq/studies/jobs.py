"""The jobs of our studies. Each study's folder lists its own in `jobs.py`, and one rule runs them.

A job is a plain call, such as `call(gains, table=experiment("priority"))`. An argument that stands
for a file of results becomes an input of the job, and the function receives that file's table.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, StrEnum
from typing import TYPE_CHECKING, Generic, NamedTuple, ParamSpec, TypeVar, cast

from pydantic_core import to_jsonable_python

from refurbq.experiments.grid.effort import LEAST_MINUTES, Urgency

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result", covariant=True)


class Chapter(StrEnum):
    """Where a figure or a table stands in `snakemake --report`."""

    PAPER = "1 The paper"
    REPLICATION = "2 Replication"
    VALIDATION = "3 Validation"
    BEYOND = "4 Beyond the paper"


class _File(str):
    """A path within the folder of results."""


class _Cores(Enum):
    OF_THE_JOB = 0


CORES = cast(int, _Cores.OF_THE_JOB)
"""As an argument, it asks for several cores, and stands for their number."""


def stored(path: str) -> "pd.DataFrame":
    """It stands for the table in `results/PATH.parquet`."""
    return cast("pd.DataFrame", _File(f"{path}.parquet"))


def experiment(name: str) -> "pd.DataFrame":
    return stored(f"experiments/{name}")


def table(name: str) -> "pd.DataFrame":
    return stored(f"tables/{name}")


def several(folder: str, names: Sequence[str]) -> Mapping[str, "pd.DataFrame"]:
    """They stand for the tables of one folder of results, by name."""
    return cast(Mapping[str, "pd.DataFrame"], [stored(f"{folder}/{name}") for name in names])


@dataclass(frozen=True)
class Call(Generic[Result]):
    """It holds no code, so that a cluster's job can read the plan without importing every study."""

    module: str
    function: str
    inputs: dict[str, str | list[str]]
    settings: dict[str, object]
    """As JSON values."""
    uses_cores: bool

    @property
    def files(self) -> list[str]:
        lists = ([each] if isinstance(each, str) else each for each in self.inputs.values())
        return [file for files in lists for file in files]


def call(
    function: Callable[Arguments, Result], *unnamed: Arguments.args, **named: Arguments.kwargs
) -> Call[Result]:
    if unnamed:
        raise TypeError(f"name every argument of {function.__name__}")
    return _call(function.__module__, function.__name__, named)


def drawn_by(function: str, **named: object) -> "Call[Figure]":
    """The call of a function that draws, by its dotted name within refurbq.studies.

    To import it would load Matplotlib at every start of Snakemake.
    """
    module, _, name = f"{__package__}.{function}".rpartition(".")
    return _call(module, name, named)


def _call(module: str, function: str, named: Mapping[str, object]) -> Call[Result]:
    inputs: dict[str, str | list[str]] = {}
    settings = {}
    for name, value in named.items():
        if isinstance(value, _File):
            inputs[name] = str(value)
        elif isinstance(value, list) and value and isinstance(value[0], _File):
            inputs[name] = list(map(str, value))
        elif value is not _Cores.OF_THE_JOB:
            settings[name] = to_jsonable_python(value)
    uses_cores = any(value is _Cores.OF_THE_JOB for value in named.values())
    return Call(module, function, inputs, settings, uses_cores)


@dataclass(frozen=True, kw_only=True)
class _Options:
    rule: str = ""
    """Its name as a target, if not the usual one."""
    urgency: Urgency = Urgency.USUAL
    minutes: int = LEAST_MINUTES
    """The time that it asks of a cluster."""
    on_request: bool = False
    """Whether the default build leaves it out."""


@dataclass(frozen=True)
class Drawing(_Options):
    """It writes figures/NAME.png and .pdf. Its caption is the study's captions/NAME.rst."""

    name: str
    call: "Call[Figure]"
    chapter: Chapter = Chapter.BEYOND


@dataclass(frozen=True)
class Table(_Options):
    """It writes tables/NAME in three formats. Its caption is captions/NAME_table.rst."""

    name: str
    call: "Call[pd.DataFrame]"
    chapter: Chapter = Chapter.BEYOND


@dataclass(frozen=True)
class Data(_Options):
    """It writes NAME.parquet, such as simulations/scores, for later jobs."""

    name: str
    call: "Call[pd.DataFrame]"


@dataclass(frozen=True)
class Facts(_Options):
    """It writes facts/NAME.json, from a NamedTuple with every number that some prose quotes."""

    name: str
    call: Call[tuple[object, ...]]


@dataclass(frozen=True)
class Page(_Options):
    """It writes docs/NAME.md, from the study's NAME.md.jinja."""

    name: str
    facts: Sequence[str]
    optional_facts: Sequence[str] = ()
    """The template gets None for any of these that the config does not give."""
    figures: Sequence[str] = ()
    """Those whose captions it shows."""
    template: str = ""
    """Its stem, if not NAME."""


class Lacking(NamedTuple):
    """What a study cannot make of this config, although its sections ask for it."""

    what: str
    why: str


Job = Drawing | Table | Data | Facts | Page


@dataclass
class Jobs:
    """Those of all our studies, each with its study's folder."""

    listed: list[tuple[str, Job]] = field(default_factory=list)
    lacking: list[Lacking] = field(default_factory=list)


def output_of(job: Job) -> str | None:
    """The file within the results that later jobs may read."""
    if isinstance(job, Table):
        return f"tables/{job.name}.parquet"
    if isinstance(job, Facts):
        return f"facts/{job.name}.json"
    return f"{job.name}.parquet" if isinstance(job, Data) else None


def rule_of(job: Job) -> str:
    verbs = {Drawing: "draw", Table: "tabulate", Data: "make", Facts: "quote", Page: "render"}
    return job.rule or f"{verbs[type(job)]}_{job.name.replace('/', '_').lower()}"
