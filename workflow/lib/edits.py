"""Tell whether a file was edited between two moments.

A file counts as edited if its content differs, or its time of modification does, which also shows
an edit that was undone. A new hard link or a change of permissions alters neither.
"""

import hashlib
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

Snapshot = Mapping[str, str | None]
"""The state of each file, by its real path. None stands for a file that is not there."""


def files_in(folder: Path) -> Iterator[Path]:
    """At any depth, without caches and hidden files."""
    for parent, folders, names in os.walk(folder, followlinks=True):
        folders[:] = [name for name in folders if not name.startswith((".", "__pycache__"))]
        paths = (Path(parent, name) for name in names if not name.startswith("."))
        yield from (path for path in paths if path.suffix != ".pyc" and path.is_file())


def digest_of(file: str | Path) -> str:
    with Path(file).open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()


def snapshot(files: Iterable[str | Path]) -> Snapshot:
    return {os.path.realpath(file): _state_of(Path(file)) for file in files}


def edited(files: Iterable[str | Path], before: Snapshot) -> list[str]:
    """Of those `files` that the snapshot has."""
    now = snapshot(files)
    return sorted(file for file in now.keys() & before.keys() if now[file] != before[file])


def _state_of(file: Path) -> str | None:
    try:
        return f"{file.stat().st_mtime_ns} {digest_of(file)}"
    except FileNotFoundError:
        return None
