"""A user's text in a figure: legible in some installed font, or left out."""

import itertools
import logging
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.text import Text

from refurbq.experiments.exhibits.house.mathematics import STAND_IN

_HOUSE_FONT = "DejaVu Sans"
SERIF = "STIXGeneral"
"""Like the house font, it comes with Matplotlib."""
_LEFT_OUT = "[…]"
_log = logging.getLogger(__name__)


class _Coverage(NamedTuple):
    families: list[str]
    """The installed fonts that a text needs, the house font first."""
    missing: set[str]
    """Its letters that none of them has."""


@contextmanager
def quiet_font_search() -> Iterator[None]:
    """Matplotlib warns of each font that lacks a regular weight, although any weight is legible."""
    log = logging.getLogger("matplotlib.font_manager")
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        yield
    finally:
        log.setLevel(level)


@quiet_font_search()
def _coverage(text: str, first: str = _HOUSE_FONT) -> _Coverage:
    missing = set(text) - {"\n", STAND_IN}
    families = []
    for name in [first, _HOUSE_FONT, *sorted(fontManager.get_font_names())]:
        if not missing:
            break
        if name.startswith("Last Resort"):  # it draws a box for every letter
            continue
        with suppress(OSError, RuntimeError):  # removed since it was listed, or not scalable
            known = get_font(findfont(FontProperties(family=[name]))).get_charmap()
            if found := {letter for letter in missing if ord(letter) in known}:
                families.append(name)
                missing -= found
    return _Coverage(families or [first], missing)


def is_legible(text: str) -> bool:
    return not _coverage(text).missing


def legible(text: str) -> str:
    """`text` with a mark for each run of letters that no installed font has, and a warning."""
    missing = _coverage(text).missing
    if not missing:
        return text
    letters = " ".join(sorted(missing))
    _log.warning("no installed font has %s, so a figure shows %s there", letters, _LEFT_OUT)
    runs = itertools.groupby(text, key=lambda letter: letter in missing)
    return "".join(_LEFT_OUT if is_missing else "".join(run) for is_missing, run in runs)


def choose_fonts(figure: Figure) -> None:
    """Fall back on installed fonts for the letters that the house font lacks."""
    texts = figure.findobj(Text)
    is_serif = any(text.get_fontfamily()[0] == SERIF for text in texts)
    letters = "".join(text.get_text() for text in texts)
    coverage = _coverage(letters, SERIF if is_serif else _HOUSE_FONT)
    for text in texts:
        text.set_fontfamily(coverage.families)
        if coverage.missing:
            text.set_text(legible(text.get_text()))


def fitted(text: str, width: int, most_lines: int = 3) -> str:
    """What is legible of `text`, in lines about `width` Latin letters wide.

    It is cut short if it needs more than `most_lines`.

    >>> fitted("one two three four", 9, most_lines=2)
    'one two\\nthree…'
    """
    rest = legible(" ".join(text.split()))
    lines: list[str] = []
    while rest and len(lines) < most_lines:
        ends = itertools.accumulate(map(_breadth, rest))
        room = sum(end <= width for end in ends)
        space = rest.rfind(" ", room // 2, room + 1)
        last_space = rest.rfind(" ", 0, room + 1)
        if space < 0 and len(rest[last_space + 1 :].partition(" ")[0]) <= room:
            space = last_space  # the next word fits on a line of its own, so it stays whole
        cut = space if room < len(rest) and space > 0 else room
        lines.append(rest[:cut])
        rest = rest[cut:].lstrip()
    return "\n".join(lines) + ("…" if rest else "")


def _breadth(letter: str) -> float:
    """Against a typical small Latin letter."""
    if unicodedata.east_asian_width(letter) in ("W", "F") or letter in f"MWmw{STAND_IN}":
        return 2
    return 1.4 if letter.isupper() else 1
