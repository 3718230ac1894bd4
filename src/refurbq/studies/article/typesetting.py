"""Typeset the article with Typst, to the same bytes on any machine."""

import hashlib
import json
import re
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import typst

from refurbq.errors import InputError, RefurbqError, shown
from refurbq.inputs.parsing.reading import read_mapping

# The Citation File Format gives an organisation a `name`, and a person some of the others.
_PARTS_OF_A_NAME = ("name", "given-names", "name-particle", "family-names", "name-suffix")


class Article(NamedTuple):
    pdf: bytes
    digest: str
    """Of its words, numbers and pictures. It stands among the PDF's keywords."""


def typeset(
    text: Path,
    references: Path,
    citation: Path,
    facts: Mapping[str, object],
    captions: Mapping[str, str],
    figures: Sequence[Path],
) -> Article:
    """`figures` has each as PNG, and as PDF if there is one."""
    byline = ", ".join(_authors(citation))
    data = json.dumps({**facts, "captions": captions, "author": byline}, sort_keys=True)
    # A figure's PDF shows the last digits of a processor's rounding, and its PNG does not.
    pictures = [figure for figure in figures if figure.suffix == ".png"]
    contents = [data.encode(), *(file.read_bytes() for file in (text, references, *pictures))]
    digest = hashlib.sha256(b"".join(contents)).hexdigest()[:16]
    kind = "pdf" if len(pictures) < len(figures) else "png"

    with tempfile.TemporaryDirectory() as folder:
        for file in (text, references, *figures):
            shutil.copy(file, folder)
        Path(folder, "facts.json").write_text(data, encoding="utf-8")
        settings = {"digest": digest, "figures": kind}
        try:
            pdf = typst.compile(
                Path(folder, text.name), ignore_system_fonts=True, sys_inputs=settings
            )
        except typst.TypstError as error:
            # Typst names its own copy of each file, and then gives the line and the column.
            in_copy = rf"\S*{re.escape(Path(folder).name)}/"
            said = re.sub(in_copy, "", error.diagnostic or str(error)).rstrip()
            raise RefurbqError(f"{text}: {said}") from None
    assert isinstance(pdf, bytes)
    return Article(pdf, digest)


def _authors(citation: Path) -> list[str]:
    listed = read_mapping(citation).get("authors")
    if not listed or not isinstance(listed, list):
        raise InputError(f"{citation}: authors: must list one or more (got {shown(listed)})")
    names = []
    for position, author in enumerate(listed):
        stated = author if isinstance(author, dict) else {}
        parts = [str(stated[part]) for part in _PARTS_OF_A_NAME if stated.get(part)]
        if not (parts or stated.get("alias")):
            raise InputError(
                f"{citation}: authors.{position}: needs a `name`, or `given-names` and "
                f"`family-names` (got {shown(author)})"
            )
        names.append(" ".join(parts) or str(stated["alias"]))
    return names
