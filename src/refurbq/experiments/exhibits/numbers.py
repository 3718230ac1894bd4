"""The numbers of a config: tables of one entry each, which a text quotes by name."""

import logging

import pandas as pd

from refurbq.experiments.exhibits.entries import NO_VALUE
from refurbq.experiments.exhibits.house.quoting import Quoted
from refurbq.experiments.exhibits.selection import select
from refurbq.experiments.exhibits.specs import TableSpec
from refurbq.experiments.exhibits.steps import FROM, TO
from refurbq.experiments.exhibits.table import laid_out
from refurbq.inputs.parsing.fields import plain

_log = logging.getLogger(__name__)


def quoted(name: str, table: pd.DataFrame, spec: TableSpec, axes: list[str]) -> Quoted:
    """`axes` are the table's columns that tell its rows apart."""
    chosen = select(table, axes, spec)
    layout, _ = laid_out(chosen, spec)
    ((*_, text),) = layout.body
    (row,) = chosen.rows.to_dict("records")
    (column,) = spec.value

    # A sentence has no room for a table's notes, so the build gives those that matter.
    for sentence in chosen.left_out:
        _log.warning("the number %s: %s", name, sentence)
    if text == NO_VALUE:
        _log.warning("the number %s has no value, so the text shows a dash", name)
    notes = f"{layout.headings[0]}. {layout.title}".strip()
    if spec.break_even:
        return Quoted(text, [row[FROM], row[TO]], notes=notes)
    return Quoted(text, plain(row[column]), row.get(f"{column}_ci"), notes)
