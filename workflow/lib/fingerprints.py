"""The code behind a job, which Snakemake cannot see for itself.

The files are read and not imported, as importing them all would slow every command.
"""

import ast
import hashlib
import json
import os
import re
import sys
from contextlib import suppress
from functools import cache
from importlib import metadata
from importlib.util import resolve_name
from pathlib import Path

from edits import digest_of, files_in

import refurbq
from refurbq.errors import RefurbqError
from refurbq.modelling.catalogue import OWN_MODELS

_HOME = Path(__file__).resolve().parents[2]
# The source is that of the package that is imported, whether from a clone or from an installation.
PACKAGES = {"refurbq": Path(refurbq.__file__).resolve().parent, OWN_MODELS: Path(OWN_MODELS)}
# Modules in these folders are imported by their bare names.
ROOTS = [_HOME / "workflow/scripts", _HOME / "workflow/lib", _HOME / "notebooks", Path(OWN_MODELS)]
_BLOCKS = ("body", "orelse", "handlers", "finalbody", "cases")
_distributions = cache(metadata.packages_distributions)  # slow, so it is asked last


@cache
def fingerprint(*modules: str) -> str:
    """A digest of `modules` and the source that they import, and the versions of libraries.

    Comments, docstrings and layout do not count.
    """
    for module in modules:
        if _file_of(module) is None:
            raise RefurbqError(f"{module}: its source is missing, so a change would go unnoticed")
    names = set(modules)
    waiting = list(modules)
    digests = set()
    while waiting:
        name = waiting.pop()
        for module in (name, *_packages_around(name)):
            # What a package imports only on first use counts only for those who import from it.
            digest, imports = _read(module, top_level_only=module != name)
            digests.add(digest)
            waiting += imports - names
            names |= imports
    code = hashlib.sha256(b"".join(sorted(digests))).hexdigest()[:16]
    tops = {name.partition(".")[0] for name in names if _file_of(name) is None}
    libraries = sorted(tops - sys.stdlib_module_names - PACKAGES.keys())
    versions = [f"{library} {_version_of(library)}" for library in libraries]
    return ", ".join([code, f"python {sys.version.split()[0]}", *versions])


@cache
def data_beside(module: str) -> dict[str, str]:
    """A digest of each file in a model's folder that is no Python, no cache and not hidden."""
    file = _file_of(module)
    data = [path for path in files_in(file.parent) if path.suffix != ".py"] if file else []
    return {os.path.relpath(path): digest_of(path) for path in data}


def sources() -> list[Path]:
    """Every file of the package, the workflow and the user's models."""
    folders = [*PACKAGES.values(), _HOME / "workflow"]
    return [file for folder in folders for file in files_in(folder)]


@cache
def _version_of(library: str) -> str | None:
    with suppress(metadata.PackageNotFoundError):
        return metadata.version("pyyaml" if library == "yaml" else library)
    return " ".join(map(metadata.version, _distributions().get(library, ()))) or None


def _packages_around(module: str) -> list[str]:
    parts = module.split(".")
    return [".".join(parts[:end]) for end in range(1, len(parts))]


@cache
def _file_of(module: str) -> Path | None:
    top, *rest = module.split(".")
    stems = [PACKAGES[top]] if top in PACKAGES else [root / top for root in ROOTS]
    stems = [stem.joinpath(*rest) for stem in stems]
    endings = ("/__init__.py", ".py", ".ipynb")
    files = [Path(f"{stem}{ending}") for stem in stems for ending in endings]
    return next(filter(Path.is_file, files), None)


@cache
def _read(module: str, top_level_only: bool) -> tuple[bytes, set[str]]:
    """A module's digest, and the modules that it imports. A library has neither."""
    file = _file_of(module)
    if file is None:
        return b"", set()
    source = _imports_of_notebook(file) if file.suffix == ".ipynb" else file.read_bytes()
    tree = ast.parse(source, file)
    statements: list[ast.AST] = [tree]
    for statement in statements:  # statements only, which is three times faster than `ast.walk`
        for block in _BLOCKS:
            inner = getattr(statement, block, [])
            inner[:] = [each for each in inner if not _is_docstring(each)]
            statements += inner
    package = module if file.stem == "__init__" else module.rpartition(".")[0]
    chosen = tree.body if top_level_only else statements
    imports = {name for statement in chosen for name in _imported_by(statement, package)}
    return hashlib.sha256((module + ast.dump(tree)).encode()).digest(), imports


def _imports_of_notebook(file: Path) -> str:
    """Only these, as a notebook is an input of its job, and its other lines need not be Python."""
    cells = json.loads(file.read_bytes())["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    return "\n".join(re.findall(r"^(?:import .*|from \S+ import (?:\([^)]*\)|.*))", code, re.M))


def _imported_by(statement: ast.AST, package: str) -> list[str]:
    if isinstance(statement, ast.Import):
        return [alias.name for alias in statement.names]
    if not isinstance(statement, ast.ImportFrom):
        return []
    module = resolve_name("." * statement.level + (statement.module or ""), package)
    # In `from a import b`, b is either a module or a name in a.
    members = [f"{module}.{alias.name}" for alias in statement.names]
    return [member if _file_of(member) else module for member in members]


def _is_docstring(node: ast.AST) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
