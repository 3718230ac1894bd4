"""Write a study that lives in its own folder, and uses the installed workflow."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path
from string import Template
from textwrap import indent

from refurbq.cli.origin import WHEELS, library_pins, origin
from refurbq.errors import InputError
from refurbq.pipeline import SNAKEFILE

_TEMPLATES = Path(__file__).with_name("new_study")
# A host such as GitHub makes these with a new repository.
_MAY_EXIST = ("README.md", ".gitignore")
# The study's files that are copies of the workflow's own.
_COPIES = {
    "config/scenario.yaml": "config/scenarios/laptop.yaml",
    "profiles/default/config.yaml": "profiles/default/config.yaml",
    "profiles/slurm/config.yaml": "workflow/profiles/slurm/config.yaml",
}


def write_study(folder: Path) -> list[str]:
    """It writes all of the files or none, and never over one that exists.

    A README or a .gitignore stays as it is. For each, it returns a paragraph on what to add.
    """
    files = {folder / name: content for name, content in _files().items()}
    kept = {path: files.pop(path) for name in _MAY_EXIST if (path := folder / name).is_file()}
    if taken := [str(path) for path in files if os.path.lexists(path)]:
        raise InputError(f"{', '.join(taken)}: there already, so nothing is written")
    try:
        advice = [_what_to_add(path, content.decode()) for path, content in kept.items()]
        _write_all(files)
    except OSError as error:
        raise InputError(
            f"{error.filename or folder}: cannot be written: {error.strerror}"
        ) from None
    return list(filter(None, advice))


def _write_all(files: Mapping[Path, bytes]) -> None:
    written = []
    try:
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                written.append(path)
                file.write(content)
    except OSError:
        for path in written:
            path.unlink()
        raise


def _what_to_add(path: Path, ours: str) -> str:
    if path.name == "README.md":
        lacking = ours[ours.index("## Rebuild") : ours.index("## What is here")].rstrip()
    else:
        present = path.read_text(encoding="utf-8", errors="replace").splitlines()
        lacking = "\n".join(line for line in ours.splitlines() if line not in present)
    return lacking and f"{path} is left as it was. Add this to it:\n\n{indent(lacking, '    ')}"


def _files() -> dict[str, bytes]:
    files = {
        path.relative_to(_TEMPLATES).with_suffix("").as_posix(): path.read_bytes()
        for path in sorted(_TEMPLATES.rglob("*.in"))
    }
    files[".gitignore"] = files.pop("gitignore")
    files |= {name: (SNAKEFILE.parent / own).read_bytes() for name, own in _COPIES.items()}
    # Its first lines point an editor at a schema that a study does not have.
    scenario = files["config/scenario.yaml"].splitlines(keepends=True)
    files["config/scenario.yaml"] = b"".join(line for line in scenario if b"$schema" not in line)

    source = origin()
    python = f"{sys.version_info.major}.{sys.version_info.minor}"
    readme = Template(files["README.md"].decode()).substitute(origin=source.words, python=python)
    files["README.md"] = readme.encode()
    files["requirements.txt"] = "\n".join([source.requirement, *library_pins(), ""]).encode()
    if source.archive:
        files[f"{WHEELS}/{source.archive.name}"] = source.archive.read_bytes()
    return files
