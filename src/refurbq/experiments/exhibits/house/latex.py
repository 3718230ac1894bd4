"""Tables for LaTeX: plain ones that need no package, and ones for booktabs."""

import logging
from collections.abc import Iterable, Sequence
from textwrap import wrap

from refurbq.experiments.exhibits.house.markup import Bold
from refurbq.experiments.exhibits.house.mathematics import with_mathematics
from refurbq.experiments.exhibits.house.tex_letters import (
    beyond_pdflatex,
    latex_formula,
    literal_latex,
)

_log = logging.getLogger(__name__)
_TITLE_LETTERS = 60
_HEADING_LETTERS = 18
_COMMENT_LETTERS = 90


def latex_table(
    title: str, headings: Sequence[str], body: Sequence[Sequence[str]], text_columns: int
) -> str:
    """A tabular whose first `text_columns` are set left, and the others right."""
    sides = "l" * text_columns + "r" * (len(headings) - text_columns)
    # A title in the tabular itself would stretch its last column.
    lines = [r"\begin{tabular}{@{}l@{}}"]
    lines += [rf"{line} \\" for line in _lines(title, _TITLE_LETTERS)]
    lines += [rf"\begin{{tabular}}{{{sides}}}", r"\hline"]
    lines += [_row(map(_heading, headings, sides)), r"\hline"]
    lines += [_row(map(latex_text, row)) for row in body]
    return latex_file([*lines, r"\hline", r"\end{tabular}", r"\end{tabular}"], "table")


def booktabs_table(
    caption: str,
    stubs: Sequence[str],
    spans: Sequence[tuple[str, Sequence[str]]],
    body: Sequence[Sequence[str]],
) -> str:
    """A bare tabular, after a comment with words for its caption.

    `stubs` head the columns that name the rows. Each of the `spans` is a heading over some others.
    """
    headings = [*stubs, *(heading for _, own in spans for heading in own)]
    sides = "l" * len(stubs) + "r" * (len(headings) - len(stubs))
    lines = [f"% {line}" for line in _lines(caption, _COMMENT_LETTERS)]
    lines += [rf"\begin{{tabular}}{{{sides}}}", r"\toprule"]
    if any(over for over, _ in spans):
        lines += _span_lines(len(stubs), spans)
    lines += [_row(map(_heading, headings, sides)), r"\midrule"]

    previous: Sequence[str] = ()
    for row in body:
        # A level that only repeats the one above it is left out, and a new one starts a block.
        repeats = 0
        while previous and repeats < len(stubs) - 1 and row[repeats] == previous[repeats]:
            repeats += 1
        if previous and repeats == 0 and len(stubs) > 1:
            lines.append(r"\addlinespace")
        lines.append(_row([*[""] * repeats, *map(latex_text, row[repeats:])]))
        previous = row
    return latex_file([*lines, r"\bottomrule", r"\end{tabular}"], "table")


def _span_lines(stubs: int, spans: Sequence[tuple[str, Sequence[str]]]) -> list[str]:
    cells = [""] * stubs
    rules = []
    first = stubs + 1
    for over, own in spans:
        letters = max(_HEADING_LETTERS, _HEADING_LETTERS * len(own) // 2)
        cells.append(rf"\multicolumn{{{len(own)}}}{{c}}{{{_heading(over, 'c', letters)}}}")
        rules.append(rf"\cmidrule(lr){{{first}-{first + len(own) - 1}}}")
        first += len(own)
    return [_row(cells), " ".join(rules)]


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def latex_text(text: str) -> str:
    latex = with_mathematics(text, literal_latex, latex_formula)
    return rf"\textbf{{{latex}}}" if isinstance(text, Bold) else latex


def _lines(text: str, letters: int) -> list[str]:
    def wrapped(words: str) -> str:
        return "\n".join(map(literal_latex, wrap(words, letters)))

    return with_mathematics(text, wrapped, latex_formula).splitlines()


def _heading(text: str, side: str, letters: int = _HEADING_LETTERS) -> str:
    lines = _lines(text, letters)
    if len(lines) < 2:
        return "".join(lines)
    stacked = r" \\ ".join(lines)
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{stacked}\end{{tabular}}"


def latex_file(lines: list[str], kind: str) -> str:
    typeset = "".join(line for line in lines if not line.startswith("%"))
    if letters := beyond_pdflatex(typeset):
        need = f"needs XeLaTeX or LuaLaTeX, with a font that has {' '.join(letters)}"
        _log.warning("a LaTeX %s %s", kind, need)
        lines = [f"% This {kind} {need}", *lines]
    return "\n".join([*lines, ""])
