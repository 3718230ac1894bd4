"""One plan for the whole of a run, and one folder that lasts only as long as the run.

On a cluster, Snakemake reads the Snakefile again for each job. By then a scenario may have been
edited, and a shell may have changed the command line. So the launcher stores its plan in that
folder, with the state of the source files, and an environment variable tells each job where it is.

A job's outputs pass through the same folder on their way to their places. A job may outlive a
launcher that was killed. A later launcher takes the folder away, and so that job's way is shut.
"""

import fcntl
import itertools
import json
import os
import pickle
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from edits import snapshot
from fingerprints import sources

from refurbq.errors import RefurbqError
from refurbq.experiments.config.plan import Plan
from refurbq.files import write_text

RUN = "REFURBQ_RUN"
# Files beside the runs' folders, which are as old as the first run and as new as the latest.
FIRST_RUN = "records_begin"
LATEST_RUN = "latest_run"
# Another workflow may use this one as a module more than once, and each use has its own plan.
_uses = itertools.count(1)
_own_runs: list[tempfile.TemporaryDirectory[str]] = []  # deleted when the launcher ends


class Launch(NamedTuple):
    plan: Plan
    cores: int | None
    """The launcher's `--cores`. A cluster's job is told only of those that were booked for it."""


def planned(make_plan: Callable[[], Launch], runs: Path) -> Launch:
    """The launcher's plan in a job, and otherwise a new one, whose folder is made in `runs`."""
    is_job = RUN in os.environ and not _own_runs
    if not (is_job or _own_runs):
        _begin_run(runs)
    file = Path(os.environ[RUN], f"plan-{next(_uses)}")
    if is_job:
        if not file.exists():
            raise RefurbqError(f"{file}: the run that planned this job has ended; start it again")
        return pickle.loads(file.read_bytes())
    plan = make_plan()
    file.write_bytes(pickle.dumps(plan))
    return plan


def end_earlier_runs(results: Path) -> None:
    """End the earlier runs in this output folder, which the caller has claimed for this one.

    Where a file system has no locks, this is the only sign that their launchers are gone.
    """
    own = Path(os.environ[RUN])
    claimed = os.fsencode(results.resolve())
    for record in own.parent.glob("run-*/results"):
        with suppress(FileNotFoundError):
            if record.read_bytes() == claimed:
                _end(record.parent)
    (own / "results").write_bytes(claimed)


def _begin_run(runs: Path) -> None:
    runs.mkdir(parents=True, exist_ok=True)
    if not (runs / FIRST_RUN).exists():
        (runs / FIRST_RUN).touch()
    for other in filter(_is_abandoned, runs.glob("run-*")):
        _end(other)
    folder = tempfile.TemporaryDirectory(dir=runs, prefix="run-", ignore_cleanup_errors=True)
    _own_runs.append(folder)
    # The system releases this lock when the launcher ends, even if it is killed.
    lock = os.open(Path(folder.name, "lock"), os.O_CREAT | os.O_RDWR)
    with suppress(OSError):  # folder.py warns of a file system without locks
        fcntl.flock(lock, fcntl.LOCK_EX)
    Path(folder.name, "gate").mkdir()
    # Snakemake overlooks a newer file whose content is the same.
    write_text(runs / LATEST_RUN, Path(folder.name).name)
    os.environ[RUN] = os.path.relpath(folder.name)
    write_text(Path(folder.name, "sources.json"), json.dumps(snapshot(sources())))


def _is_abandoned(run: Path) -> bool:
    try:
        with (run / "lock").open("r+") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:  # its launcher holds the lock, or else no lock can tell us
        return False
    return True


def _end(run: Path) -> None:
    with suppress(FileNotFoundError):
        (run / "gate").rename(run / "shut")  # in one step, unlike a deletion
    shutil.rmtree(run, ignore_errors=True)
