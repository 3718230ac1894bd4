"""The code and the libraries behind a job, which Snakemake cannot see for itself."""

import hashlib
from contextlib import suppress
from functools import cache
from pathlib import Path

from sources import files_of, imported_by, packages_around, source_of

from refurbq.errors import InputError
from refurbq.parsing.reading import read_mapping
from refurbq.version import LIBRARIES, versions

_versions = cache(versions)


@cache
def fingerprint(*files: Path) -> str:
    """A digest of `files` and all of ours that they import, and the versions of the libraries."""
    followed: set[Path] = set()
    packages: set[Path] = set()
    modules: set[str] = set()
    waiting = [file.resolve() for file in files]
    while waiting:
        path = waiting.pop()
        if path in followed:
            continue
        followed.add(path)
        names = list(source_of(path).imports)
        for package in set(packages_around(path)) - packages:
            packages.add(package)
            names += _imported_at_once(package)
        modules.update(names)
        waiting += [file for name in names for file in files_of(name)]

    digests = sorted(source_of(path).digest for path in followed | packages)
    code = hashlib.sha256(b"".join(digests)).hexdigest()[:16]
    libraries = frozenset(LIBRARIES) & {name.split(".")[0] for name in modules}
    return f"{code} {sorted(_versions(libraries).items())}"


def contents(*files: Path) -> str:
    """A digest of what YAML files say, whatever their comments are."""
    digest = hashlib.sha256()
    for path in sorted(files):
        with suppress(InputError):  # it is for whoever reads the file to complain
            digest.update(repr(read_mapping(path)).encode())
    return digest.hexdigest()[:16]


def _imported_at_once(package: Path) -> list[str]:
    """What a package imports at its top level, and so for every module in it.

    Its other imports count only for code that imports from the package itself. Those of `refurbq`
    load on first use, and would make every job depend on the simulator.
    """
    statements = source_of(package).statements
    return [name for statement in statements for name in imported_by(statement, package)]
