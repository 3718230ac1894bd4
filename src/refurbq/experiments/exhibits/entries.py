"""The values in a table's cells, as text."""

import math

import numpy as np
import pandas as pd

from refurbq.experiments.exhibits.levels import in_words
from refurbq.inputs.parsing.fields import plain

NO_VALUE = "–"
# Numbers outside this range are written with a power of ten.
_PLAIN_RANGE = (1e-6, 1e12)
_INTERVAL_DIGITS = 2


def entry_texts(
    values: pd.Series, half_widths: pd.Series | None, digits: int, alike: pd.Series | None
) -> list[str]:
    """With `alike`, every number has the decimals that give the largest of those its `digits`.

    A number with an interval has no more decimals than that interval supports.
    """
    decimals = None
    if alike is not None and alike.dtype.kind == "f":
        decimals = _decimals(float(alike[np.isfinite(alike)].abs().max()), digits)
    if half_widths is None:
        return [_rounded(plain(value), digits, decimals) for value in values]

    texts = []
    for value, half_width in zip(values, half_widths, strict=True):
        own = _decimals(half_widths.max() if alike is not None else half_width, _INTERVAL_DIGITS)
        own = decimals if own is None else own
        text = _rounded(plain(value), digits, own)
        has_interval = not (pd.isna(value) or pd.isna(half_width))
        texts.append(
            f"{text} ± {_rounded(half_width, _INTERVAL_DIGITS, own)}" if has_interval else text
        )
    return texts


def _decimals(size: float, digits: int) -> int | None:
    if not _PLAIN_RANGE[0] <= size < _PLAIN_RANGE[1]:
        return None
    return max(0, digits - 1 - math.floor(math.log10(size)))


def _rounded(value: object, digits: int, decimals: int | None = None) -> str:
    """
    >>> [_rounded(each, 3) for each in (0.06, 12345.6, -0.000012345, 0.0, 7, [[1.0, 0.25]], None)]
    ['0.0600', '12,346', '−0.0000123', '0', '7', '[[1, 0.25]]', '–']
    """
    if value is None or value is pd.NA or value != value:
        return NO_VALUE
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return _listed(value, digits)
    if isinstance(value, int):
        return f"{value:,}".replace("-", "−")
    if not isinstance(value, float):
        return str(value)
    if value == math.inf or (value == 0 and decimals is None):
        return in_words(abs(value))
    decimals = _decimals(abs(value), digits) if decimals is None else decimals
    if decimals is not None and value != 0 and round(value, decimals) == 0:
        decimals = _decimals(abs(value), digits=1)  # only zero may print as zero
        digits = 1
    text = f"{value:.{digits - 1}e}" if decimals is None else f"{value:z,.{decimals}f}"
    return text.replace("-", "−")


def _listed(value: object, digits: int) -> str:
    """Within a list, numbers are short and have no commas of their own."""
    if isinstance(value, list):
        return f"[{', '.join(_listed(each, digits) for each in value)}]"
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    return str(value) if type(value) is int else _rounded(value, digits)
