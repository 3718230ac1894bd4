"""Users' text, kept harmless in file names and spreadsheets."""

import hashlib
import re
import unicodedata

# A spreadsheet would run such text as a formula, so CSV files put an apostrophe before it.
FORMULA_START = r"^(\s*[=+\-@])"


def file_stem(text: str, hint: str | None = None) -> str:
    """A name that is safe in any file system and shell, and different for different texts.

    Text that is not already safe becomes a digest, after a readable form of itself or of `hint`.

    >>> file_stem("priority"), file_stem("Café $5")[:-8]
    ('priority', 'cafe-5-')
    """
    if re.fullmatch(r"[a-z0-9][a-z0-9_.-]{0,59}", text):
        return text
    plain = unicodedata.normalize("NFKD", hint or text).encode("ascii", "ignore").decode().lower()
    readable = re.sub(r"[^a-z0-9_.]+", "-", plain)[:60].strip("-._")
    return f"{readable or 'x'}-{hashlib.sha256(text.encode()).hexdigest()[:8]}"
