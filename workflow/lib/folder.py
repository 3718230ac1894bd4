"""The output folder: one config owns it, and one run writes to it."""

import fcntl
import glob
import os
import re
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from refurbq import InputError
from refurbq.files import write_text

_OWNER = "built_from.txt"
_MOST_NAMED = 5


def check_owner(results: Path, files: str) -> None:
    record = results / _OWNER
    if record.exists() and (owner := record.read_text(encoding="utf-8").rstrip("\n")) != files:
        raise InputError(
            f"{files}: output: {str(results.parent)!r} holds the results of {owner}; give this "
            f"config an `output` of its own, or delete {record} to replace them"
        )


def claim(results: Path, files: str) -> None:
    """The system releases the lock when this process ends, even if it is killed."""
    try:
        (results / "logs").mkdir(parents=True, exist_ok=True)
        lock = os.open(results / "logs/lock", os.O_CREAT | os.O_RDWR)
    except OSError as error:
        sys.exit(f"refurbq: {files}: output: {results} cannot be written: {error.strerror}")
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        sys.exit(f"refurbq: another run is writing to {results}")
    except OSError as error:
        problem = f"{results} cannot be locked ({error.strerror}), so start only one run at a time"
        print(f"refurbq: warning: {problem}", file=sys.stderr)
    write_text(results / _OWNER, files + "\n")


def refuse_unwritable(outputs: Iterable[str], trees: Iterable[str]) -> None:
    """The folders of `outputs`, and all within `trees`. Snakemake would end in a traceback."""
    folders = {Path(output).parent for output in outputs}
    folders |= {Path(each) for tree in trees for each, _, _ in os.walk(tree)}
    for folder in sorted(folders):
        nearest = next(place for place in (folder, *folder.parents) if place.exists())
        if not os.access(nearest, os.W_OK | os.X_OK):
            sys.exit(f"refurbq: {nearest}: cannot be written, and results belong there")


def matching(outputs: Iterable[str]) -> list[str]:
    """The files that a rule with these outputs may write, at any wildcards and in any format."""
    stems = (str(Path(output).with_suffix("")) for output in outputs)
    patterns = (re.sub(r"\{.*?\}+", "*", glob.escape(stem)) + ".*" for stem in stems)
    return [file for pattern in patterns for file in glob.glob(pattern)]  # noqa: PTH207


def name_strays(output: Path, patterns: Iterable[str], current: Iterable[str]) -> None:
    """Name the files that no rule makes any more. One may be a user's own, so all of them stay."""
    found = {path for pattern in patterns for path in output.glob(pattern)}
    strays = sorted(map(str, found - set(map(Path, current))))
    if strays:
        more = f" and {len(strays) - _MOST_NAMED} more" if len(strays) > _MOST_NAMED else ""
        named = ", ".join(strays[:_MOST_NAMED]) + more
        print(f"No rule makes these any more, and they stay as they are: {named}", file=sys.stderr)


def name_lacking(lacking: Iterable[tuple[str, str]]) -> None:
    for what, why in lacking:
        print(f"Not built: {what}, as {why}.", file=sys.stderr)


def explain_unquoted(python: str) -> None:
    """Snakemake puts the path of its Python into a shell command without quotes."""
    if set(python) & set(" '\"$&();"):
        print(
            f"refurbq: Snakemake cannot start a job with {python}, since a shell splits or changes "
            "that path. Make the environment in a folder whose path has no spaces or quotes.",
            file=sys.stderr,
        )


def remove_partial(folders: Iterable[str], before: float) -> None:
    """What killed runs left half written."""
    for path in (path for folder in folders for path in Path(folder).rglob(".*.partial")):
        with suppress(FileNotFoundError):
            if path.stat().st_mtime < before:
                path.unlink()


def conclude(logs: Path, since: float, places: Mapping[str, str], verdict: Path) -> None:
    """Repeat the warnings of this run's jobs, and say where the results are and if they match."""
    for log in sorted(logs.rglob("*.log")):
        if log.stat().st_mtime >= since:
            lines = log.read_text(encoding="utf-8", errors="replace").splitlines()
            for line in dict.fromkeys(lines):
                if line.startswith("warning: "):
                    print(f"refurbq: {line} (in {log})", file=sys.stderr)
    for name, place in places.items():
        if Path(place).exists():
            print(f"{name + ':':<13}{place}", file=sys.stderr)
    if verdict.exists() and verdict.stat().st_mtime >= since:
        print(verdict.read_text(encoding="utf-8"), end="", file=sys.stderr)
