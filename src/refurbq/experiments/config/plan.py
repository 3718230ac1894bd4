"""Everything that the workflow needs to know before its first job, validated."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from refurbq.errors import InputError
from refurbq.experiments.config.assembly import load_config
from refurbq.experiments.config.matrix import Matrix, matrices
from refurbq.experiments.config.schema import Study
from refurbq.experiments.grid.jobs import Job
from refurbq.inputs.scenario.load import as_data


@dataclass(frozen=True)
class Plan:
    config: Study
    files: str
    """The config files, which own the output folder."""
    experiments: dict[str, Matrix]
    """By the stem of their result files."""
    cells: dict[str, dict[str, Job]]
    """Each experiment's jobs, by the same stems."""

    def origin(self) -> dict[str, Any]:
        """The config and each experiment's full base scenario."""
        return {
            "config": self.config.model_dump(mode="json", exclude={"output", "extends"}),
            "scenarios": {each.name: as_data(each.base) for each in self.experiments.values()},
        }


def plan(default: Path, files: Sequence[str | Path], overrides: Mapping[str, Any]) -> Plan:
    """Raises InputError for anything that would otherwise fail a later job."""
    config, named, source = load_config(Study, default, files, overrides)
    if not config.experiments:
        raise InputError(f"{source}: experiments: is missing")
    return plan_of(config, named, source)


def plan_of(config: Study, files: str, source: str, census: Collection[str] = ()) -> Plan:
    """The experiments that `census` names also count their local optima."""
    experiments = matrices(config, source, census)
    _refuse_shared_files(experiments, source)
    cells = {stem: matrix.jobs() for stem, matrix in experiments.items()}
    return Plan(config, files, experiments, cells)


def _refuse_shared_files(experiments: Mapping[str, Matrix], source: str) -> None:
    """The figure c of an experiment a_b has the same file as the figure b_c of an experiment a."""
    figures = [stem for each in experiments.values() for stem in each.exhibits.figures]
    tables = [stem for each in experiments.values() for stem in each.exhibits.tables]
    numbers = [name for each in experiments.values() for name in each.exhibits.numbers]
    for kind, stems in (("figures", figures), ("tables", tables), ("numbers", numbers)):
        if twice := [stem for stem, count in Counter(stems).items() if count > 1]:
            raise InputError(f"{source}: two {kind} would be called {twice[0]}; rename one")
