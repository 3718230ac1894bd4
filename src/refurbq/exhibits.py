"""Figures, tables and numbers from a script of your own, in the look of the config's exhibits.

In a rule, give the Snakefile's `LOOK` as a param, and pass it on as `look`. Every file is written
whole or not at all, and has the same bytes at each build.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from refurbq.errors import InputError, shown
from refurbq.experiments.exhibits import frames
from refurbq.experiments.exhibits.house import quoting, style
from refurbq.experiments.exhibits.house.formats import in_every_format
from refurbq.experiments.exhibits.look import Look
from refurbq.experiments.exhibits.specs import USUAL_DIGITS, Digits
from refurbq.files import write_text
from refurbq.inputs.parsing.fields import Section
from refurbq.inputs.parsing.validation import validated

__all__ = ["figure", "write_numbers", "write_table"]


class _Options(Section):
    look: Look
    digits: Digits


@contextmanager
def figure(*paths: str | Path, look: Mapping[str, object] | None = None) -> Iterator[Figure]:
    """An empty Matplotlib figure, which is saved at the end of the `with` block.

    Parameters
    ----------
    paths : str or Path
        Its files, each ending in `.png` or `.pdf`. None is written if the block raises an error.
    look : dict
        The keys of a config's `look`. They give the figure its width, its font and its colours.
        For another height, call its `set_figheight`.
    """
    chosen = _options("exhibits.figure", look).look
    if not paths or any(Path(path).suffix not in (".png", ".pdf") for path in paths):
        given = shown(list(map(str, paths)))
        raise InputError(f"exhibits.figure: needs files that end in .png or .pdf (got {given})")
    with style.in_look(chosen):
        width = chosen.width or style.SINGLE_WIDTH
        page = style.canvas(style.single_height(width), width)
        yield page
    for path in paths:
        style.save(page, path, chosen)


def write_table(
    frame: pd.DataFrame,
    stem: str | Path,
    look: Mapping[str, object] | None = None,
    digits: int = USUAL_DIGITS,
) -> None:
    """Write a table as `.csv`, `.md`, `.html`, `.tex` and `.typ`.

    Parameters
    ----------
    frame : pandas.DataFrame
        Its columns' names are the headings, and two levels of them give headings over groups. Its
        index names the rows, unless it only numbers them.
    stem : str or Path
        The files' path, without their ending.
    look : dict
        The keys of a config's `look`.
    digits : int
        The significant digits. The CSV file is not rounded to them.
    """
    options = _options("exhibits.write_table", look, digits)
    layout, exact = frames.laid_out(frame, options.look, options.digits, "exhibits.write_table")
    for ending, text in in_every_format(layout, exact, options.look)._asdict().items():
        write_text(f"{stem}.{ending}", text)


def write_numbers(
    numbers: Mapping[str, object], stem: str | Path, digits: int = USUAL_DIGITS
) -> None:
    r"""Write numbers for a text as `.tex`, where `\result{NAME}` places one, and as `.json`.

    Parameters
    ----------
    numbers : dict
        Numbers or texts, by name. To round one in a way of your own, give it as a text.
    stem : str or Path
        The files' path, without their ending.
    digits : int
        The significant digits of each number that is no integer.
    """
    source = "exhibits.write_numbers"
    quoted = frames.quoted(numbers, _options(source, None, digits).digits, source)
    write_text(f"{stem}.tex", quoting.as_latex(quoted))
    write_text(f"{stem}.json", quoting.as_json(quoted))


def _options(
    source: str, look: Mapping[str, object] | None, digits: int = USUAL_DIGITS
) -> _Options:
    return validated(_Options, {"look": look or {}, "digits": digits}, source)
