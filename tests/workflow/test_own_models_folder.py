"""A model in `models/` is never stale."""

import subprocess
from contextlib import contextmanager

import pytest
from running import command, copy_project, pending, replace_in, snakemake, wait_until
from stand_in_slurm import Slurm

from refurbq.experiments.results.reading import read
from refurbq.files import write_text

pytestmark = pytest.mark.slow
MINE = ["--configfile", "mine.yaml"]
CELL = "runs/mine/results/cells/e/base.parquet"
CONFIG = (
    "experiments: {e: {scenario: config/scenarios/graded.yaml, model: fee, parameters: {n: 7}}}"
)
MODEL = """
import sys, time
from pathlib import Path
from typing import NamedTuple

from refurbq import modelling

import helper

sys.path.append("elsewhere")
import stray

class Row(NamedTuple):
    profit: float
    gain: float
    supply: float

class Parameters(modelling.Parameters):
    n: int

@modelling.model(honours="*")
def fee(scenario, parameters: Parameters) -> Row:
    while parameters.n == 7 and Path("hold").exists():
        Path("held").touch()
        time.sleep(0.05)
    return Row(parameters.n, helper.RATE, float(Path("models/data/fee.csv").read_text()))
"""


@pytest.fixture
def project(tmp_path):
    files = {
        "mine.yaml": CONFIG,
        "models/fee.py": MODEL,
        "models/helper.py": "RATE = 2",
        "models/other.py": "RATE = 3",
        "models/data/fee.csv": "4",
        "elsewhere/stray.py": "",
    }
    for name, text in files.items():
        write_text(tmp_path / name, text)
    return copy_project(tmp_path)


def test_its_cells_follow_its_helpers_and_its_data_and_nothing_else(project):
    printed = snakemake(project, CELL, *MINE)
    assert printed.count("warning: the model imports") == 1
    assert "imports elsewhere/stray.py" in printed
    assert read(project / CELL).loc[0, ["profit", "gain", "supply"]].tolist() == [7, 2, 4]

    replace_in(project / "models/other.py", "3", "5")
    write_text(project / "models/.fee.py.swp", "an editor's")
    assert pending(project, CELL, *MINE) == {}
    for name, old in [("models/helper.py", "2"), ("models/data/fee.csv", "4")]:
        replace_in(project / name, old, "9")
        assert pending(project, CELL, *MINE)["solve_cells"] == 1
        replace_in(project / name, "9", old)


# Python runs this at each start.
NO_LOCKS = """
import errno, fcntl

def refuse(*_):
    raise OSError(errno.ENOLCK, "No locks available")

fcntl.flock = refuse
"""


@pytest.fixture
def without_locks(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("site")
    write_text(folder / "sitecustomize.py", NO_LOCKS)
    monkeypatch.setenv("PYTHONPATH", str(folder))


@contextmanager
def held_run(project, *arguments):
    """Its job is under way, and waits until the block ends."""
    (project / "hold").touch()
    with (project / "old.log").open("w") as console:
        launcher = subprocess.Popen(command(CELL, *MINE, *arguments), cwd=project, stderr=console)
    try:
        wait_until((project / "held").exists)
        yield launcher
    finally:
        (project / "hold").unlink()


def replace_a_killed_run(project, *arguments):
    with held_run(project, *arguments) as launcher:
        launcher.kill()
        launcher.wait()
        replace_in(project / "mine.yaml", "n: 7", "n: 1")
        snakemake(project, CELL, *MINE)


def assert_the_orphan_replaces_nothing(project):
    replace_a_killed_run(project)
    wait_until(lambda: "this job's result is discarded" in (project / "old.log").read_text())
    assert read(project / CELL).profit.item() == 1


def test_a_job_that_outlives_its_launcher_replaces_nothing(project):
    assert_the_orphan_replaces_nothing(project)


@pytest.mark.thorough
def test_nor_does_it_on_a_file_system_without_locks(project, without_locks):
    assert_the_orphan_replaces_nothing(project)


@pytest.mark.thorough
def test_nor_does_it_delete_the_next_runs_file_on_a_cluster(project, tmp_path, monkeypatch):
    slurm = Slurm(tmp_path / "slurm", monkeypatch)
    replace_a_killed_run(project, *slurm.flags)
    wait_until(slurm.is_idle)
    assert "this job's result is discarded" in slurm.printed()
    assert read(project / CELL).profit.item() == 1


@pytest.mark.thorough
def test_without_locks_a_dry_run_or_a_run_elsewhere_leaves_a_run_alone(project, without_locks):
    write_text(project / "other.yaml", CONFIG.replace("n: 7", "n: 1"))
    with held_run(project) as launcher:
        snakemake(project, CELL, "--dry-run", *MINE)
        snakemake(project, CELL.replace("mine", "other"), "--configfile", "other.yaml")
    assert launcher.wait() == 0
    assert read(project / CELL).profit.item() == 7


def test_a_sites_resources_and_ours_both_hold(project):
    write_text(project / "site/config.yaml", "default-resources: {slurm_partition: main}")
    for way in (["--profile", "site"], ["--default-resources", "slurm_partition=main"]):
        jobs = snakemake(project, CELL, "--dry-run", *MINE, *way)
        assert all(each in jobs for each in ("slurm_partition=main", "mem_mb=2000", "runtime=30"))
