"""Small tables as CSV, Markdown, LaTeX and HTML."""

import math
import re
from collections.abc import Iterable

import pandas as pd

from refurbq.study.names import FORMULA_START

_NONE = "optimal not to refurbish"


def as_csv(table: pd.DataFrame) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def inert(value: object) -> object:
        return f"'{value}" if isinstance(value, str) and re.match(FORMULA_START, value) else value

    return str(table.map(inert).to_csv(index=False, lineterminator="\n", float_format="%.10g"))


def as_markdown(table: pd.DataFrame, digits: int = 5) -> str:
    def text(cell: object) -> str:
        if isinstance(cell, float):
            return "" if math.isnan(cell) else f"{cell:.{digits}g}".replace("e-0", "e-")
        return re.sub(r"([|*$<\\])", r"\\\1", str(cell))

    def row(cells: Iterable[object]) -> str:
        return f"| {' | '.join(map(text, cells))} |"

    rule = "|" + "---|" * len(table.columns)
    return "\n".join([row(table.columns), rule, *map(row, table.itertuples(index=False))]) + "\n"


def as_html(table: pd.DataFrame) -> str:
    """A page that needs nothing else, for the report."""
    style = (
        "body{font:14px sans-serif;margin:1em}table{border-collapse:collapse;width:max-content}"
        "td{max-width:22em}"
        "td,th{border-bottom:1px solid #ccc;padding:.4em .7em;text-align:left;vertical-align:top}"
    )
    body = table.to_html(index=False, border=0, na_rep="", float_format="{:.6g}".format)
    return f'<!doctype html>\n<meta charset="utf-8">\n<style>{style}</style>\n{body}\n'


def level_text(level: float) -> str:
    """Two decimals as in the paper, or more if the level has them."""
    return f"{level:.2f}" if round(level, 2) == level else repr(float(level))


def ranking_grid(ranking: pd.DataFrame) -> pd.DataFrame:
    """The η ranking in the paper's layout: return probability down the rows and δ across."""
    spaced = ranking.ranking.str.replace(r"([>=])", r" \1 ", regex=True)
    text = spaced.str.replace(r"\binf\b", "∞", regex=True).replace("none", _NONE)
    grid = ranking.assign(ranking=text).pivot(
        index="return_probability", columns="willingness_to_pay", values="ranking"
    )
    grid.columns = [f"δ = {level_text(delta)}" for delta in grid.columns]
    return grid.rename(index=level_text).reset_index(names="Return probability").fillna("")


def ranking_latex(ranking: pd.DataFrame) -> str:
    """A tabular that needs no package."""
    grid = ranking_grid(ranking)
    count = len(grid.columns) - 1

    def cell(text: str) -> str:
        if text == _NONE:
            return r"\shortstack{optimal not\\to refurbish}"
        return text if text.isalpha() else "$" + text.replace("∞", r"\infty") + "$"

    lines = [
        rf"\begin{{tabular}}{{c|{'c' * count}}}",
        r"\hline",
        rf" & \multicolumn{{{count}}}{{c}}{{$\delta$}} \\",
        " & ".join([r"$p_{cr}^{(l)}$", *(c.removeprefix("δ = ") for c in grid.columns[1:])])
        + r" \\",
        r"\hline",
        *(" & ".join(map(cell, row)) + r" \\" for row in grid.itertuples(index=False)),
        r"\hline",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"
