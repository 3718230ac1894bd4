"""The sections of a config that switch our own studies on, and what each study is told of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from refurbq.experiments.config.assembly import load_config
from refurbq.experiments.config.plan import Plan
from refurbq.experiments.config.schema import Experiment, Study
from refurbq.experiments.grid.axes import deltas_of
from refurbq.inputs.parsing.fields import Share
from refurbq.inputs.scenario.schema import Scenario
from refurbq.studies.accuracy.config import Validation
from refurbq.studies.jobs import Jobs
from refurbq.studies.replication.config import Calibration, Paper
from refurbq.studies.replication.published import Published
from refurbq.studies.replication.variants import Variant
from refurbq.studies.robustness.config import Robustness


class Config(Study):
    """What the refurbq workflow builds."""

    FILE_KEYS = (
        ("paper", "published_table"),
        ("paper", "published_plateau"),
        ("robustness", "scenario"),
    )

    paper: Paper | None = None
    """Builds the paper's figures, its table and the claims."""
    calibration: Calibration | None = None
    """Builds the sweep of the dismantling slope and the table of other readings."""
    validation: Validation | None = None
    """Builds the comparison of both approximations with simulation."""
    robustness: Robustness | None = None
    """Builds the test of every conclusion over scenarios drawn from ranges."""
    material_change: Share = 0.001
    """The least relative change in a price, a supply or a profit that counts in any verdict."""


@dataclass(frozen=True)
class OurPlan(Plan):
    config: Config
    published: Published | None
    sampled: Scenario | None
    """The scenario that `robustness` draws around."""
    variants: dict[str, Variant]
    """By the stem of their result files."""

    home: Path
    """The folder that has our `config/`."""
    jobs: Jobs = field(default_factory=Jobs)

    @property
    def table_deltas(self) -> list[float]:
        return deltas_of(self.config.paper.table_deltas, "paper") if self.config.paper else []

    @property
    def has_pages(self) -> bool:
        """Whether the config has the sections that our prose and our notebooks quote."""
        return bool(self.config.validation and self.config.calibration)

    def levels(self, experiment: str, axis: str) -> list[float]:
        return sorted({cell[axis] for cell in self.experiments[experiment].cells})

    def on_the_scenario_of(
        self, role: str, study: str, deltas: Mapping[str, list[float] | None]
    ) -> dict[str, Experiment]:
        """The experiments of config/studies/STUDY.yaml, on the scenario of this config's `role`.

        `deltas` replaces the δ values of those that it names. None stands for the scenario's own.
        """
        file = self.home / f"config/studies/{study}.yaml"
        stated, _, _ = load_config(Study, file, overrides={"output": "runs/unused"})
        base = self.config.experiments[role]
        own_delta = self.experiments[role].base.market.willingness_to_pay
        experiments = {}
        for name, each in stated.experiments.items():
            changes = {"scenario": base.scenario, "set": base.set | each.set}
            levels = deltas.get(name, each.willingness_to_pay) or own_delta
            experiments[name] = each.model_copy(update=changes | {"willingness_to_pay": levels})
        return experiments
