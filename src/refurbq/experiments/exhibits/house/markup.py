"""Small tables as CSV, Markdown and HTML."""

import html
import math
import re
from collections.abc import Iterable
from functools import partial
from urllib.parse import quote

import pandas as pd

from refurbq.experiments.exhibits.house.mathematics import picture_of, with_mathematics
from refurbq.files import FORMULA_START


class Bold(str):
    """An entry that a table marks."""


def as_csv(table: pd.DataFrame) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe.

    >>> print(as_csv(pd.DataFrame({"=1+1": ["@a", "b"]})), end="")
    '=1+1
    '@a
    b
    """

    def inert(value: object) -> object:
        return f"'{value}" if isinstance(value, str) and re.match(FORMULA_START, value) else value

    guarded = table.map(inert).rename(columns=inert)
    return str(guarded.to_csv(index=False, lineterminator="\n", float_format="%.10g"))


def literal_markdown(text: str) -> str:
    """A user's text, kept from being read as markup."""
    return re.sub(r"[|*$<\\`\[~]|&(?=#?\w+;)|(?<!\w)_|_(?!\w)", r"\\\g<0>", text)


def markdown_label(text: str) -> str:
    """With its mathematics between dollars."""
    return with_mathematics(text, literal_markdown, lambda each: f"${each}$".replace("|", r"\|"))


def html_label(text: str) -> str:
    def image(formula: str) -> str:
        svg, height, depth = picture_of(formula)
        style = f"height:{height}em;vertical-align:{-depth}em"
        source = f"data:image/svg+xml,{quote(svg)}"
        return f'<img alt="{html.escape(formula)}" style="{style}" src="{source}">'

    escaped = with_mathematics(text, partial(html.escape, quote=False), image)
    return f"<b>{escaped}</b>" if isinstance(text, Bold) else escaped


def as_markdown(table: pd.DataFrame, digits: int = 5) -> str:
    def text(cell: object) -> str:
        if isinstance(cell, float):
            return "" if math.isnan(cell) else f"{cell:.{digits}g}".replace("e-0", "e-")
        if isinstance(cell, Bold):
            return f"**{markdown_label(cell)}**"
        return "" if cell is None else markdown_label(str(cell))

    def row(cells: Iterable[object]) -> str:
        return f"| {' | '.join(map(text, cells))} |"

    rule = "|" + "---|" * len(table.columns)
    return (
        "\n".join(
            [f"| {' | '.join(table.columns)} |", rule, *map(row, table.itertuples(index=False))]
        )
        + "\n"
    )


def as_html(table: pd.DataFrame, title: str = "") -> str:
    """A page that needs nothing else, for the report."""
    style = (
        "body{font:14px sans-serif;margin:1em}table{border-collapse:collapse;width:max-content}"
        "td{max-width:22em}"
        "td,th{border-bottom:1px solid #ccc;padding:.4em .7em;text-align:left;vertical-align:top}"
    )

    def escaped(cell: object) -> object:
        if cell is None or pd.api.types.is_number(cell):
            return cell
        return html_label(cell if isinstance(cell, str) else str(cell))

    cells = table.map(escaped).rename(columns=lambda heading: html_label(str(heading)))
    body = cells.to_html(
        index=False, border=0, na_rep="", float_format="{:.6g}".format, escape=False
    )
    body = f"<p>{html_label(title)}</p>\n{body}" if title else body
    return f'<!doctype html>\n<meta charset="utf-8">\n<style>{style}</style>\n{body}\n'


def short(value: float) -> str:
    """
    >>> short(0.0000123)
    '1.2e-5'
    """
    return f"{value:.1e}".replace("e-0", "e-") if value else "0"


def percent(share: float) -> str:
    """Two significant digits, without an exponent.

    >>> percent(0.00001234), percent(0.0902), percent(1.46)
    ('0.0012%', '9.0%', '146%')
    """
    if not math.isfinite(share) or abs(share) < 1e-12:
        return "0%" if math.isfinite(share) else "an undefined share"
    return f"{100 * share:.{max(0, 1 - math.floor(math.log10(abs(100 * share))))}f}%"
