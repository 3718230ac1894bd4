"""One table, whose entries are text already, in every format."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from refurbq.experiments.exhibits.house.latex import booktabs_table, latex_table
from refurbq.experiments.exhibits.house.markup import as_csv, as_html, as_markdown, markdown_label
from refurbq.experiments.exhibits.house.typst import typst_table
from refurbq.experiments.exhibits.look import Look


class Layout(NamedTuple):
    title: str
    stubs: Sequence[str]
    """The headings of the columns that name the rows."""
    headings: Sequence[str]
    """Those of the other columns, for the formats that have one row of headings."""
    spans: Sequence[tuple[str, Sequence[str]]]
    """The same columns in groups, each with the heading over it and the headings within it."""
    body: Sequence[Sequence[str]]


class Texts(NamedTuple):
    """By the ending of their files."""

    csv: str
    md: str
    tex: str
    html: str
    typ: str


def in_every_format(layout: Layout, exact: pd.DataFrame, look: Look) -> Texts:
    """`exact` has the unrounded values, for the CSV file."""
    title, stubs, _, spans, body = layout
    headings = [*stubs, *layout.headings]
    if look.latex == "booktabs":
        tex = booktabs_table(title, stubs, spans, body)
    else:
        tex = latex_table(title, headings, body, text_columns=len(stubs))
    markdown = as_markdown(
        pd.DataFrame(body, columns=list(map(markdown_label, headings)), dtype=object)
    )
    return Texts(
        csv=as_csv(exact),
        md=f"{markdown_label(title)}\n\n{markdown}" if title else markdown,
        tex=tex,
        html=as_html(pd.DataFrame(body, columns=headings, dtype=object), title),
        typ=typst_table(title, stubs, spans, body),
    )
