"""The plan of a config that may switch our own studies on."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import model_validator

from refurbq.engine.outcomes.interface import evaluate
from refurbq.errors import InputError, RefurbqError
from refurbq.experiments.config.assembly import load_config
from refurbq.experiments.config.plan import plan_of
from refurbq.experiments.config.schema import Experiment
from refurbq.experiments.grid.axes import deltas_of
from refurbq.experiments.grid.jobs import cells_of
from refurbq.inputs.scenario.load import load_scenario
from refurbq.inputs.scenario.schema import Scenario
from refurbq.inputs.scenario.varying import vary
from refurbq.studies.config import Config, OurPlan
from refurbq.studies.discovery import jobs_of, studies
from refurbq.studies.replication.config import PAPER_AXES
from refurbq.studies.replication.published import load_published
from refurbq.studies.replication.variants import variants
from refurbq.studies.robustness.config import Robustness
from refurbq.studies.robustness.drawn_scenarios import drawn


class _ConfigOfAStudy(Config):
    """In a study's own repository, which has none of the paper's scenarios, notebooks or pages."""

    @model_validator(mode="before")
    @classmethod
    def _refuse_the_replication(cls, data: dict[str, object]) -> dict[str, object]:
        for section in ("paper", "calibration", "validation"):
            if section in data:
                raise ValueError(
                    f"{section}: rebuilds the replication, which needs a clone of refurbq's "
                    "repository; remove it here, or run this config there"
                )
        return data


def plan(
    default: Path, files: Sequence[str | Path], overrides: Mapping[str, Any], in_clone: bool = True
) -> OurPlan:
    """Raises InputError for anything that would otherwise fail a later job."""
    config, named, source = load_config(
        Config if in_clone else _ConfigOfAStudy, default, files, overrides
    )
    if not config.experiments and not config.robustness:
        raise InputError(f"{source}: experiments: is missing")
    common = plan_of(config, named, source, census=PAPER_AXES if config.paper else ())
    experiments = common.experiments
    paper, published, others = config.paper, None, {}
    if paper:
        published = load_published(paper.published_table, paper.published_plateau)
        simulated = config.validation.deltas if config.validation else None
        others = variants(paper, config.calibration, simulated, experiments, source)
    elif config.calibration or config.validation:
        raise InputError(f"{source}: paper: is missing; calibration and validation need it")
    if config.validation:
        if (shifted := config.validation.shift_deltas) is not None:
            deltas_of(shifted, f"{source}: validation.shift_deltas")
        fixed, place = config.validation.fixed_policy, f"{source}: validation.fixed_policy"
        for job in experiments["variability_refurbishing"].jobs().values():
            for cell in cells_of(job):
                try:
                    evaluate(vary(cell.scenario, fixed.set, "set"), fixed.price, fixed.shares)
                except RefurbqError as error:
                    raise InputError(f"{place}: {error}") from None
    stated = OurPlan(
        config=config,
        files=named,
        published=published,
        sampled=_sampled(study, f"{source}: robustness") if (study := config.robustness) else None,
        experiments=experiments,
        cells=common.cells,
        variants=others,
        home=default.parent.parent,
    )
    return _with_our_studies(stated, source) if paper or config.robustness else stated


def _with_our_studies(stated: OurPlan, source: str) -> OurPlan:
    """Their experiments join the config's own, and take the same route."""
    switched_on: dict[str, Experiment] = {}
    for study in studies().values():
        switched_on |= study.experiments(stated) if hasattr(study, "experiments") else {}
    if taken := sorted(switched_on.keys() & stated.config.experiments.keys()):
        raise InputError(f"{source}: experiments.{taken[0]}: is one of our studies'; rename it")
    own = {"experiments": switched_on, "default_figures": False, "willingness_to_pay": None}
    added = plan_of(stated.config.model_copy(update=own), stated.files, source)
    whole = replace(
        stated, experiments=stated.experiments | added.experiments, cells=stated.cells | added.cells
    )
    return replace(whole, jobs=jobs_of(whole))


def _sampled(study: Robustness, source: str) -> Scenario:
    try:
        scenario = load_scenario(study.scenario)
    except InputError as error:
        raise InputError(f"{source}.scenario: {error}") from None
    for name, spans in [("ranges", study.ranges), *study.relaxations.items()]:
        if chosen := [key for key in spans if key.startswith("policy")]:
            raise InputError(f"{source}.{name}: {chosen[0]}: is set by each trial, so cannot vary")
        for position in (0, 0.37, 1):
            try:
                world = drawn(scenario, study.ranges, [position] * len(study.ranges))
                if spans is not study.ranges:
                    drawn(world, spans, [position] * len(spans))
            except InputError as error:
                raise InputError(f"{source.removesuffix('robustness')}{error}") from None
    return scenario
