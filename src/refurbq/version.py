"""The package's version, and the version of the file formats that it reads and writes."""

import sys
from collections.abc import Collection

VERSION = "0.5.0"
FORMAT_VERSION = 1
LIBRARIES = ("clarabel", "matplotlib", "numba", "numpy", "pandas", "pyarrow", "scipy")


def stamp() -> dict[str, int | str]:
    """What every result records about the code that made it."""
    return {"format_version": FORMAT_VERSION, "package_version": VERSION}


def versions(libraries: Collection[str] = LIBRARIES) -> dict[str, str]:
    """The installed versions of Python and of `libraries`."""
    from importlib.metadata import version

    return {"python": sys.version.split()[0]} | {name: version(name) for name in libraries}
