import os
import re
import sys
import time
from functools import partial
from pathlib import Path

HOME = Path(str(workflow.current_basedir)).parents[1]
PROJECT = Path(os.path.relpath(HOME))
ENVIRONMENT = "../envs/pinned.yaml"  # used only under --sdm conda
STARTED = time.time()
# A study in its own repository names its default config, and then includes this workflow.
STUDY_CONFIG = globals().get("STUDY_CONFIG")
IS_CLONE = (HOME / "src").is_dir()
sys.path[:0] = [str(HOME / "src")] * IS_CLONE + [str(HOME / "workflow/lib")]
# A notebook that starts the workflow names its own backend, which may not be installed here.
os.environ.pop("MPLBACKEND", None)

import folder
from fingerprints import PACKAGES, data_beside, fingerprint
from planning import FIRST_RUN, LATEST_RUN, RUN, Launch, planned, end_earlier_runs

from refurbq.errors import RefurbqError
from refurbq.experiments.config.assembly import as_typed
from refurbq.experiments.grid.effort import LEAST_MINUTES, minutes_to_solve
from refurbq.experiments.grid.jobs import CHECKS, canonical
from refurbq.modelling.catalogue import module_of
from refurbq.version import versions

# Experiments need none of our own studies, so a fork may delete their folder.
HAS_OUR_STUDIES = (PACKAGES["refurbq"] / "studies/plan.py").exists()
if HAS_OUR_STUDIES:
    from refurbq.studies.plan import plan

    plan = partial(plan, in_clone=IS_CLONE and not STUDY_CONFIG)
else:
    from refurbq.experiments.config.plan import plan

RECORDS = Path(".snakemake/refurbq")
# Every rule states these, so that a site's or a user's default resources add to them.
NEEDS = {"mem_mb": 2000, "runtime": LEAST_MINUTES}


def new_launch():
    """As another workflow's module, this one has only the `config` that it is handed."""
    default = Path(STUDY_CONFIG or PROJECT / "config/config.yaml")
    cores = workflow.resource_settings.cores
    if not (STUDY_CONFIG or HOME.samefile(workflow.basedir)):
        return Launch(plan(default, [], config), cores)
    given = workflow.config_settings
    overrides = as_typed(given.config, given.config_args)
    return Launch(plan(default, given.configfiles, overrides), cores)


try:
    PLAN, CORES = planned(new_launch, RECORDS)
    RESULTS, FIGURES = (
        Path(PLAN.config.output, part).as_posix() for part in ("results", "figures")
    )
    folder.check_owner(Path(RESULTS), PLAN.files)
except (RefurbqError, OSError) as error:
    sys.exit(f"refurbq: {error}")


envvars:
    RUN,


LOGS = f"{RESULTS}/logs"
TIMES = f"{RESULTS}/benchmarks"
VERDICT = f"{RESULTS}/verdict.txt"
FIRST, LONG = 2, 1  # priorities
# The files that include this one add to these.
TARGETS = []  # what is built by default
URGENT = set()  # the experiments to solve first
LACKING = []  # what the config asks for but cannot give, each with the reason


def stamps(rule):
    """Every job's first two inputs, which keep Snakemake from trusting a result that is stale.

    It trusts an output of which it has no record, unless an input is newer. So the first is new
    whenever the records are: in a fresh clone, or once they were lost.

    It also records a job that failed as if it had run, and then makes its missing output only if a
    later job has a reason of its own to run. So the second is new in every run, and counts just
    while an output is missing.
    """

    def files(wildcards):
        outputs = [str(path).format(**wildcards) for path in getattr(rules, rule).output]
        first = local(f"{RECORDS}/{FIRST_RUN}")  # `local` keeps a module's prefix off it
        latest = local(f"{RECORDS}/{LATEST_RUN}")
        return [first, ancient(latest) if all(map(os.path.exists, outputs)) else latest]

    return files


def job(script, settings=None, *modules):
    """A rule's `params.job`: its settings, and a fingerprint of the script and of `modules`.

    Snakemake reruns a job when this changes. `settings` and each module may be a function of the
    wildcards.
    """

    def described(wildcards):
        names = filter(None, (resolved(each, wildcards) for each in modules))
        code = fingerprint(script, *names)
        return canonical({"settings": resolved(settings, wildcards), "code": code})

    return described


def resolved(setting, wildcards):
    return setting(wildcards) if callable(setting) else setting


def experiment(name):
    return f"{RESULTS}/experiments/{name}.parquet"


def table(name, kind="parquet"):
    return f"{RESULTS}/tables/{name}.{kind}"


def one_of(names):
    """A wildcard's pattern, which matches nothing if there are no names."""
    return "|".join(map(re.escape, names)) or "(?!)"


onstart:
    folder.claim(Path(RESULTS), PLAN.files)
    folder.refuse_unwritable([*TARGETS, *CURRENT], [LOGS, TIMES])
    end_earlier_runs(Path(RESULTS))


onerror:
    folder.explain_unquoted(sys.executable)


onsuccess:
    folder.remove_partial([RESULTS, FIGURES], STARTED)
    folder.name_strays(Path(PLAN.config.output), PER_LEVEL, CURRENT)
    places = {
        "Figures": FIGURES,
        "Article": f"{RESULTS}/docs/article.pdf",
        "Table 2": table("eta_ranking", "md"),
        "Tables": f"{RESULTS}/tables",
        "Experiments": f"{RESULTS}/experiments",
        "Notebooks": f"{RESULTS}/notebooks",
    }
    folder.name_lacking(LACKING)
    folder.conclude(Path(LOGS), STARTED, places, Path(VERDICT))
