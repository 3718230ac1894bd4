"""One look for all figures, and files that are the same on every build."""

import io
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec

import matplotlib as mpl
import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from refurbq.experiments.exhibits.house.lettering import (
    SERIF,
    choose_fonts,
    legible,
    quiet_font_search,
)
from refurbq.experiments.exhibits.look import Look
from refurbq.files import whole

P = ParamSpec("P")

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, BLACK, YELLOW = COLOURS = (
    "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#000000", "#F0E442",
)  # fmt: skip
GREY = "#666666"
# For the limits η, light to dark, so that regions stay apart in grey.
LIMIT_SHADES = ("#F5F5F5", "#F0D878", "#7FB77E", "#3C7FA6", "#33306B")
DASHES: tuple[Any, ...] = (
    "-",
    (0, (5, 1.5)),
    (0, (4, 1.2, 1, 1.2)),
    (0, (1, 1.2)),
    (0, (7, 1.2, 1, 1.2, 1, 1.2)),
)
GRAYS = (BLACK, "#777777")
CLEAR_COLOURS = COLOURS[:7]  # the last, yellow, is faint on white
# All in inches.
WIDTH = 7.5
SINGLE_WIDTH = 5.8  # of one panel without a legend
_PRINT_DPI = 300  # for the parts of a PDF that are pictures, such as a map

DELTA_LABEL = r"Willingness to pay, $\delta$"
PRICE_LABEL = r"Refurbished price, $P_\mathrm{ref}$"
SUPPLY_LABEL = r"Supply of refurbished products, $\lambda_4$"
PROFIT_LABEL = "Profit per unit time"

_STYLE: list[Any] = [
    "default",
    {
        "font.size": 8.5,
        "axes.titlesize": 9,
        "axes.titlelocation": "left",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-3, 6),
        "axes.formatter.use_mathtext": True,
        "lines.linewidth": 1.2,
        "lines.markersize": 3.5,
        "legend.frameon": False,
        "legend.fontsize": 8,
        "legend.handlelength": 2.6,
        "pdf.fonttype": 42,
    },
]


def styled(draw: Callable[P, Figure]) -> Callable[P, Figure]:
    """Draw in the project's style, whatever the user's matplotlibrc says."""

    @wraps(draw)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> Figure:
        with mpl.style.context(_STYLE):
            return draw(*args, **kwargs)

    return wrapper


def in_look(look: Look) -> AbstractContextManager[None]:
    """The project's style, with what a config's look changes."""
    settings: dict[str, object] = {"axes.prop_cycle": cycler(color=CLEAR_COLOURS)}
    if look.is_gray:
        shades = [*GRAYS, "#BBBBBB", *GRAYS]
        settings["axes.prop_cycle"] = cycler(color=shades, linestyle=DASHES)
        settings["image.cmap"] = "Greys"
    if look.width:  # an exponent would be set smaller than a journal allows
        settings |= {"axes.formatter.use_mathtext": False, "axes.formatter.limits": (-5, 7)}
    if look.font == "serif":
        settings |= {"font.family": SERIF, "mathtext.fontset": "stix"}
        settings |= {"font.size": 9, "legend.fontsize": 9}
    return mpl.style.context([*_STYLE, settings])


def canvas(height: float, width: float = WIDTH) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def single_height(width: float) -> float:
    """That of a figure with one panel."""
    return 3.2 * shrinkage(width)


def shrinkage(width: float) -> float:
    """A narrow figure is less high too, though not in proportion."""
    return min(1, 0.3 + width / WIDTH)


def literal(text: str) -> str:
    """A user's text, kept from being read as mathematics, in letters that can be drawn."""
    return legible(text).replace("$", r"\$")


def rendered(figure: Figure, kind: str = "png", dpi: int = 180, look: Look | None = None) -> bytes:
    """The file's bytes, without the date that would make each build differ."""
    choose_fonts(figure)
    buffer = io.BytesIO()
    metadata = {"CreationDate": None} if kind == "pdf" else {"Software": None}
    # Matplotlib looks up a colour such as "C1" only now.
    with in_look(look) if look else mpl.style.context(_STYLE), quiet_font_search():
        figure.savefig(
            buffer, format=kind, dpi=_PRINT_DPI if kind == "pdf" else dpi, metadata=metadata
        )
    figure.set_layout_engine("none")  # laid out once, which halves the time for a second format
    return buffer.getvalue()


def save(figure: Figure, path: str | Path, look: Look | None = None) -> None:
    with whole(path) as partial:
        partial.write_bytes(rendered(figure, Path(path).suffix[1:], look=look))
