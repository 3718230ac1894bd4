"""After a job has failed, no run that needs it succeeds until that job has."""

import shutil

import pandas as pd
import pytest
from running import copy_project, pending, replace_in, snakemake

from refurbq.cli.new import write_study
from refurbq.files import write_text

pytestmark = pytest.mark.slow
# Python runs this at each start. No file whose path ends as one in $FULL can then be put in place.
FULL_DISK = """
import errno, os, sys

def refuse(event, arguments):
    if event == "os.rename" and str(arguments[1]).endswith(tuple(os.environ["FULL"].split())):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

sys.addaudithook(refuse)
"""


@pytest.fixture
def fill_disk(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("site")
    write_text(folder / "sitecustomize.py", FULL_DISK)

    def for_files(*files):
        monkeypatch.setenv("PYTHONPATH", str(folder))
        monkeypatch.setenv("FULL", " ".join(files))

    return for_files


FEE = """
from refurbq import modelling

class Fee(modelling.Variation):
    def money(self, state):
        return {"fee": -100}
"""
FEE_CONFIG = """
default_figures: false
experiments:
  fee:
    scenario: scenario.yaml
    model: fee
    willingness_to_pay: [0.8, 0.85]
    figures: {profit: {x: market.willingness_to_pay, y: profit}}
"""
OWN_RULE = """
rule mine:
    input:
        "results/experiments/fee.csv",
    output:
        "results/mine.csv",
    shell:
        "cp {input} {output}"
"""


def test_a_study_fails_for_every_target_until_it_has_the_new_numbers(tmp_path, fill_disk):
    write_study(tmp_path)
    write_text(tmp_path / "config/config.yaml", FEE_CONFIG)
    write_text(tmp_path / "models/fee.py", FEE)
    write_text(tmp_path / "Snakefile", (tmp_path / "Snakefile").read_text() + OWN_RULE)
    # These are about the example, whose experiments are gone.
    replace_in(tmp_path / "Snakefile", "[*OWN_EXHIBITS, *DOCUMENTS]", "[]")
    snakemake(tmp_path, "study", "mine")
    before = pd.read_csv(tmp_path / "results/mine.csv").profit

    replace_in(tmp_path / "models/fee.py", "-100", "-5000 * slip")
    for target in ("study", "study", "figures/experiments/fee_profit.png", "mine"):
        assert "name 'slip' is not defined" in snakemake(tmp_path, target, fails=True)

    replace_in(tmp_path / "models/fee.py", " * slip", "")
    fill_disk("results/experiments/fee.csv")
    for _ in range(2):
        assert "No space left" in snakemake(tmp_path, "mine", fails=True)

    fill_disk()
    snakemake(tmp_path, "mine")
    after = pd.read_csv(tmp_path / "results/mine.csv").profit
    assert (before - after).tolist() == pytest.approx([4900, 4900])
    assert pending(tmp_path, "mine") == {}


# A study of ours in which each kind of file has a reader that nothing else would rerun.
TOY = {
    "__init__.py": "",
    "makers.py": """
from typing import NamedTuple
import pandas as pd

SCALE = 1

class Quoted(NamedTuple):
    value: str

def rows(setting: float, cost: float) -> pd.DataFrame:
    return pd.DataFrame({"value": [SCALE * setting * cost]})

def facts(setting: float, cost: float) -> Quoted:
    return Quoted(str(SCALE * setting * cost))
""",
    "readers.py": "def same(rows):\n    return rows",
    "jobs.py": """
from refurbq.studies.jobs import Data, Facts, Page, Table, call, stored
from refurbq.studies.toy import makers, readers

def jobs(plan):
    given = {"setting": plan.config.material_change, "cost": plan.sampled.costs.manufacture}
    yield Data("samples/toy", call(makers.rows, **given))
    yield Data("simulations/toy", call(makers.rows, **given))
    yield Table("toy", call(makers.rows, **given))
    yield Facts("toy", call(makers.facts, **given))
    for kind in ("samples", "simulations", "tables"):
        yield Table(f"toy_{kind}", call(readers.same, rows=stored(f"{kind}/toy")))
    yield Page("toy", ["toy"])
""",
    "toy.md.jinja": "{{ toy.value }}",
    **{f"captions/toy{end}_table.rst": "" for end in ("", "_samples", "_simulations", "_tables")},
}
TOY_CONFIG = """
extends: tests/data/small.yaml
material_change: 0.1%
calibration: {slopes: [0.7]}
experiments: {repeatability: {willingness_to_pay: {start: 0.7, stop: 0.95, step: 0.05}}}
"""
# By the rule that fails: the file that it cannot write, and a target that comes from that file.
KINDS = {
    "solve_cells": ("cells/repeatability/batch-0.parquet", "tables/eta_ranking.csv"),
    "solve_variant": ("variants/slopes.parquet", "tables/calibration.csv"),
    "make_samples_toy": ("samples/toy.parquet", "tables/toy_samples.csv"),
    "make_simulations_toy": ("simulations/toy.parquet", "tables/toy_simulations.csv"),
    "tabulate_toy": ("tables/toy.parquet", "tables/toy_tables.csv"),
    "quote_toy": ("facts/toy.json", "docs/toy.md"),
}
TARGETS = [f"runs/toy/results/{target}" for _, target in KINDS.values()]
TARGETS += ["--configfile", "toy.yaml"]
CHANGES = {
    "settings": [
        ("toy.yaml", "0.1%", "0.2%"),
        ("toy.yaml", "[0.7]", "[0.6]"),
        ("toy.yaml", "step: 0.05", "step: 0.025"),
    ],
    "code": [
        ("src/refurbq/studies/toy/makers.py", "SCALE = 1", "SCALE = 2"),
        ("src/refurbq/experiments/solving/optima.py", "4096", "2048"),
    ],
    "data": [("config/scenarios/graded.yaml", "manufacture: 0.25", "manufacture: 0.24")],
}


@pytest.fixture(scope="module")
def built_toy(tmp_path_factory):
    project = copy_project(tmp_path_factory.mktemp("toy"))
    for name, text in TOY.items():
        write_text(project / "src/refurbq/studies/toy" / name, text)
    write_text(project / "toy.yaml", TOY_CONFIG)
    snakemake(project, *TARGETS)
    return project


@pytest.mark.thorough
@pytest.mark.xdist_group("toy")
@pytest.mark.parametrize("change", CHANGES)
def test_every_kind_of_intermediate_is_asked_for_again(built_toy, change, tmp_path, fill_disk):
    project = shutil.copytree(built_toy, tmp_path / "copy")
    for name, old, new in CHANGES[change]:
        replace_in(project / name, old, new)
    fill_disk(*(file for file, _ in KINDS.values()))
    printed = snakemake(project, *TARGETS, "--keep-going", fails=True)
    assert [rule for rule in KINDS if f"refurbq: {rule} failed" not in printed] == []
    assert KINDS.keys() <= pending(project, *TARGETS).keys()
