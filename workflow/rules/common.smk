# What the rules share: the places of files, and the inputs and params that every job has.
import re

from fingerprints import fingerprint
from planning import FIRST_RUN, LATEST_RUN

from refurbq.experiments.grid.effort import LEAST_MINUTES, Urgency
from refurbq.experiments.grid.jobs import canonical

LOGS = f"{RESULTS}/logs"
TIMES = f"{RESULTS}/benchmarks"
VERDICT = f"{RESULTS}/verdict.txt"
ENVIRONMENT = "../envs/pinned.yaml"  # used only under --sdm conda
# Every rule states these, so that a site's or a user's default resources add to them.
NEEDS = {"mem_mb": 2000, "runtime": LEAST_MINUTES}
# The later files add to these.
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
