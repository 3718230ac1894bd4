"""A result is what its plan says, whatever happens during and between runs."""

import os
import shutil
import subprocess

import pytest
from running import command, copy_project, pending, replace_in, snakemake

from refurbq.experiments.results.reading import read

pytestmark = pytest.mark.slow
MINE = ["--configfile", "mine.yaml"]
TABLE = "runs/mine/results/experiments/e.parquet"
GRADED = "config/scenarios/graded.yaml"


@pytest.fixture
def project(tmp_path):
    (tmp_path / "mine.yaml").write_text(f"experiments: {{e: {{scenario: {GRADED}}}}}")
    return copy_project(tmp_path)


@pytest.mark.thorough
def test_a_table_follows_its_scenario_when_snakemakes_records_are_lost(project):
    snakemake(project, TABLE, *MINE)
    shutil.rmtree(project / ".snakemake")
    replace_in(project / GRADED, "manufacture: 0.25", "manufacture: 0.24")
    snakemake(project, TABLE, *MINE)
    assert read(project / TABLE)["costs.manufacture"].tolist() == [0.24]
    assert pending(project, TABLE, *MINE) == {}

    # Snakemake's own flags do what its manual says.
    replace_in(project / GRADED, "manufacture: 0.24", "manufacture: 0.23")
    assert pending(project, TABLE, *MINE)["solve_cells"] == 1
    assert pending(project, TABLE, "--rerun-triggers", "mtime", *MINE) == {}
    snakemake(project, TABLE, "--touch", *MINE)
    assert pending(project, TABLE, *MINE) == {}


def test_code_that_is_edited_during_a_run_leaves_no_result(project):
    code = project / "src/refurbq/engine/formulas/profit.py"
    original = code.read_text(encoding="utf-8")
    with subprocess.Popen(
        command(TABLE, *MINE), cwd=project, stderr=subprocess.PIPE, text=True
    ) as run:
        for line in run.stderr:
            if line.startswith("Job stats"):
                break
        replace_in(code, "-batch.costs.manufacture", "-0.5 * batch.costs.manufacture")
        printed = run.stderr.read()
    code.write_text(original, encoding="utf-8")
    assert run.returncode == 1
    assert "profit.py: changed after this run was planned" in printed
    assert not list(project.glob("runs/mine/results/cells/*/*"))


def test_a_backup_during_a_run_harms_nothing(project):
    code = project / "src/refurbq/engine/formulas/profit.py"
    with subprocess.Popen(
        command(TABLE, *MINE), cwd=project, stderr=subprocess.PIPE, text=True
    ) as run:
        next(line for line in run.stderr if line.startswith("Job stats"))
        os.link(code, project / "backup")
        code.chmod(0o600)
        printed = run.stderr.read()
    assert run.returncode == 0, printed


def test_a_folder_that_cannot_be_written_is_named_before_any_job(project):
    tables = project / "runs/mine/results/tables"
    tables.mkdir(parents=True, mode=0o500)
    # Root may write anywhere, unless it gives that right up.
    as_user = ["setpriv", "--bounding-set", "-dac_override"] if os.geteuid() == 0 else []
    run = subprocess.run([*as_user, *command(*MINE)], cwd=project, capture_output=True, text=True)
    assert run.returncode
    assert "runs/mine/results/tables: cannot be written" in run.stderr
    assert "Traceback" not in run.stderr


def test_another_workflow_can_use_ours_as_a_module(project, tmp_path_factory):
    outer = tmp_path_factory.mktemp("outer")
    (outer / "study.yaml").write_text(f"experiments: {{e: {{scenario: {project / GRADED}}}}}")
    (outer / "Snakefile").write_text(
        "module refurbq:\n"
        f"    snakefile: {os.path.relpath(project / 'Snakefile', outer)!r}\n"
        "    config: {'study': 'study.yaml'}\n"
        "    prefix: 'inner'\n\n"
        "use rule * from refurbq as refurbq_*\n"
    )
    snakemake(outer, "refurbq_all")
    assert read(outer / "inner/runs/study/results/experiments/e.parquet").profit.item() > 0
    assert list(outer.glob("inner/runs/study/figures/experiments/*.png"))


def test_a_model_reruns_its_own_cells_and_a_figure_reruns_no_cell(project):
    (project / "mine.yaml").write_text(
        f"""
experiments:
  plain: {{scenario: {GRADED}}}
  e:
    scenario: {GRADED}
    model: shared_facility
    axes: {{parameters.servers: [2, 3]}}
    figures: {{f: {{x: parameters.servers, y: gain}}}}
    tables: {{t: {{rows: parameters.servers, value: gain}}}}
"""
    )
    snakemake(project, *MINE)
    made = {path.name for path in project.glob("runs/mine/*/*/e_[ft].*")}
    assert made == {"e_f.png", "e_f.pdf", "e_t.csv", "e_t.md", "e_t.tex", "e_t.typ", "e_t.html"}

    replace_in(project / "mine.yaml", "y: gain", "y: supply")
    assert pending(project, "experiments", *MINE).keys() == {
        "draw_named_figure",
        "experiments",
        "total",
    }
    replace_in(project / "src/refurbq/questions/shared_line.py", "Count = 2", "Count = 3")
    jobs = pending(project, *MINE)
    assert (jobs["solve_cells"], jobs["combine_cells"]) == (2, 1)
