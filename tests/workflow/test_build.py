"""The workflow end to end, in a copy of the project."""

import json
import os
import re
import shutil
import signal
import subprocess
import textwrap
import time
from contextlib import contextmanager

import nbformat
import pandas as pd
import pytest
from conftest import RELEASES, ROOT, graded, single
from running import briefly, command, copy_project, pending, replace_in, snakemake

from refurbq import load_scenario, optimize, simulate
from refurbq.experiments.results.reading import read
from refurbq.experiments.results.store import origin_of
from refurbq.files import write_text

pytestmark = pytest.mark.slow
SMALL = ["--configfile", "tests/data/small.yaml"]
OWN = """
output: runs/it's $mine
willingness_to_pay: [0.7, 0.8, 0.9]
experiments:
  =my "test" $(touch hacked):
    scenario: config/scenarios/graded.yaml
    axes: {name: [a b, $HOME, "it's"], policy.priority: [Grade, none]}
"""


def shares_the_build(test):
    """These tests go to one worker, so that they share one build."""
    return pytest.mark.thorough(pytest.mark.xdist_group("build")(test))


@contextmanager
def edited(path, old, new):
    text, times = path.read_text(encoding="utf-8"), path.stat()
    replace_in(path, old, new)
    try:
        yield
    finally:
        path.write_text(text, encoding="utf-8")
        os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    simulate(single(), horizon=1e3)  # so that the copy finds the simulator compiled
    return copy_project(tmp_path_factory.mktemp("a project"))


@pytest.fixture(scope="module")
def built(project):
    (project / "src/refurbq/engine/simulator/.#events.py").symlink_to("nobody@nowhere.1")
    (project / "notebooks/.#1_model.ipynb").symlink_to("nobody@nowhere.1")
    kernel = project / "jupyter/kernels/python3/kernel.json"
    write_text(kernel, json.dumps({"argv": ["false"], "display_name": "", "language": "python"}))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", str(project / "jupyter"))
        run = subprocess.run(briefly(*SMALL), cwd=project, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    write_text(project / "build.log", run.stderr)
    return project / "runs/small"


def test_a_fresh_clone_has_work_despite_its_committed_figures(project):
    assert {"draw_figure4", "run_notebook", "article", "simulate_scores"} <= pending(project).keys()
    figures = pending(project, "figures/figure4.png", "figures/profit_surface.png")
    rules = ["solve_cells", "combine_cells", "draw_figure4", "draw_profit_surface"]
    assert figures == dict.fromkeys(rules, 1) | {"total": 4}


@shares_the_build
def test_the_build_gives_table_2_and_leaves_the_default_results_alone(project, built):
    ours = (built / "results/tables/eta_ranking.csv").read_text()
    assert ours == (ROOT / "config/published/table2.csv").read_text()
    claims = pd.read_csv(built / "results/tables/claims.csv").set_index("claim")
    assert claims.depends_on_k["table_2"].startswith("yes")
    assert len(list(built.glob("results/notebooks/*.ipynb"))) == 12
    assert "18 of the 18 rankings" in " ".join(
        (built / "results/docs/README.md").read_text().split()
    )
    assert "R1: -5%" in (built / "results/facts/readings.json").read_text(encoding="utf-8")
    assert (built / "results/docs/article.pdf").read_bytes().startswith(b"%PDF")
    assert pd.read_csv(built / "results/tables/eta_ranking_by_rule.csv").priority.nunique() == 6
    examples = list(built.glob("results/counterexamples/*.yaml"))
    assert examples
    assert all(load_scenario(path).policy.priority == "none" for path in examples)
    for listed in ROOT.glob("tests/data/release_*/columns.json"):
        for name, columns in json.loads(listed.read_text()).items():
            assert set(columns) <= set(read(built / "results" / name)), name
    assert not (project / "results").exists()
    for notebook in (project / "notebooks").glob("[0-9]*.ipynb"):
        assert notebook.read_bytes() == (ROOT / "notebooks" / notebook.name).read_bytes()


@shares_the_build
def test_a_second_run_does_nothing_even_with_other_comments(project, built):
    with (
        edited(project / "src/refurbq/engine/formulas/queues.py", "One station", "A station"),
        edited(
            project / "src/refurbq/engine/formulas/flows.py",
            "# the usual case",
            "# the common case",
        ),
        edited(project / "tests/data/small.yaml", "# ", "## "),
    ):
        assert "Nothing to be done" in snakemake(project, *SMALL)


@shares_the_build
def test_a_file_that_notebooks_read_reruns_them(project, built):
    for name in (
        "src/refurbq/studies/replication/captions/figure4.rst",
        "config/published/plateau.yaml",
    ):
        with edited(project / name, " ", "  "):
            assert pending(project, *SMALL)["run_notebook"] == 11


@shares_the_build
def test_a_changed_level_reruns_its_cell_alone(project, built):
    with edited(project / "tests/data/small.yaml", "scv: [0, 2]}, cells", "scv: [0, 3]}, cells"):
        jobs = pending(project, "paper", *SMALL)
    assert (jobs["solve_cells"], jobs["draw_figure2"]) == (1, 1)
    assert "draw_figure3" not in jobs


@shares_the_build
def test_a_changed_scenario_reruns_its_experiments_alone(project, built):
    with edited(project / "config/scenarios/wear.yaml", "0.45", "0.46"):
        jobs = pending(project, *SMALL)
    own = [
        path for path in built.glob("results/cells/*/*") if re.match("wear|free_", path.parent.name)
    ]
    assert jobs["solve_cells"] == len(own)


@shares_the_build
def test_a_changed_formula_reruns_results(project, built):
    with edited(project / "src/refurbq/engine/formulas/decomposition.py", "3 * rho", "3.1 * rho"):
        jobs = pending(project, *SMALL)
    assert jobs["solve_cells"] == len(list(built.glob("results/cells/*/*.parquet")))


@shares_the_build
def test_a_changed_plot_reruns_no_optimization(project, built):
    with edited(project / "src/refurbq/experiments/exhibits/house/style.py", "8.5", "9.5"):
        jobs = pending(project, *SMALL)
    assert "draw_figure2" in jobs
    assert not {"solve_cells", "solve_variant", "simulate_scores"} & jobs.keys()


@shares_the_build
def test_two_builds_are_identical(project, built):
    targets = [
        "results/tables/eta_ranking.tex",
        "results/experiments/repeatability.parquet",
        "figures/figure4.png",
        "figures/figure4.pdf",
    ]
    snakemake(
        project, *(f"again/{target}" for target in targets), *SMALL, "--config", "output=again"
    )
    for target in targets:
        assert (project / "again" / target).read_bytes() == (built / target).read_bytes()


@shares_the_build
def test_report(project, built):
    snakemake(project, *SMALL, "--report", "report.html")
    page = (project / "report.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("1 The paper", "3 Validation", "calibrated"))
    assert not re.search(r'<(script|link)[^>]* (src|href)="http', page)


@shares_the_build
def test_a_broken_notebook_fails_the_run_and_the_rerun(project, built):
    path, target = (
        project / "notebooks/4_priority.ipynb",
        "runs/small/results/notebooks/4_priority.ipynb",
    )
    with edited(path, "from book import", "from no_such_book import"):
        for _ in range(2):
            assert "no_such_book" in snakemake(project, target, *SMALL, fails=True)
        assert nbformat.read(path, as_version=4).cells


@pytest.mark.thorough
def test_a_killed_run_of_a_users_config_resumes(project):
    (project / "own.yaml").write_text(OWN)
    folder = project / "runs/it's $mine"
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    run = subprocess.Popen(
        command("--configfile", "own.yaml"), cwd=project, start_new_session=True, **quiet
    )
    while run.poll() is None and not list(folder.glob("results/cells/*/*.parquet")):
        time.sleep(0.01)
    os.killpg(run.pid, signal.SIGKILL)
    assert run.wait() == -signal.SIGKILL

    snakemake(project, "--configfile", "own.yaml")
    (table,) = folder.glob("results/experiments/*.csv")
    assert pd.read_csv(table)["name"].value_counts().to_dict() == {"a b": 6, "$HOME": 6, "it's": 6}
    assert len(list(folder.rglob("*.png"))) == 2
    assert not [*folder.rglob("*.partial"), *project.rglob("hacked")]


@pytest.mark.thorough
def test_the_manual_says_which_of_its_pages_deleting_all_output_takes(tmp_path):
    project = copy_project(tmp_path)
    for folder in ("docs", "tables"):
        shutil.copytree(ROOT / folder, project / folder)
    text = snakemake(project, "--delete-all-output", "--dry-run")
    for committed in ("docs/replication.md", "figures/figure4.png"):
        assert f"Would delete {committed}" in text
    assert "Would delete docs/model.md" not in text
    assert "Would delete tables/" not in text
    manual = (ROOT / "docs/workflow.md").read_text(encoding="utf-8")
    assert re.search(r"--delete-all-output.*committed figures and pages", manual)


def test_a_bad_level_stops_the_run_before_any_job(project):
    (project / "bad.yaml").write_text(OWN.replace("it's $mine", "bad").replace("none]", "nne]"))
    text = snakemake(project, "--configfile", "bad.yaml", fails=True)
    assert all(words in text for words in ("bad.yaml", "policy.priority", "nne"))
    assert "Traceback" not in text
    assert not (project / "runs/bad").exists()


@shares_the_build
def test_the_build_prints_a_line_a_job_and_where_to_look(project, built):
    lines = (project / "build.log").read_text().splitlines()
    rules = [line.partition(" done: ")[2] for line in lines if " done: " in line]
    assert len(rules) == len(list(built.glob("results/benchmarks/**/*.tsv"))) + 1  # and `all`
    assert f"{len(rules)} of {len(rules)} steps (100%) done: all" in lines
    assert len(lines) < len(rules) + 20
    assert max(rules.index(name) for name in ("draw_figure4", "rank_limits")) < len(rules) / 3
    assert "Table 2:     runs/small/results/tables/eta_ranking.md" in lines[-6:]
    assert "Not built: the page questions, as the config has no experiment grading." in lines


def test_every_target_of_the_last_release_is_one_still(project):
    targets = [name for each in RELEASES for name in (each / "targets.txt").read_text().split()]
    jobs = pending(project, *targets)  # Snakemake fails on a file that no rule makes
    assert {name for name in targets if name.isidentifier()} <= jobs.keys()


@shares_the_build
def test_a_figure_reruns_for_its_own_code_only(project, built):
    figure4 = project / "src/refurbq/studies/replication/figures/repeatability.py"
    with (
        edited(figure4, "Later-return", "Later return"),
        edited(project / "src/refurbq/studies/demand/market.py", "(3, 5, 8)", "(3, 5, 9)"),
    ):
        assert pending(project, "paper", *SMALL).keys() == {"draw_figure4", "paper", "total"}


@shares_the_build
def test_another_version_of_a_library_reruns_what_uses_it(project, built, tmp_path, monkeypatch):
    recorded = json.loads((built / "results/tables/origin.json").read_text())["versions"]
    assert recorded["pandas"] == pd.__version__
    assert origin_of(built / "results/experiments/wear.parquet")["versions"] == recorded
    write_text(tmp_path / "numba-99.dist-info/METADATA", "Name: numba\nVersion: 99\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    jobs = pending(project, *SMALL)
    assert {"simulate_scores", "record_origin"} <= jobs.keys()
    assert "draw_figure5" not in jobs
    # A model may simulate, but the library's own cells do so only for a check.
    assert jobs["solve_cells"] == len(list(built.glob("results/cells/best_new_price/*")))


@pytest.mark.thorough
def test_a_folder_keeps_to_one_config_and_loses_no_file(project):
    text = "experiments: {e: {scenario: config/scenarios/graded.yaml, axes: {name: %s}}}"
    write_text(project / "a/study.yaml", text % "[old]")
    write_text(project / "b/study.yaml", text % "[other]")
    settings = ["--config", "output=1.10", "--configfile"]
    snakemake(project, "1.10/results/experiments/e.csv", *settings, "a/study.yaml")
    refusal = snakemake(project, *settings, "b/study.yaml", fails=True)
    assert all(word in refusal for word in ("a/study.yaml", "b/study.yaml", "output"))

    write_text(project / "1.10/results/experiments/e_notes.csv", "my own")
    write_text(project / "a/study.yaml", text % '["\\U000F0000"]')  # a letter that no font has
    printed = snakemake(project, *settings, "a/study.yaml")
    assert "warning: no installed font" in printed
    (strays,) = [line for line in printed.splitlines() if line.startswith("No rule makes")]
    assert all(name in strays for name in ("e_notes.csv", "cells/e/name-old"))
    assert (project / "1.10/results/experiments/e_notes.csv").read_text() == "my own"
    assert len(list(project.glob("1.10/results/cells/e/*"))) == 2
    assert read(project / "1.10/results/experiments/e.parquet")["name"].tolist() == ["\U000f0000"]


def test_the_study_that_contributing_describes_builds_without_a_rule_of_its_own(tmp_path):
    project = copy_project(tmp_path)
    guide = (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```\w+\n(.*?) *```", guide[guide.index("## Add a study") :], re.S)
    config, facts, jobs, page = map(textwrap.dedent, blocks)
    write_text(project / "config/studies/dismantling.yaml", config)
    replace_in(project / "config/config.yaml", "extends: [", "extends: [studies/dismantling.yaml, ")
    files = {"__init__.py": "", "facts.py": facts, "jobs.py": jobs, "dismantling.md.jinja": page}
    for name, text in files.items():
        write_text(project / "src/refurbq/studies/dismantling" / name, text)
    snakemake(project, "docs/dismantling.md", "figures/experiments/dismantling_finding.png")
    best = optimize(graded())
    least = best.gain / (best.profit - best.gain)
    assert f"adds {least:.1%} to" in (project / "docs/dismantling.md").read_text()
