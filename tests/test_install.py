"""The package away from its clone, and a study in its own repository."""

import json
import os
import re
import shutil
import site
import subprocess
import sys
import venv
from email import message_from_string

import pandas as pd
import pytest
from conftest import ROOT

shares_the_wheel = pytest.mark.xdist_group("wheel")
OFFLINE = ["--quiet", "--no-deps", "--no-build-isolation", "--no-index"]
USE = """
import refurbq, sys
from refurbq.cli.main import main
assert "site-packages" in refurbq.__file__.split("/")
assert main(["init", "mine.yaml"]) == 0
scenario = refurbq.load_scenario("mine.yaml", {"policy.priority": "grade"})
assert len(refurbq.sweep(scenario, {"costs.dismantle": [1, 2]})) == 2
assert not {"snakemake", "matplotlib", "IPython", "jinja2"} & set(sys.modules)
"""
OWN_RULE = """
rule count:
    input:
        "results/experiments/quota.csv",
    output:
        "results/tables/count.tex",
    shell:
        "wc -l < {input} > {output}"
"""


class Environment:
    """A new one, which borrows our libraries so that nothing is downloaded."""

    def __init__(self, folder):
        venv.create(folder)
        self.bin = folder / "bin"
        (self.packages,) = folder.glob("lib/python*/site-packages")
        (self.packages / "libraries.pth").write_text("\n".join(site.getsitepackages()))

    def run(self, folder, *arguments, fails=False):
        variables = os.environ | {"PATH": f"{self.bin}{os.pathsep}{os.environ['PATH']}"}
        run = subprocess.run(
            [self.bin / "python", *arguments],
            cwd=folder,
            env=variables,
            capture_output=True,
            text=True,
        )
        assert bool(run.returncode) == fails, run.stdout + run.stderr
        return run.stdout + run.stderr

    def snakemake(self, folder, *arguments, fails=False):
        return self.run(folder, "-m", "snakemake", "--cores", "2", *arguments, fails=fails)


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    for name in ("src", "workflow", "profiles", "config"):
        unbuilt = shutil.ignore_patterns("__pycache__", "*.egg-info")
        shutil.copytree(ROOT / name, folder / "source" / name, ignore=unbuilt)
    for name in ("pyproject.toml", "setup.py", "Snakefile", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder / "source")
    build = [sys.executable, "-m", "pip", "wheel", folder / "source", "--wheel-dir", folder]
    subprocess.run([*build, *OFFLINE], check=True)
    shutil.rmtree(folder / "source")
    new = Environment(folder / "environment")
    new.run(folder, "-m", "pip", "install", "--ignore-installed", *folder.glob("*.whl"), *OFFLINE)
    return new


@pytest.mark.slow
@shares_the_wheel
def test_the_library_works_without_the_workflow(environment, tmp_path):
    environment.run(tmp_path, "-c", USE)
    stated = next(environment.packages.glob("refurbq*.dist-info/METADATA"))
    required = message_from_string(stated.read_text(encoding="utf-8")).get_all("Requires-Dist")
    assert not [each for each in required if each.startswith("refurbq")]
    assert all("extra ==" in each for each in required if each.startswith(("snakemake", "jupyter")))
    assert (environment.bin / "refurbq").exists()


def assert_the_page_is_sound(study):
    rows = pd.read_csv(study / "results/experiments/many.csv")
    profit = rows.pivot(index="draw", columns="parameters.least", values="profit")
    numbers = json.loads((study / "results/numbers.json").read_bytes())
    change = 100 * (profit[0.9] / profit[0] - 1)
    assert numbers["many.median_change"]["value"] == pytest.approx(change.median())
    assert (study / "results/paper.pdf").read_bytes().startswith(b"%PDF")
    notebook = (study / "results/notebooks/explore.ipynb").read_text(encoding="utf-8")
    by_hand = pd.read_csv(study / "results/experiments/quota.csv").profit.min()
    assert f"Profit per week: {by_hand:,.0f}" in notebook
    if shutil.which("pdflatex"):
        tutorial = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
        (study / "page.tex").write_text(re.search(r"```latex\n(.*?)```", tutorial, re.S)[1])
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "page.tex"]
        subprocess.run(command, cwd=study, check=True)


@pytest.mark.slow
@pytest.mark.thorough
@shares_the_wheel
def test_a_new_study_builds_and_so_does_its_copy(environment, tmp_path):
    environment.run(tmp_path, "-m", "refurbq", "new", "my thesis")
    thesis = tmp_path / "my thesis"
    wheel = (thesis / "requirements.txt").read_text().splitlines()[0].removesuffix("[workflow]")
    assert (thesis / wheel).is_file()
    listing = 'OWN_EXHIBITS = ["results/tables/count.tex", '
    snakefile = (thesis / "Snakefile").read_text().replace("OWN_EXHIBITS = [", listing)
    (thesis / "Snakefile").write_text(snakefile + OWN_RULE)
    copy = shutil.copytree(thesis, tmp_path / "elsewhere")

    # One cell comes first, so that only one job compiles the simulator.
    planned = environment.snakemake(copy, "--dry-run")
    cell = re.search(r"results/cells/quota/least-0-\w+\.parquet", planned)[0]
    environment.snakemake(copy, cell)

    said = environment.snakemake(thesis)
    assert "warning" not in said.lower()
    assert "No rule makes" not in said
    assert (copy / cell).read_bytes() == (thesis / cell).read_bytes()
    environment.run(thesis, "-m", "pytest")
    figures = {path.name for path in thesis.glob("figures/experiments/*.pdf")}
    assert figures == {"staff_map.pdf", "quota_lead.pdf"}
    assert r"\toprule" in (thesis / "results/tables/quota_lead.tex").read_text()
    lead = pd.read_csv(thesis / "results/tables/quota_lead.csv")
    assert (lead.simulated_profit + lead.simulated_profit_ci < 0).all()
    assert (thesis / "results/tables/count.tex").read_text().strip() == "7"
    environment.snakemake(thesis, "--report", "report.html")
    assert "quota_lead.html" in (thesis / "report.html").read_text(encoding="utf-8")

    assert_the_page_is_sound(thesis)

    # A text cannot place a file that no rule keeps up to date.
    text = thesis / "paper/paper.typ"
    before = text.read_text(encoding="utf-8")
    shutil.copy(thesis / "figures/histogram.pdf", thesis / "figures/old.pdf")
    text.write_text(before + '#image("/figures/old.pdf")', encoding="utf-8")
    for _ in range(2):
        refusal = environment.snakemake(thesis, fails=True)
        assert "file not found" in refusal
        assert not (thesis / "results/paper.pdf").exists()
    text.write_text(before, encoding="utf-8")

    # A later refurbq that only draws otherwise solves nothing again.
    style = environment.packages / "refurbq/experiments/exhibits/house/style.py"
    style.write_text(style.read_text().replace("8.5", "9.5"))
    jobs = environment.snakemake(thesis, "--dry-run", "--quiet", "rules")
    assert "draw_named_figure" in jobs
    assert "solve_cells" not in jobs

    (thesis / "other.yaml").write_text("paper: {}")
    refusal = environment.snakemake(thesis, "--configfile", "other.yaml", fails=True)
    assert "other.yaml: paper: rebuilds the replication, which needs a clone" in refusal


@pytest.mark.slow
@pytest.mark.thorough
@shares_the_wheel
def test_the_study_that_the_last_release_wrote_builds_unchanged(environment, tmp_path):
    study = shutil.copytree(ROOT / "tests/data/release_a4379a8/study", tmp_path / "study")
    assert "warning" not in environment.snakemake(study)
    environment.run(study, "-m", "pytest")
    assert (study / "figures/experiments/staff_map.pdf").exists()
    lead = pd.read_csv(study / "results/tables/quota_lead.csv")
    assert (lead.simulated_profit + lead.simulated_profit_ci < 0).all()
