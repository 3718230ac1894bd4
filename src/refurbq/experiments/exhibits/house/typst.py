"""Tables for Typst. All text stands in strings, in which Typst reads no markup."""

import re
from collections.abc import Iterable, Sequence

from refurbq.experiments.exhibits.house.markup import Bold
from refurbq.experiments.exhibits.house.mathematics import picture_of, with_mathematics


def typst_table(
    notes: str,
    stubs: Sequence[str],
    spans: Sequence[tuple[str, Sequence[str]]],
    body: Sequence[Sequence[str]],
) -> str:
    """A bare table to `include`, and words for its caption to `import` as `notes`.

    `stubs` head the columns that name the rows. Each of the `spans` is a heading over some others.
    """
    headings = [*stubs, *(heading for _, own in spans for heading in own)]
    sides = ["left"] * len(stubs) + ["right"] * (len(headings) - len(stubs))
    header = _span_lines(len(stubs), spans) if any(over for over, _ in spans) else []
    header.append(_row(map(_content, headings)))
    arguments = [
        f"columns: {len(headings)},",
        f"align: ({_row(f'{side} + bottom' for side in sides)}),",
        "stroke: none,",
        "inset: (x: 0.5em, y: 0.3em),",
        "table.hline(stroke: 0.08em),",
        "table.header(",
        *(f"  {line}" for line in header),
        "),",
        "table.hline(stroke: 0.05em),",
        *(_row(map(_content, row)) for row in body),
        "table.hline(stroke: 0.08em),",
    ]
    lines = [f"#let notes = {_content(notes)}", "#table(", *(f"  {line}" for line in arguments)]
    return "\n".join([*lines, ")", ""])


def _span_lines(stubs: int, spans: Sequence[tuple[str, Sequence[str]]]) -> list[str]:
    cells = ['""'] * stubs
    rules = []
    first = stubs
    for over, own in spans:
        cells.append(f"table.cell(colspan: {len(own)}, align: center, {_content(over)})")
        rules.append(f"table.hline(start: {first}, end: {first + len(own)}, stroke: 0.03em)")
        first += len(own)
    return [_row(cells), _row(rules)]


def _row(cells: Iterable[str]) -> str:
    return ", ".join(cells) + ","


def _content(text: str) -> str:
    r"""
    >>> print(_content(Bold('#5 "a" \\')))
    strong("#5 \"a\" \\")
    """
    content = f'"{with_mathematics(text, _escaped, _formula)}"'
    return f"strong({content})" if isinstance(text, Bold) else content


def _escaped(text: str) -> str:
    return re.sub(r'["\\]', r"\\\g<0>", text).replace("\n", " ")


def _formula(formula: str) -> str:
    """Typst has a language of its own for mathematics, so ours comes as a picture."""
    svg, height, depth = picture_of(formula)
    picture = f'image(bytes("{svg}"), height: {height}em, alt: "{_escaped(formula)}")'
    return f'" + box(baseline: {depth}em, {picture}) + "'
