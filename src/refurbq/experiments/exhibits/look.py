"""How exhibits should look in print."""

import re
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, PlainSerializer, WithJsonSchema

from refurbq.inputs.parsing.fields import Section, keyword, number
from refurbq.inputs.scenario.sections import YesOrNo

# The point is TeX's, in which a journal's class reports the width of its columns.
_INCHES = {"mm": 1 / 25.4, "cm": 1 / 2.54, "in": 1.0, "pt": 1 / 72.27}
_LENGTH = rf"^\s*(\S+?)\s*({'|'.join(_INCHES)})\s*$"
_NARROWEST_MM = 50
_WIDEST_MM = 500


def _inches(length: object) -> float:
    parts = re.match(_LENGTH, length, re.IGNORECASE) if isinstance(length, str) else None
    if not parts:
        raise ValueError("must be a length in mm, cm, in or pt, such as 85 mm")
    inches = number(parts[1]) * _INCHES[parts[2].lower()]
    if not _NARROWEST_MM <= round(inches * 25.4, 6) <= _WIDEST_MM:
        raise ValueError(f"must be from {_NARROWEST_MM} mm to {_WIDEST_MM} mm")
    return inches


def _american(word: object) -> object:
    word = keyword(word)
    return {"grey": "gray", "colour": "color"}.get(word, word) if isinstance(word, str) else word


Inches = Annotated[
    float,
    BeforeValidator(_inches),
    PlainSerializer(lambda inches: f"{inches!r} in"),
    WithJsonSchema({"type": "string", "pattern": _LENGTH}),
]


class Look(Section):
    width: Inches | None = None
    """A figure's width, such as 85 mm."""
    colors: Annotated[Literal["color", "gray"], BeforeValidator(_american)] | None = None
    """With gray, lines and regions differ in their shade and their pattern."""
    font: Annotated[Literal["sans", "serif"], BeforeValidator(keyword)] | None = None
    """The letters in figures."""
    latex: Annotated[Literal["plain", "booktabs"], BeforeValidator(keyword)] | None = None
    """With booktabs, a table is a bare tabular for your own caption."""
    notes: YesOrNo | None = None
    """If false, a figure's notes are written beside it as NAME.txt, for your caption."""

    guessed_keys = dict.fromkeys(("colour", "colours", "palette"), "colors")

    @property
    def is_gray(self) -> bool:
        return self.colors == "gray"

    def over(self, other: Self) -> Self:
        """This look, with the keys that it leaves out taken from `other`."""
        return other.model_copy(update={key: own for key, own in self if own is not None})
