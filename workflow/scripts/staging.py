"""A job writes its outputs aside, and puts them in place only while its own run is current.

They pass through the run's folder `gate`, which no job ever makes. See workflow/lib/planning.py.
"""

import errno
import json
import os
import shutil
import uuid
from contextlib import suppress
from pathlib import Path

from edits import Snapshot

from refurbq.errors import RefurbqError
from refurbq.files import whole

_RUN = Path(os.environ.get("REFURBQ_RUN", ""))
_drafts: dict[Path, Path] = {}
_ENDED = "its run has ended, so this job's result is discarded"


def planned_sources() -> Snapshot:
    """The source files as they were when the run was planned."""
    try:
        return json.loads((_RUN / "sources.json").read_bytes())
    except FileNotFoundError:
        raise RefurbqError(_ENDED) from None


def staged(output: str | Path) -> Path:
    """Where to write an output. The name stays, since its ending may choose a format."""
    output = Path(output)
    return _drafts.setdefault(output, _RUN / uuid.uuid4().hex / output.name)


def put_in_place() -> None:
    """In the reverse order of writing, so that a job's first output is its newest."""
    for output, draft in reversed(_drafts.items()):
        passing = _RUN / "gate" / draft.parent.name
        target = Path(os.path.realpath(output))  # a symbolic link keeps pointing at the content
        target.parent.mkdir(parents=True, exist_ok=True)
        with suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        try:
            draft.rename(passing)
            os.utime(passing)
            _move(passing, target)
        except FileNotFoundError:
            if passing.parent.exists():
                raise
            raise RefurbqError(_ENDED) from None


def _move(passing: Path, target: Path) -> None:
    try:
        passing.replace(target)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        with whole(target) as partial:  # the target is on another disk
            shutil.copyfile(passing, partial)
            passing.unlink()  # which fails if the gate was shut meanwhile
