"""The package's version, and the version of the file formats that it reads and writes."""

VERSION = "0.1.0"
FORMAT_VERSION = 1


def stamp() -> dict[str, int | str]:
    """What every result records about the code that made it."""
    return {"format_version": FORMAT_VERSION, "package_version": VERSION}
