"""A job: some cells and their δ values, as one canonical JSON string.

Snakemake reruns a job when that string changes, so it holds everything that the result depends
on and nothing else.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from refurbq.experiments.axes import Cell
from refurbq.parsing.validation import validated
from refurbq.scenario.load import as_data
from refurbq.scenario.schema import Scenario
from refurbq.scenario.varying import vary

Job = dict[str, Any]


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
        "scenario": as_data(base),
        "cells": [list(levels.items()) for levels in cells],
        "set": list((overrides or {}).items()),
        "deltas": deltas,
        "census": census,
    }


def cells_of(job: Job, source: str = "job") -> list[Cell]:
    base = validated(Scenario, job["scenario"], source)

    cells = [Cell(dict(levels), vary(base, dict(levels), source)) for levels in job["cells"]]
    if not job["set"]:
        return cells
    return [Cell(levels, vary(each, dict(job["set"]), source)) for levels, each in cells]
