"""Find our studies, and ask each for its experiments and its jobs.

A study is a folder here with a `jobs.py`. That has a function `jobs(plan)`, and may have one called
`experiments(plan)`, for those that a section of the config switches on.
"""

import importlib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from types import ModuleType

from refurbq.errors import InputError
from refurbq.files import file_stem
from refurbq.inputs.parsing.keys import suggestion
from refurbq.inputs.parsing.reading import read_mapping
from refurbq.studies.config import OurPlan
from refurbq.studies.jobs import Drawing, Job, Jobs, Lacking, Page, Table, output_of

_SEEN_BY_READERS = {Page: "page", Drawing: "figure", Table: "table"}


def studies() -> dict[str, ModuleType]:
    folders = sorted(path.parent.name for path in Path(__file__).parent.glob("*/jobs.py"))
    return {name: importlib.import_module(f"{__package__}.{name}.jobs") for name in folders}


def jobs_of(plan: OurPlan) -> Jobs:
    """The jobs whose inputs this config gives, and the reason for each exhibit that it lacks."""
    found = Jobs()
    waiting: list[tuple[str, Job]] = []
    for folder, study in studies().items():
        for job in study.jobs(plan):
            if isinstance(job, Lacking):
                found.lacking.append(job)
            else:
                waiting.append((folder, job))

    at_hand = {f"experiments/{name}.parquet" for name in plan.experiments}
    at_hand |= {f"variants/{name}.parquet" for name in plan.variants}
    at_hand.add("tables/eta_ranking.parquet" if plan.config.paper else "")
    while ready := [pair for pair in waiting if at_hand.issuperset(_needs(pair[1]))]:
        waiting = [pair for pair in waiting if pair not in ready]
        found.listed += ready
        at_hand |= {output_of(job) or "" for _, job in ready}

    for at, (folder, job) in enumerate(found.listed):
        if isinstance(job, Page):
            given = [name for name in job.optional_facts if f"facts/{name}.json" in at_hand]
            found.listed[at] = (folder, replace(job, facts=[*job.facts, *given]))
    _refuse_unknown_inputs(waiting, at_hand, plan.home)
    blocked = {output_of(job): job for _, job in waiting}
    for _, job in waiting:
        if type(job) in _SEEN_BY_READERS and not job.on_request:
            what = f"the {_SEEN_BY_READERS[type(job)]} {job.name}"
            found.lacking.append(Lacking(what, _why_not(job, at_hand, blocked)))
    return found


def _refuse_unknown_inputs(waiting: list[tuple[str, Job]], at_hand: set[str], home: Path) -> None:
    """A config may do without one of our experiments. Any other input that is lacking is a slip."""
    if not waiting:
        return
    ours = [home / "config/config.yaml", *home.glob("config/studies/[!.]*.yaml")]
    stated = [read_mapping(file).get("experiments") or {} for file in ours]
    possible = {f"experiments/{file_stem(name)}.parquet" for names in stated for name in names}
    possible |= at_hand | {output_of(job) or "" for _, job in waiting}
    for folder, job in waiting:
        if unknown := [file for file in _needs(job) if file not in possible]:
            raise InputError(
                f"studies/{folder}/jobs.py: {job.name}: no job and no config of ours gives "
                f"{unknown[0]}; {suggestion(unknown[0], sorted(possible))}"
            )


def _needs(job: Job) -> list[str]:
    return [f"facts/{name}.json" for name in job.facts] if isinstance(job, Page) else job.call.files


def _why_not(job: Job, at_hand: set[str], blocked: Mapping[str | None, Job]) -> str:
    missing = next(file for file in _needs(job) if file not in at_hand)
    if missing in blocked:
        return _why_not(blocked[missing], at_hand, blocked)
    return f"the config has no experiment {Path(missing).stem}"
