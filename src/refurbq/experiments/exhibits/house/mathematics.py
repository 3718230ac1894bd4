r"""Mathematics in a label, between \( and \). Matplotlib's mathtext says what counts as such."""

import re
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from refurbq.errors import InputError, shown

_SPAN = re.compile(r"\\\((.+?)\\\)")
TEXT_WITHIN = re.compile(r"\\text\s*\{([^{}]*)\}")
# Mathtext lets these pass, but to TeX they are comments, separators or hidden backslashes.
_NOT_MATHEMATICS = re.compile(r"(?<!\\)[%#&]|\$|\^\^|\\\\|\\text(?![A-Za-z])")
STAND_IN = "\N{OBJECT REPLACEMENT CHARACTER}"


class Picture(NamedTuple):
    """For the formats that cannot set TeX's mathematics. Lengths are in ems."""

    svg: str
    height: float
    depth: float


def refuse_bad_mathematics(label: str, source: str) -> None:
    for formula in _SPAN.findall(label):
        if not _is_mathematics(formula):
            raise InputError(
                f"{source}: is no mathematics that Matplotlib's mathtext can set "
                f"(got {shown(formula)})"
            )


def with_mathematics(
    text: str, of_text: Callable[[str], str], of_formula: Callable[[str], str]
) -> str:
    r"""`of_text` sees one letter in the place of each formula, so it cannot break one up.

    >>> with_mathematics(r"a tax \(t_1\), or \(\input{x}\)", str.upper, "${}$".format)
    'A TAX $t_1$, OR \\(\\INPUT{X}\\)'
    """
    formulas = []

    def masked(span: re.Match[str]) -> str:
        if not _is_mathematics(span[1]):
            return span[0]
        formulas.append(span[1].strip())
        return STAND_IN

    written = of_text(_SPAN.sub(masked, text.replace(STAND_IN, "")))
    waiting = iter(formulas)
    return re.sub(STAND_IN, lambda _: of_formula(next(waiting)), written)


def picture_of(formula: str) -> Picture:
    from matplotlib.font_manager import FontProperties
    from matplotlib.path import Path
    from matplotlib.textpath import TextPath

    em = 100
    font = FontProperties(math_fontfamily="stix")
    path = TextPath((0, 0), f"${formula}$", size=em, prop=font)
    letters = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}
    steps = []
    for points, code in path.iter_segments(simplify=False):
        numbers = " ".join(f"{x:.1f} {-y:.1f}" for x, y in points.reshape(-1, 2))
        steps.append(letters[code] + numbers if code in letters else "Z")
    box = path.get_extents().padded(em / 50)
    view = f"{box.x0:.1f} {-box.y1:.1f} {box.width:.1f} {box.height:.1f}"
    svg = (
        f"<svg xmlns='http://www.w3.org/2000/svg' viewBox='{view}'>"
        f"<path d='{''.join(steps)}'/></svg>"
    )
    return Picture(svg, round(box.height / em, 3), round(-box.y0 / em, 3))


@cache
def _is_mathematics(formula: str) -> bool:
    from matplotlib.mathtext import MathTextParser  # slow to load, and most labels have none

    if not formula.strip() or _NOT_MATHEMATICS.search(TEXT_WITHIN.sub("x", formula)):
        return False
    if any(re.search(r"[\\$]", words) for words in TEXT_WITHIN.findall(formula)):
        return False
    try:
        MathTextParser("path").parse(f"${formula}$")
    except (ValueError, RecursionError):
        return False
    return True
