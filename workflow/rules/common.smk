import os
import sys
import time
from pathlib import Path

PROJECT = Path(os.path.relpath(workflow.basedir))
ENVIRONMENT = "../envs/pinned.yaml"  # used only under --use-conda
STARTED = time.time()

# The code that runs is the code that the rules declare, whatever else is installed.
CODE = [str(Path(workflow.basedir, folder)) for folder in ("src", "workflow/lib")]
sys.path[:0] = CODE
os.environ.update(
    PYTHONPATH=os.pathsep.join(CODE),
    PATH=os.pathsep.join([os.path.dirname(sys.executable), *os.get_exec_path()]),
)

import console
import folder
from sources import files_of
from tracking import contents, fingerprint
from watching import watch

from refurbq.errors import RefurbqError
from refurbq.experiments.axes import deltas_of
from refurbq.experiments.config_files import as_typed
from refurbq.experiments.jobs import canonical
from refurbq.extensions.drawn_scenarios import CANNIBALIZATION
from refurbq.files import file_stem
from refurbq.plan import plan
from refurbq.replication.config import CLAIM_EXPERIMENTS, PAPER_AXES
from refurbq.scenario.load import as_data
from refurbq.scenario.schema import ETA
from refurbq.version import versions

try:
    GIVEN = workflow.config_settings
    PLAN = plan(
        PROJECT / "config/config.yaml", GIVEN.configfiles, as_typed(GIVEN.config, GIVEN.config_args)
    )
    RESULTS, FIGURES = (
        Path(PLAN.config.output, part).as_posix() for part in ("results", "figures")
    )
    folder.check_owner(Path(RESULTS), PLAN.files)
except RefurbqError as error:
    sys.exit(f"refurbq: {error}")

LOGS = f"{RESULTS}/logs"
PAPER, REPLICATION, VALIDATION = "1 The paper", "2 Replication", "3 Validation"
BEYOND = "4 Beyond the paper"
MATERIAL = PLAN.config.material_change
# The paper's exhibits come first. Long jobs start next, on half the cores each, so that short
# ones fill the gaps.
FIRST, LONG = 2, 1
SHARE = min(max((workflow.resource_settings.cores or 10) // 2, 1), 5)
DRAWN = ("variability_manufacturing", "variability_refurbishing", "repeatability", "priority")
TARGETS = []  # what is built by default, besides the outputs of rules without wildcards
ON_REQUEST = []  # the exceptions among those


def job(script, settings=None, *code):
    """A rule's `params.job`: its settings, and a fingerprint of the code that it runs.

    Snakemake reruns a job when this changes. `settings` may be a function of the wildcards.
    """
    files = (PROJECT / f"workflow/scripts/{script}.py", *code)
    return lambda wildcards: canonical(
        {
            "settings": settings(wildcards) if callable(settings) else settings,
            "code": fingerprint(*files),
        }
    )


def calling(script, function, **settings):
    """The job of a script that calls one library function, with the rule's inputs by name."""
    name = f"refurbq.{function}"
    return job(script, settings | {"function": name}, *files_of(name.rpartition(".")[0]))


def drawn_by(function, **settings):
    return calling("draw", function, **settings)


def made_by(function, **settings):
    return calling("write_table", function, **settings)


def experiment(name):
    return f"{RESULTS}/experiments/{name}.parquet"


def experiments(*names):
    return [experiment(name) for name in names]


def cell_files(name):
    return [f"{RESULTS}/cells/{name}/{cell}.parquet" for cell in PLAN.cells[name]]


def variant(name):
    return f"{RESULTS}/variants/{name}.parquet"


def simulation(name):
    return f"{RESULTS}/simulations/{name}.parquet"


def table(name, kind="parquet"):
    return f"{RESULTS}/tables/{name}.{kind}"


def reported(path, category, name):
    """The caption is the file of that name in workflow/report."""
    return report(path, caption=f"../report/{name}.rst", category=category, labels={"item": name})


def figure_files(name, category):
    return [reported(f"{FIGURES}/{name}.png", category, name), f"{FIGURES}/{name}.pdf"]


def table_files(name, category):
    """For people, for the report, and with exact values for later jobs."""
    page = reported(table(name, "html"), category, f"{name}_table")
    return [table(name, "csv"), page, table(name)]


def outputs_of(*some_rules):
    return [str(path) for each in some_rules for path in each.output]


def everything():
    plain = (each for each in workflow.rules if not each.has_wildcards())
    return TARGETS + [path for path in outputs_of(*plain) if path not in ON_REQUEST]


def watch_jobs():
    """Call this after the last rule, so that every job's function and record are checked."""
    for each in workflow.rules:
        if "job" in each.params.keys():
            watch(each)


def urgency(wildcards):
    return FIRST if wildcards.experiment in DRAWN else LONG


def variability(station):
    """The optima, and their check by simulation if the config has one."""
    check = {"shifts": simulation(f"shifts_{station}")} if PLAN.config.validation else {}
    return {"table": experiment(f"variability_{station}")} | check


def base_of(name):
    return as_data(PLAN.experiments[name].base)


onstart:
    folder.claim(Path(RESULTS), PLAN.files)
    folder.retire(Path(RESULTS), PER_LEVEL, CURRENT)
    console.shorten(logger, workflow)


onsuccess:
    folder.remove_partial([RESULTS, FIGURES], STARTED)
    places = {
        "Figures": FIGURES,
        "Table 2": table("eta_ranking", "md"),
        "Experiments": f"{RESULTS}/experiments",
        "Notebooks": f"{RESULTS}/notebooks",
    }
    console.conclude(Path(LOGS), STARTED, places)
