"""Run Snakemake in a copy of the project."""

import re
import shutil
import subprocess
import sys
import time

from conftest import ROOT

PARTS = [
    "Snakefile",
    "CITATION.cff",
    "references.bib",
    "environment.yml",
    "config",
    "figures",
    "notebooks",
    "profiles",
    "src",
    "workflow",
    "tests/data",
]


def copy_project(folder):
    """What a fresh clone has, of the parts that the workflow reads."""
    not_committed = shutil.ignore_patterns("*.pdf", "*_supply.png", "*_profit.png")
    for part in PARTS:
        if (ROOT / part).is_dir():
            shutil.copytree(ROOT / part, folder / part, ignore=not_committed)
        else:
            shutil.copy2(ROOT / part, folder / part)
    return folder


def command(*arguments):
    return [sys.executable, "-m", "snakemake", "--cores", "2", *arguments]


def briefly(*arguments):
    """As `make` runs it."""
    return [sys.executable, ROOT / "workflow/setup/briefly.py", *command(*arguments)]


def snakemake(project, *arguments, fails=False):
    run = subprocess.run(command(*arguments), cwd=project, capture_output=True, text=True)
    assert bool(run.returncode) == fails, run.stdout + run.stderr
    return run.stdout + run.stderr


def pending(project, *arguments):
    """How many jobs of each rule would run."""
    text = snakemake(project, *arguments, "--dry-run", "--quiet", "rules")
    return {rule: int(count) for rule, count in re.findall(r"^(\w+) +(\d+)$", text, re.M)}


def replace_in(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def wait_until(is_done):
    deadline = time.monotonic() + 120
    while not is_done():
        assert time.monotonic() < deadline
        time.sleep(0.05)
