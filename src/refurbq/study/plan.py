"""Everything that the workflow needs to know before its first job, validated."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from refurbq.errors import InputError, RefurbqError
from refurbq.outcome import evaluate
from refurbq.scenario.load import as_data, vary
from refurbq.study.config import Config
from refurbq.study.config_files import load_config
from refurbq.study.jobs import canonical, cells_of
from refurbq.study.matrix import Matrix, matrices
from refurbq.study.variants import variants


@dataclass(frozen=True)
class Plan:
    config: Config
    experiments: dict[str, Matrix]
    """By the stem of their result files, as are the next two."""
    cells: dict[str, dict[str, str]]
    """Each experiment's jobs, as canonical JSON."""
    variants: dict[str, str]

    def origin(self) -> dict[str, Any]:
        """The config and each experiment's full base scenario."""
        return {
            "config": self.config.model_dump(mode="json", exclude={"output", "extends"}),
            "scenarios": {each.name: as_data(each.base) for each in self.experiments.values()},
        }


def plan(default: Path, files: Sequence[str | Path], overrides: Mapping[str, Any]) -> Plan:
    """Raises InputError for anything that would otherwise fail a later job."""
    config, source = load_config(default, files, overrides)
    experiments = matrices(config, source)
    others = variants(config, experiments, source)
    if config.validation:
        fixed, place = config.validation.fixed_policy, f"{source}: validation.fixed_policy"
        for job in experiments["variability_refurbishing"].jobs().values():
            for cell in cells_of(job):
                try:
                    evaluate(vary(cell.scenario, fixed.set, "set"), fixed.price, fixed.shares)
                except RefurbqError as error:
                    raise InputError(f"{place}: {error}") from None
    return Plan(
        config=config,
        experiments=experiments,
        cells={
            stem: {name: canonical(job) for name, job in matrix.jobs().items()}
            for stem, matrix in experiments.items()
        },
        variants={stem: canonical(variant) for stem, variant in others.items()},
    )
