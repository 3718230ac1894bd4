"""Tell `make` whether `.venv` was made for another folder, by printing that folder.

An environment holds absolute paths. After a move they lead nowhere, and in a copy they lead to the
original's code.
"""

from __future__ import annotations  # this runs before supported.py has refused an old Python

import os
import shlex
from pathlib import Path


def made_for(project: Path) -> Path | None:
    """The other project that the `.venv` in `project` belongs to, if there is one."""
    venv = project / ".venv"
    launcher = venv / "bin/pip"
    if launcher.is_file():
        home = _interpreter_of(launcher).parent.parent
        if home.resolve() != venv.resolve():
            return home.parent
    # The programs can be right and the code wrong, if two projects link to one environment.
    for link in venv.glob("lib/*/site-packages/__editable__.refurbq-*.pth"):
        source = Path(os.fsdecode(link.read_bytes()).rstrip("\n"))
        if source.resolve() != (project / "src").resolve():
            return source.parent
    return None


def _interpreter_of(launcher: Path) -> Path:
    first, second, *_ = os.fsdecode(launcher.read_bytes()).splitlines()
    if first == "#!/bin/sh":  # pip's form for a path that is long or has spaces
        return Path(shlex.split(second)[1])
    return Path(first[len("#!") :])


if __name__ == "__main__":
    print(made_for(Path.cwd()) or "")
