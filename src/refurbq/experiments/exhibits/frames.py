"""A user's own data frame or numbers, set out as a config's tables and numbers are."""

import itertools
import math
from collections.abc import Mapping

import pandas as pd

from refurbq.errors import InputError, shown
from refurbq.experiments.exhibits.entries import entry_texts
from refurbq.experiments.exhibits.house.formats import Layout
from refurbq.experiments.exhibits.house.mathematics import refuse_bad_mathematics
from refurbq.experiments.exhibits.house.quoting import Quoted
from refurbq.experiments.exhibits.levels import in_words
from refurbq.experiments.exhibits.look import Look
from refurbq.experiments.exhibits.meaning import refuse_unquotable
from refurbq.inputs.parsing.fields import plain


def laid_out(
    frame: pd.DataFrame, look: Look, digits: int, source: str
) -> tuple[Layout, pd.DataFrame]:
    """With the frame as its CSV file has it."""
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"{source}: needs a pandas DataFrame (got a {type(frame).__name__})")
    if frame.empty or frame.columns.nlevels > 2:
        raise InputError(f"{source}: needs some rows, and columns with one or two levels of names")
    index = frame.index.to_frame(index=False)
    stubs = [_name(name) for name in frame.index.names]
    if stubs == [""] and frame.index.dtype.kind == "i":  # it only numbers the rows
        index = index.iloc[:, :0]
        stubs = []
    spans = _spans(frame.columns)
    headings = [": ".join(filter(None, (over, own))) for over, names in spans for own in names]
    for heading in (*stubs, *headings):
        refuse_bad_mathematics(heading, source)

    texts = [list(map(_name, column)) for _, column in index.items()]
    for _, column in frame.items():
        alike = column if look.latex == "booktabs" else None
        texts.append(entry_texts(column, None, digits, alike))
    body = [list(row) for row in zip(*texts, strict=True)]
    exact = pd.concat([index, frame.set_axis(headings, axis=1).reset_index(drop=True)], axis=1)
    return Layout("", stubs, headings, spans, body), exact.set_axis([*stubs, *headings], axis=1)


def quoted(numbers: Mapping[str, object], digits: int, source: str) -> dict[str, Quoted]:
    found = {}
    for name, given in numbers.items():
        refuse_unquotable(name, source)
        value = given if isinstance(given, str) else plain(given)
        if not isinstance(value, str | int | float) or value != value:
            raise InputError(f"{source}: {name}: must be a number or a text (got {shown(given)})")
        (text,) = entry_texts(pd.Series([value], dtype=object), None, digits, None)
        found[name] = Quoted(text, value)
    return found


def _spans(columns: pd.Index) -> list[tuple[str, list[str]]]:
    if columns.nlevels == 1:
        return [(_name(columns.name), list(map(_name, columns)))]
    groups = itertools.groupby(columns, key=lambda names: names[0])
    return [(_name(over), [_name(own) for _, own in group]) for over, group in groups]


def _name(level: object) -> str:
    if isinstance(level, float) and not math.isnan(level):
        return in_words(level)
    return "" if level is None else str(level)
