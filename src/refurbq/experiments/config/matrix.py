"""Expand a config's experiments into cells and jobs, validating all of them."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from refurbq.errors import InputError
from refurbq.experiments.config.schema import Experiment, Study
from refurbq.experiments.exhibits.planning import Exhibits, Wanted, exhibits_of
from refurbq.experiments.grid.axes import Cases, deltas_of, range_of, refuse_deltas, split_delta
from refurbq.experiments.grid.cells import base_of, expand, label, refuse_check
from refurbq.experiments.grid.drawn_ranges import with_draws
from refurbq.experiments.grid.draws import DRAW, Drawn
from refurbq.experiments.grid.jobs import Job, job_of
from refurbq.experiments.solving.used import warn_of_overwritten_axes
from refurbq.files import file_stem
from refurbq.inputs.parsing import limits
from refurbq.inputs.scenario.load import load_scenario
from refurbq.inputs.scenario.schema import Scenario
from refurbq.modelling.catalogue import find_model
from refurbq.modelling.checking.request import Check
from refurbq.modelling.definition import Model

# Up to this many cells get a job each; past it, starting Python would cost more than solving.
_SINGLE_JOBS = 32
# The same for cells with a model or a check, which take seconds each.
_SINGLE_SLOW_JOBS = 300
_BATCHES = 8
_MOST_CELLS_PER_JOB = 500
# Nobody changes one draw, so a model's draws gain nothing from small jobs.
_BATCHES_OF_DRAWS = 4
_MOST_DRAWS_PER_JOB = 250
# All draws are validated. They have the same columns, so a few are enough to plan the exhibits.
_DRAWS_KEPT = 256


@dataclass(frozen=True)
class Matrix:
    """One experiment, expanded."""

    name: str
    base: Scenario
    axes: list[str]
    cells: list[dict[str, Any]]
    deltas: Any
    """A list, or a range left unexpanded to keep jobs short; None for each cell's own δ."""
    points: int
    cells_per_job: int
    census: bool
    model: str | None
    parameters: Mapping[str, Any]
    check: Check | None
    cases: Mapping[str, Cases]
    with_null: Collection[str]
    drawn: Drawn | None
    exhibits: Exhibits

    def jobs(self) -> dict[str, Job]:
        """Jobs by the stem of their result file, which depends on their own cells only."""
        jobs = {}
        for start in range(0, len(self.cells), self.cells_per_job):
            cells = self.cells[start : start + self.cells_per_job]
            name = label(cells[0]) if len(cells) == 1 else f"batch-{start // self.cells_per_job}"
            short = re.sub(r"(^|, )(?:[\w*]+\.)+(?=[a-z])", r"\1", name)  # keys' last words
            stem = file_stem(name, short)
            job = job_of(self.base, cells, self.deltas, self.census)
            jobs[stem] = job | self._extras() | self._cases_of(cells)
        return jobs

    def single_cells(self) -> dict[str, Job]:
        """A job for each cell. These can be asked for by name, even where batches are the rule."""
        return replace(self, cells_per_job=1).jobs()

    def _extras(self) -> Job:
        """The keys that most jobs do without."""
        job: Job = {"model": self.model, "parameters": self.parameters} if self.model else {}
        if self.check:
            job["check"] = self.check.model_dump()
        if self.with_null:
            job["with_null"] = self.with_null
        return job

    def _cases_of(self, cells: list[dict[str, Any]]) -> Job:
        """A job holds only its own cases and draws, so that changing another does not rerun it."""
        cases = {
            axis: {cell[axis]: list(named[cell[axis]].items()) for cell in cells}
            for axis, named in self.cases.items()
        }
        job: Job = {"cases": cases} if cases else {}
        if self.drawn:
            job["draws"] = self.drawn.as_json([cell[DRAW] for cell in cells])
        return job


def matrices(config: Study, source: str, census: Collection[str] = ()) -> dict[str, Matrix]:
    """Every experiment, by the stem of its result files. Those in `census` count local optima."""
    expanded = {}
    scenarios = _Scenarios(config)
    for name, experiment in config.experiments.items():
        place = f"{source}: experiments.{name}"
        model = find_model(experiment.model, f"{place}.model") if experiment.model else None
        scenario = scenarios.of(experiment, place)
        expanded[file_stem(name)] = _matrix(config, name, scenario, model, place, name in census)
        optima = sum(len(matrix.cells) * matrix.points for matrix in expanded.values())
        if optima > limits.OPTIMA:
            raise InputError(
                f"{source}: experiments: {optima:,} optima are past the limit of {limits.OPTIMA:,}"
            )
    if config.willingness_to_pay is not None and not any(m.deltas for m in expanded.values()):
        deltas = deltas_of(config.willingness_to_pay, f"{source}: willingness_to_pay")
        refuse_deltas((matrix.base for matrix in expanded.values()), deltas, source)
    return expanded


class _Scenarios:
    """The base scenarios of a config's experiments. Most share a file, which is read once."""

    def __init__(self, config: Study) -> None:
        self._config = config
        self._loaded: dict[tuple[str, str], Scenario] = {}

    def of(self, experiment: Experiment, source: str) -> Scenario:
        as_written = self._load(experiment.scenario, {}, f"{source}.scenario")
        changes = self._config.set | experiment.set
        # They are set as the file is read, so that units take effect.
        return self._load(experiment.scenario, changes, f"{source}.set") if changes else as_written

    def _load(self, file: str, changes: Mapping[str, object], source: str) -> Scenario:
        key = (file, repr(changes))
        if key not in self._loaded:
            try:
                self._loaded[key] = load_scenario(file, changes)
            except InputError as error:
                raise InputError(f"{source}: {error}") from None
        return self._loaded[key]


def _cells_per_job(experiment: Experiment, cells: int) -> int:
    if experiment.model and experiment.draws and not experiment.check:
        return min(math.ceil(cells / _BATCHES_OF_DRAWS), _MOST_DRAWS_PER_JOB)
    if experiment.model or experiment.check:
        return math.ceil(cells / _SINGLE_SLOW_JOBS)
    return 1 if cells <= _SINGLE_JOBS else min(math.ceil(cells / _BATCHES), _MOST_CELLS_PER_JOB)


def _matrix(
    config: Study, name: str, scenario: Scenario, model: Model | None, source: str, census: bool
) -> Matrix:
    experiment = config.experiments[name]
    axes, given = split_delta(experiment.axes, experiment.willingness_to_pay)
    refuse_check(model, experiment.check, f"{source}.check")
    base = base_of(scenario, axes, model, experiment.parameters, f"{source}.axes", experiment.check)
    base, axes = with_draws(base, axes, experiment.draws, f"{source}.draws")
    own_delta = scenario.market.willingness_to_pay
    if given is not None:
        base.refuse_curve(source)
    elif own_delta and not base.why_no_curve():
        # The config's δ values pass by a scenario without δ. `matrices` refuses them if all do.
        given = config.willingness_to_pay
    deltas = None if given is None else deltas_of(given, f"{source}: willingness_to_pay")
    levels = []
    cells = []
    for cell in expand(base, axes, len(deltas or [0]), f"{source}.axes" if axes else source):
        levels.append(cell.levels)
        if not base.drawn or cell.levels[DRAW] < _DRAWS_KEPT:
            cells.append(cell)
    keep_own_delta = {cell.scenario.market.willingness_to_pay for cell in cells} == {own_delta}
    if not deltas and own_delta and keep_own_delta:
        deltas = [own_delta]
    if deltas:
        refuse_deltas((cell.scenario for cell in cells), deltas, source)
    warn_of_overwritten_axes(model, cells, deltas, source)
    wanted = Wanted(
        experiment.figures,
        experiment.tables,
        experiment.numbers,
        config.look,
        config.default_figures,
    )
    is_plain_range = isinstance(given, dict) and not range_of(given, source).form
    return Matrix(
        name=name,
        base=scenario,
        axes=list(axes),
        cells=levels,
        deltas=range_of(given, source).numbers.model_dump() if is_plain_range else deltas,
        points=len(deltas or [0]),
        cells_per_job=experiment.cells_per_job or _cells_per_job(experiment, len(levels)),
        census=census,
        model=experiment.model,
        parameters=experiment.parameters,
        check=experiment.check,
        cases=base.cases,
        with_null=base.with_null,
        drawn=base.drawn,
        exhibits=exhibits_of(name, wanted, base, cells, deltas and (given or deltas), source),
    )
