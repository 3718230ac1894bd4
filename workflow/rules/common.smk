import fcntl
import os
import sys
from pathlib import Path

PROJECT = Path(os.path.relpath(workflow.basedir))
SOURCE, SCRIPTS = PROJECT / "src", PROJECT / "workflow/scripts"
ENVIRONMENT = str(Path(workflow.basedir, "environment.yml"))

# The code that runs is the code that the rules declare, whatever else is installed.
sys.path[:0] = [str(SOURCE), str(SCRIPTS)]
os.environ.update(
    PYTHONPATH=str(SOURCE.resolve()),
    PATH=os.pathsep.join([os.path.dirname(sys.executable), *os.get_exec_path()]),
)

from imports import code_of
from refurbq.errors import RefurbqError
from refurbq.scenario.load import as_data
from refurbq.study.jobs import canonical
from refurbq.study.plan import plan
from refurbq.study.roles import CLAIM_EXPERIMENTS, PAPER_AXES

try:
    PLAN = plan(
        PROJECT / "config/config.yaml",
        workflow.config_settings.configfiles,
        workflow.config_settings.config,
    )
except RefurbqError as error:
    sys.exit(f"refurbq: {error}")

RESULTS, FIGURES = (Path(PLAN.config.output, name).as_posix() for name in ("results", "figures"))
LOGS = f"{RESULTS}/logs"
TARGETS = []  # each rule file adds what it builds by default

# The JSON goes through a pipe, since a batch of cells can be longer than an argument may be.
RUN = (
    "printf %s {params.job:q} | python {input.script:q} --inputs {input.data:q}"
    " --outputs {output:q} --threads {threads} > {log:q} 2>&1"
)


def script(name):
    """A script as a rule's input, with all the code that it imports."""
    path = SCRIPTS / f"{name}.py"
    return {"script": str(path), "code": code_of(path, SOURCE)}


def json_param(value):
    """As a function, so that Snakemake does not take JSON's braces for wildcards."""
    return lambda wildcards: canonical(value)


def experiments(*names):
    return [f"{RESULTS}/experiments/{name}.parquet" for name in names]


def figure_files(name):
    return [f"{FIGURES}/{name}.png", f"{FIGURES}/{name}.pdf"]


def table_files(name):
    return [f"{RESULTS}/tables/{name}.csv", f"{RESULTS}/tables/{name}.html"]


def reported(path, category, caption=None):
    """The caption is the file of the same name in workflow/report."""
    name = caption or Path(path).stem
    return report(path, caption=f"../report/{name}.rst", category=category, labels={"item": name})


def figure_outputs(name, category):
    png, pdf = figure_files(name)
    return [reported(png, category), pdf]


def table_outputs(name, category):
    csv, html = table_files(name)
    return [csv, reported(html, category, f"{name}_table")]


onstart:
    # The system releases this lock when the process ends, even if it is killed.
    Path(LOGS).mkdir(parents=True, exist_ok=True)
    try:
        fcntl.flock(
            os.open(f"{LOGS}/lock", os.O_CREAT | os.O_RDWR), fcntl.LOCK_EX | fcntl.LOCK_NB
        )
    except BlockingIOError:
        sys.exit(f"refurbq: another run is writing to {RESULTS}")
