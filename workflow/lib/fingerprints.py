"""The code behind a job, which Snakemake cannot see for itself.

The files are read and not imported, as importing them all would slow every command.
"""

import ast
import hashlib
import json
import re
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

from refurbq.version import LIBRARIES, versions

_PROJECT = Path(__file__).resolve().parents[2]
ROOTS = [(_PROJECT / folder).resolve() for folder in ("src", "workflow/scripts", "notebooks")]
_BLOCKS = ("body", "orelse", "handlers", "finalbody", "cases")
_versions = cache(versions)


@cache
def fingerprint(*modules: str) -> str:
    """A digest of `modules` and all of ours that they import, and the versions of the libraries.

    Comments, docstrings and layout do not count.
    """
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
    libraries = frozenset(LIBRARIES) & {name.partition(".")[0] for name in names}
    return f"{code} {sorted(_versions(libraries).items())}"


def _packages_around(module: str) -> list[str]:
    parts = module.split(".")
    return [".".join(parts[:end]) for end in range(1, len(parts))]


@cache
def _file_of(module: str) -> Path | None:
    stems = [root.joinpath(*module.split(".")) for root in ROOTS]
    endings = ("/__init__.py", ".py", ".ipynb")
    files = [Path(f"{stem}{ending}") for stem in stems for ending in endings]
    return next(filter(Path.is_file, files), None)


@cache
def _read(module: str, top_level_only: bool) -> tuple[bytes, set[str]]:
    """A module's digest, and the modules that it imports. A library has neither."""
    file = _file_of(module)
    if file is None:
        return b"", set()
    tree = ast.parse(
        _imports_of_notebook(file) if file.suffix == ".ipynb" else file.read_bytes(), file
    )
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
