"""One plan for the whole of a run, and one folder that lasts only as long as the run.

On a cluster, Snakemake reads the Snakefile again for each job. By then a scenario may have been
edited, and a shell may have changed the command line. So the launcher stores its plan in that
folder, and two environment variables tell each job where that is and when it was made.

A job's outputs pass through the same folder on their way to their places. A job may outlive a
launcher that was killed. The next launcher takes the folder away, and so that job's way is shut.
"""

import fcntl
import itertools
import os
import pickle
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from refurbq.errors import RefurbqError
from refurbq.experiments.config.plan import Plan
from refurbq.files import write_text

RUN = "REFURBQ_RUN"
PLANNED_AT = "REFURBQ_PLANNED_AT"
# Files beside the runs' folders, which are as old as the first run and as new as the latest.
FIRST_RUN = "records_begin"
LATEST_RUN = "latest_run"
# Another workflow may use this one as a module more than once, and each use has its own plan.
_uses = itertools.count(1)
_own_runs: list[tempfile.TemporaryDirectory[str]] = []  # deleted when the launcher ends


class Planned(NamedTuple):
    plan: Plan
    variables: tuple[str, str]
    """Those that every job must inherit."""


def planned(make_plan: Callable[[], Plan], runs: Path) -> Planned:
    """The launcher's plan in a job, and otherwise a new one, whose folder is made in `runs`."""
    is_job = RUN in os.environ and not _own_runs
    if not (is_job or _own_runs):
        _begin_run(runs)
    file = Path(os.environ[RUN], f"plan-{next(_uses)}")
    if is_job:
        if not file.exists():
            raise RefurbqError(f"{file}: the run that planned this job has ended; start it again")
        return Planned(pickle.loads(file.read_bytes()), (RUN, PLANNED_AT))
    plan = make_plan()
    file.write_bytes(pickle.dumps(plan))
    return Planned(plan, (RUN, PLANNED_AT))


def _begin_run(runs: Path) -> None:
    runs.mkdir(parents=True, exist_ok=True)
    if not (runs / FIRST_RUN).exists():
        (runs / FIRST_RUN).touch()
    for other in runs.glob("run-*"):
        _end_if_abandoned(other)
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
    # The file system's clock, since job.py compares this with the times of files.
    os.environ[PLANNED_AT] = str(os.fstat(lock).st_ctime_ns)


def _end_if_abandoned(run: Path) -> None:
    try:
        with (run / "lock").open("r+") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return
    except OSError:  # it has no lock, or this file system has none
        pass
    with suppress(FileNotFoundError):
        (run / "gate").rename(run / "shut")  # in one step, unlike a deletion
    shutil.rmtree(run, ignore_errors=True)
