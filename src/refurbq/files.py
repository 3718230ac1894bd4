"""Write a file whole or not at all."""

from pathlib import Path


def write_whole(path: str | Path, content: bytes | str) -> None:
    """Replace `path` in one step, so that a killed run leaves no half-written result."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    # A fixed name: what a killed run leaves is taken over by the next one.
    partial = path.with_name(f".{path.name}.partial")
    try:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
