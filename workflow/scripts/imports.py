"""The project's files that a script imports, which Snakemake cannot see for itself."""

import ast
from functools import cache
from pathlib import Path


def code_of(script: Path, source: Path) -> list[str]:
    """`script` and all that it imports from beside it or from `source`, however indirectly."""
    found, waiting = set(), [script]
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _imported(path, (script.parent, source))
    return sorted(map(str, found))


@cache
def _imported(path: Path, roots: tuple[Path, ...]) -> list[Path]:
    names = []
    for node in ast.walk(ast.parse(path.read_bytes(), path)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    stems = [root.joinpath(*name.split(".")) for root in roots for name in names]
    files = [file for stem in stems for file in (stem.with_suffix(".py"), stem / "__init__.py")]
    return [file for file in files if file.is_file()]
