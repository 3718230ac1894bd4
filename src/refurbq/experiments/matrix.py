"""Expand a config's experiments into cells and jobs, validating all of them."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from refurbq.errors import InputError
from refurbq.experiments.axes import Range, deltas_of, expand, label, refuse_deltas, split_delta
from refurbq.experiments.config import Study
from refurbq.experiments.jobs import Job, job_of
from refurbq.files import file_stem
from refurbq.parsing import limits
from refurbq.scenario.load import load_scenario
from refurbq.scenario.schema import Scenario

# Up to this many cells get a job each; past it, starting Python would cost more than solving.
_SINGLE_JOBS = 32
_BATCHES = 8
_MOST_CELLS_PER_JOB = 500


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

    def jobs(self) -> dict[str, Job]:
        """Jobs by the stem of their result file, which depends on their own cells only."""
        jobs = {}
        for start in range(0, len(self.cells), self.cells_per_job):
            cells = self.cells[start : start + self.cells_per_job]
            name = label(cells[0]) if len(cells) == 1 else f"batch-{start // self.cells_per_job}"
            short = re.sub(r"(^|, )(?:[\w*]+\.)+(?=[a-z])", r"\1", name)  # keys' last words
            stem = file_stem(name, short)
            jobs[stem] = job_of(self.base, cells, self.deltas, self.census)
        return jobs


def matrices(config: Study, source: str, census: Collection[str] = ()) -> dict[str, Matrix]:
    """Every experiment, by the stem of its result files. Those in `census` count local optima."""
    expanded = {}
    for name in config.experiments:
        expanded[file_stem(name)] = _matrix(
            config, name, f"{source}: experiments.{name}", name in census
        )
        optima = sum(len(matrix.cells) * matrix.points for matrix in expanded.values())
        if optima > limits.OPTIMA:
            raise InputError(
                f"{source}: experiments: {optima:,} optima are past the limit of {limits.OPTIMA:,}"
            )
    if config.willingness_to_pay is not None and not any(m.deltas for m in expanded.values()):
        deltas = deltas_of(config.willingness_to_pay, f"{source}: willingness_to_pay")
        refuse_deltas((matrix.base for matrix in expanded.values()), deltas, source)
    return expanded


def _matrix(config: Study, name: str, source: str, census: bool) -> Matrix:
    experiment = config.experiments[name]
    try:
        base = load_scenario(experiment.scenario)
    except InputError as error:
        raise InputError(f"{source}.scenario: {error}") from None
    if changes := config.set | experiment.set:
        try:  # as the file is read, so that units take effect
            base = load_scenario(experiment.scenario, changes)
        except InputError as error:
            raise InputError(f"{source}.set: {error}") from None
    axes, own = split_delta(experiment.axes, experiment.willingness_to_pay)
    # The config's δ values pass by a scenario without δ. `matrices` refuses them if all do.
    given = config.willingness_to_pay if own is None and base.market.willingness_to_pay else own
    deltas = None if given is None else deltas_of(given, f"{source}: willingness_to_pay")
    cells = list(expand(base, axes, len(deltas or [0]), f"{source}.axes"))
    own_delta = base.market.willingness_to_pay
    if (
        not deltas
        and own_delta
        and {c.scenario.market.willingness_to_pay for c in cells} == {own_delta}
    ):
        deltas = [own_delta]
    if deltas:
        refuse_deltas((cell.scenario for cell in cells), deltas, source)
    batch = min(math.ceil(len(cells) / _BATCHES), _MOST_CELLS_PER_JOB)
    return Matrix(
        name=name,
        base=base,
        axes=list(axes),
        cells=[cell.levels for cell in cells],
        deltas=Range(**given).model_dump() if isinstance(given, dict) else deltas,
        points=len(deltas or [0]),
        cells_per_job=experiment.cells_per_job or (1 if len(cells) <= _SINGLE_JOBS else batch),
        census=census,
    )
