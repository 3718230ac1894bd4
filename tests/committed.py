"""The committed tables, and the facts that the default build makes of them."""

import functools
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
from conftest import DEFAULT_CONFIG, ROOT

from refurbq.studies.calling import called
from refurbq.studies.jobs import Facts
from refurbq.studies.pages import as_json
from refurbq.studies.plan import plan

STUDIES = ROOT / "src/refurbq/studies"
CAPTIONS = {
    path.stem: path.read_text(encoding="utf-8").strip() for path in STUDIES.glob("*/captions/*.rst")
}


@functools.cache
def listed():
    """Each job of the default config, with its study's folder."""
    return plan(DEFAULT_CONFIG, [], {}).jobs.listed


@functools.cache
def rule_names():
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "snakemake", "--list-rules", "-s", ROOT / "Snakefile"]
        return set(subprocess.check_output(command, cwd=folder, text=True).split())


def table(name):
    return pd.read_csv(ROOT / f"tables/{name}.csv")


def facts(name, **made_up):
    """As its file has them. `made_up` replaces committed tables, by their names."""
    (call,) = (job.call for _, job in listed() if isinstance(job, Facts) and job.name == name)
    stems = {argument: Path(path).stem for argument, path in call.inputs.items()}
    tables = {
        argument: made_up[stem] if stem in made_up else table(stem)
        for argument, stem in stems.items()
    }
    return json.loads(as_json(called(call.module, call.function, call.settings, tables)))
