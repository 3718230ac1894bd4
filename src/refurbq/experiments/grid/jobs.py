"""A job: some cells and their δ values, as one canonical JSON string.

Snakemake reruns a job when that string changes, so it holds everything that the result depends
on and nothing else.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from refurbq.experiments.grid.cells import Base, Cell
from refurbq.experiments.grid.draws import drawn_in
from refurbq.inputs.parsing.validation import overridden, validated
from refurbq.inputs.scenario.load import as_data
from refurbq.inputs.scenario.schema import Scenario
from refurbq.inputs.scenario.varying import vary
from refurbq.modelling.definition import Model

Job = dict[str, Any]
CHECKS = "refurbq.experiments.solving.checks"
"""It is imported by name, so that only the cells with a check depend on the simulator."""


def canonical(value: Any) -> str:
    return json.dumps(value, sort_keys=True, separators=(",", ":"), allow_nan=False)


def job_of(
    base: Scenario,
    cells: Sequence[Mapping[str, Any]],
    deltas: Any,
    census: bool = False,
    overrides: Mapping[str, Any] | None = None,
) -> Job:
    """Keys are kept as lists of pairs, since the order in which they are set can matter."""
    return {
        "scenario": overridden(as_data(base), base.typed_prices, "job"),
        "cells": [list(levels.items()) for levels in cells],
        "set": list((overrides or {}).items()),
        "deltas": deltas,
        "census": census,
    }


def cells_of(job: Job, source: str = "job", model: Model | None = None) -> list[Cell]:
    """`model` is the one that the job names."""
    if job.get("model") != (model and model.name):
        raise ValueError(f"the job is for the model {job.get('model')}, and not for {model}")
    cases = {
        axis: {name: dict(changes) for name, changes in named.items()}
        for axis, named in job.get("cases", {}).items()
    }
    scenario = validated(Scenario, job["scenario"], source)
    base = Base(
        scenario,
        model,
        job.get("parameters", {}),
        cases,
        with_null=job.get("with_null", ()),
        drawn=drawn_in(job["draws"]) if "draws" in job else None,
    )
    cells = [base.cell(dict(levels), source) for levels in job["cells"]]
    if not job["set"]:
        return cells
    changes = dict(job["set"])
    return [cell._replace(scenario=vary(cell.scenario, changes, source)) for cell in cells]
