"""What drawn instances cost in a new study, beside their bare searches and beside a grid."""

import runpy
import tempfile
import time
from pathlib import Path

import pandas as pd
from measurements import measured_build

from refurbq import load_scenario, modelling
from refurbq.cli.new import write_study
from refurbq.inputs.scenario.schema import DELTA

COST = "costs.dismantle"
LEAST = "parameters.least"
GRID = f"""
    axes:
      {COST}: {{start: 10, stop: 39.8, step: 0.3}}
      costs.to_refurbishing: {{start: 0, stop: 99, step: 1}}
"""
UNDER_A_QUOTA = f"""
    model: quota
    axes: {{{LEAST}: [0, 0.9]}}
"""


def of_the_library() -> dict[str, float]:
    """10,000 draws over 10,000 cells in time, and 50,000 draws over 5,000 in memory."""

    def cost(keys: str) -> dict[str, float]:
        with tempfile.TemporaryDirectory() as folder:
            return _built(Path(folder), keys)

    seconds = cost(_drawn(10_000))["processor_seconds"] / cost(GRID)["processor_seconds"]
    memory = cost(_drawn(50_000))["megabytes"] / cost(_drawn(5_000))["megabytes"]
    return {"over_grid": seconds, "memory": memory}


def of_a_variation() -> dict[str, float]:
    """The processor time of a whole build, and that of `optimize` on each of its rows."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        build = _built(folder, _drawn(1000) + UNDER_A_QUOTA)
        rows = pd.read_parquet(folder / "results/experiments/many.parquet")
        laptop = load_scenario(folder / "config/scenario.yaml")
        quota = runpy.run_path(str(folder / "models/quota.py"))["Quota"]
    scenarios = [modelling.changed(laptop, row) for row in rows[[DELTA, COST]].to_dict("records")]
    start = time.process_time()
    for scenario, least in zip(scenarios, rows[LEAST], strict=True):
        quota(least=least).optimize(scenario)
    return {"build": build["processor_seconds"], "bare": time.process_time() - start}


def _drawn(count: int) -> str:
    ranges = f"{{{DELTA}: {{low: 0.7, high: 0.95}}, {COST}: {{low: 10, high: 40}}}}"
    return f"\n    draws: {{count: {count}, ranges: {ranges}}}"


def _built(folder: Path, keys: str) -> dict[str, float]:
    write_study(folder)
    config = f"default_figures: false\nexperiments:\n  many:\n    scenario: scenario.yaml{keys}"
    (folder / "config/config.yaml").write_text(config)
    return measured_build("experiments", folder=folder)
