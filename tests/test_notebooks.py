"""The notebooks as a reader meets them. The build runs them all."""

import math
import os
import re
import runpy
import shutil
import subprocess
import sys

import nbformat
import pytest
from conftest import ROOT, single

from refurbq import RefurbqError, evaluate

RULES = (ROOT / "workflow/rules/notebooks.smk").read_text(encoding="utf-8")
NOTEBOOKS = [ROOT / f"notebooks/{name}.ipynb" for name in re.findall(r'"(\d+_[a-z]+)"', RULES)]
PROBLEMS = ROOT / "notebooks/9_problems.ipynb"


def cells(path, kind):
    return [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == kind]


def run(code, folder, results):
    """As a kernel would that starts in `folder`."""
    environment = os.environ | {"REFURBQ_RESULTS": str(results)}
    command = [sys.executable, "-c", code]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def test_the_build_lists_every_numbered_notebook():
    numbered = [
        path for path in ROOT.glob("notebooks/*") if re.match(r"\d+_[a-z]+\.ipynb", path.name)
    ]
    assert sorted(NOTEBOOKS) == sorted(numbered)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebooks_are_committed_with_small_outputs(path):
    content = path.read_text(encoding="utf-8")
    assert "image/png" in content
    assert '"execution_count": null' not in content
    assert len(content) < 400_000
    assert str(ROOT) not in content
    assert 'sys.path.append("notebooks")' in cells(path, "code")[0].source


def test_the_first_policy_earns_less_than_nothing_refurbished_and_a_higher_price_more():
    code = "\n".join(cell.source for cell in cells(ROOT / "notebooks/1_model.ipynb", "code"))
    price = float(re.search(r"price=([\d.]+), shares=\[\[0\.6\]\]", code)[1])
    gains = [evaluate(single(), each, [[0.6]]).gain for each in (price, price + 0.002)]
    assert gains[0] < 0 < gains[1]


def test_every_problem_has_a_solution_and_a_check():
    page = "\n".join(cell.source for cell in nbformat.read(PROBLEMS, as_version=4).cells)
    problems = page.split("## Problem ")[1:]
    assert len(problems) == 8
    assert all("### Solution" in problem and "check(" in problem for problem in problems)


@pytest.mark.slow
@pytest.mark.parametrize(
    "path", [PROBLEMS, *ROOT.glob("notebooks/1[01]_*.ipynb")], ids=lambda path: path.stem
)
def test_these_run_from_the_project_root_before_any_build(path, tmp_path):
    done = run("\n".join(cell.source for cell in cells(path, "code")), ROOT, tmp_path)
    assert done.returncode == 0, done.stderr


def test_the_copy_without_solutions_has_every_problem_and_no_answer():
    unsolved = ROOT / "notebooks/problems_without_solutions.ipynb"
    problems = [cell.source for cell in cells(PROBLEMS, "markdown") if "## Problem" in cell.source]
    assert [cell.source for cell in cells(unsolved, "markdown")][1:] == problems
    assert [cell.source for cell in cells(unsolved, "code")][1:] == [""] * 8
    assert "Solution" not in unsolved.read_text(encoding="utf-8")


def test_missing_results_name_the_command_that_builds_them(tmp_path, monkeypatch):
    monkeypatch.setenv("REFURBQ_RESULTS", str(tmp_path))
    book = runpy.run_path(str(ROOT / "notebooks/book.py"))
    with pytest.raises(RefurbqError, match="run `make lab`"):
        book["table"]("claims")


@pytest.mark.parametrize("wrong", [0.1201, math.nan])
def test_a_wrong_solution_stops_the_notebook(wrong):
    check = runpy.run_path(str(ROOT / "notebooks/book.py"))["check"]
    check("margin", 0.120001, 0.12)
    with pytest.raises(AssertionError, match="margin"):
        check("margin", wrong, 0.12)


@pytest.mark.slow
def test_scratch_files_beside_the_notebooks_are_not_built(tmp_path):
    for part in (
        "Snakefile",
        "references.bib",
        "CITATION.cff",
        "config",
        "notebooks",
        "profiles",
        "src",
        "workflow",
    ):
        copy = shutil.copytree if (ROOT / part).is_dir() else shutil.copy
        copy(ROOT / part, tmp_path / part)
    for name in ("Untitled.ipynb", "1_model-Copy1.ipynb", "untitled.py"):
        (tmp_path / "notebooks" / name).write_text("not valid (")
    command = [sys.executable, "-m", "snakemake", "--cores", "1", "--dry-run"]
    planned = subprocess.check_output(command, cwd=tmp_path, text=True)
    built = set(re.findall(r"results/notebooks/(\d\S+\.ipynb)", planned))
    assert built == {path.name for path in NOTEBOOKS}
