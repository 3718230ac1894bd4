"""A cluster's job is Snakemake again, which reads the Snakefile once more."""

import subprocess
import sys

import pytest
from conftest import LAPTOP
from running import copy_project, replace_in, wait_until
from small_study import planned
from stand_in_slurm import Slurm

from refurbq.experiments.grid.effort import minutes_to_solve
from refurbq.experiments.results.reading import read

GRADED = "config/scenarios/graded.yaml"
CELL = "runs/mine/results/cells/e/base.parquet"
# It has the threads of a simulation, which only a node with as many cores could show.
SHARE = """
rule share:
    output:
        "share.txt",
    shell:
        "echo {SHARE} > {output}"
"""


@pytest.mark.slow
def test_a_job_keeps_to_the_launchers_plan_and_cores(tmp_path, monkeypatch):
    slurm = Slurm(tmp_path / "slurm", monkeypatch)
    project = copy_project(tmp_path)
    (project / "mine.yaml").write_text(f"experiments: {{e: {{scenario: {GRADED}}}}}")
    (project / "Snakefile").write_text((project / "Snakefile").read_text() + SHARE)
    mine = ["--configfile", "mine.yaml", "--config", "set={name: $750}"]
    (slurm.queue / "paused").touch()
    command = [sys.executable, "-m", "snakemake", CELL, "share", *slurm.flags, *mine]
    with subprocess.Popen(command, cwd=project) as launcher:
        try:
            wait_until(lambda: len(slurm.jobs()) == 2)
            replace_in(project / GRADED, "manufacture: 0.25", "manufacture: 0.24")
        finally:
            (slurm.queue / "paused").unlink()
    assert launcher.returncode == 0, slurm.printed()
    row = read(project / CELL).iloc[0]
    assert (row["name"], row["costs.manufacture"]) == ("$750", 0.25)
    assert (project / "share.txt").read_text() == "5\n"

    late = slurm.requeue(slurm.jobs()[0], project)
    assert late.returncode
    assert "the run that planned this job has ended" in late.stderr


def minutes(folder, **experiment):
    deltas = {"start": 0.5, "stop": 0.9, "step": 0.01}
    stated = {"scenario": str(LAPTOP), "willingness_to_pay": deltas, "cells_per_job": 30}
    axes = {"costs.technician": {"start": 50, "stop": 1500, "step": 50}}
    return minutes_to_solve(planned(folder, **{"axes": axes} | stated | experiment).jobs().values())


def test_a_job_asks_for_the_time_of_its_rows(tmp_path):
    assert minutes(tmp_path) == 10
    # These 1,230 checks take about 130 minutes.
    assert 2 * 130 < minutes(tmp_path, check=True) < 3 * 130
    assert minutes(tmp_path, check={"orders": 3e5}) < minutes(tmp_path, check=True) / 5
    assert minutes(tmp_path, model="best_new_price") > 60


@pytest.mark.parametrize(
    "way",
    [
        {"set": {"policy.priority": "Stock"}},
        {"axes": {"policy.priority": ["stock"]}},
        {"axes": {"policy": [{"priority": "stock"}]}},
        {"axes": {"firm": {"capped": {"policy.priority": "Stock"}}}},
    ],
)
def test_a_slow_rule_counts_however_it_is_set(tmp_path, way):
    many = {"willingness_to_pay": {"start": 0.5, "stop": 0.9, "step": 0.0001}, "axes": {}}
    assert minutes(tmp_path, **many) == 10
    assert minutes(tmp_path, **many | way) > 40
