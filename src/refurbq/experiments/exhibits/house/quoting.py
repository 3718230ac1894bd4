"""Numbers that a text quotes by name, as JSON and as LaTeX."""

import json
import math
from collections.abc import Mapping
from typing import NamedTuple

from refurbq.experiments.exhibits.house.latex import latex_file, latex_text

# `\providecommand` lets a document read several such files, and `\newcommand` refuses a name that
# two of them have.
_RESULT = r"""\providecommand{\result}[1]{%
  \ifcsname result:\detokenize{#1}\endcsname
    \ifmmode\expandafter\mbox\else\expandafter\empty\fi{\csname result:\detokenize{#1}\endcsname}%
  \else
    \PackageError{refurbq}{No result is called \detokenize{#1}}{}%
  \fi}"""


class Quoted(NamedTuple):
    text: str
    """As a table would print it."""
    value: object
    interval: float | None = None
    """The half-width, at 95%."""
    notes: str = ""
    """What a table would say above it."""


def as_json(numbers: Mapping[str, Quoted]) -> str:
    stored = {
        name: {key: _storable(each) for key, each in number._asdict().items()}
        for name, number in numbers.items()
    }
    return json.dumps(stored, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def as_latex(numbers: Mapping[str, Quoted]) -> str:
    lines = [r"% \result{NAME} places one of these.", *_RESULT.splitlines()]
    for name, number in numbers.items():
        command = rf"\csname result:\detokenize{{{name}}}\endcsname"
        lines.append(rf"\expandafter\newcommand{command}{{{latex_text(number.text)}}}")
    return latex_file(lines, "list of numbers")


def _storable(value: object) -> object:
    """JSON has neither NaN nor infinity."""
    if isinstance(value, list):
        return list(map(_storable, value))
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value
