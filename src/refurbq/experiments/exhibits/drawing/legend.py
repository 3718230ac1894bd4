"""A legend, beside the panels or below them."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from refurbq.experiments.exhibits.drawing.parts import (
    LETTERS_PER_INCH,
    Key,
    letters_in,
    text,
    whole_text,
)

# All in inches.
LINE = 0.18
KEY_WIDTH = 1.7
_SAMPLE_WIDTH = 0.45
_MARGINS = 0.6


def add_legend(page: Figure, keys: list[Key], is_below: bool) -> float:
    """Returns the height that it needs."""
    if not keys:
        return 0.0
    width = page.get_figwidth()
    title = None
    columns = [keys]
    is_flowed = is_below and all(key.sample for key in keys[1:])
    if is_flowed:
        title = None if keys[0].sample else text(keys[0].words, width)
        columns = _flowed([key for key in keys if key.sample], width)
    elif is_below:
        columns = _by_heading(keys)
    longest = max(map(len, columns))
    keys = [key for column in columns for key in column + [Key("")] * (longest - len(column))]

    room = width / (1 if is_flowed else len(columns)) - _SAMPLE_WIDTH if is_below else KEY_WIDTH
    words = [
        whole_text(key.words, room) if key.sample else text(key.words, room, 4) for key in keys
    ]
    legend = page.legend(
        handles=[key.sample or Line2D([], [], linestyle="none") for key in keys],
        labels=["key"] * len(keys),  # Matplotlib 3.9 drops one that starts with an underscore
        title=title,
        loc="outside lower center" if is_below else "outside right center",
        ncols=len(columns),
        handlelength=2.2,
        columnspacing=1,
    )
    for entry, own in zip(legend.get_texts(), words, strict=True):
        entry.set_text(own)
    lines = np.reshape([own.count("\n") + 1 for own in words], (len(columns), -1))
    height = LINE * (int(lines.sum(axis=1).max()) + len((title or "").splitlines()))
    return height if is_below else height + _MARGINS


def _flowed(keys: list[Key], width: float) -> list[list[Key]]:
    """As many columns as fit, each as wide as its own words."""
    for length in range(1, len(keys)):
        columns = [keys[start : start + length] for start in range(0, len(keys), length)]
        if sum(map(_width_of, columns)) <= width:
            return columns
    return [keys]


def _width_of(column: list[Key]) -> float:
    return _SAMPLE_WIDTH + 1.05 * max(letters_in(key.words) for key in column) / LETTERS_PER_INCH


def _by_heading(keys: list[Key]) -> list[list[Key]]:
    """The last heading starts a second column."""
    last = max((at for at, key in enumerate(keys) if key.sample is None), default=0)
    return [keys[:last], keys[last:]] if last else [keys]
