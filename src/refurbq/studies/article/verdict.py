"""Compare a build's tables with the committed ones."""

import io
import math
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from refurbq.experiments.exhibits.house.markup import as_csv

TOLERANCE = 1e-4
"""As a share of a number's size. Profit is flat at its peak, so another processor's rounding moves
a best share or price far more than it moves the profit."""
LEAST_SIZE = 0.1
"""A number's size is at least this share of its column's median, since a small difference of large
numbers carries their rounding. An outlier cannot raise a median."""
_MOST_NAMED = 5


class Difference(NamedTuple):
    size: float
    """As a share of the number's size, or infinite if it is no matter of size."""
    where: str

    @property
    def matches(self) -> bool:
        return self.size <= TOLERANCE


def as_committed(table: pd.DataFrame) -> str:
    """CSV, without a whole scenario in each row or the lists of an experiment's rows."""
    if "feasible" not in table:
        return as_csv(table.drop(columns="scenario", errors="ignore"))
    table = table.loc[:, ~table.columns.str.match(r"level\.|refurbished_share")]
    scalars = table.select_dtypes(["number", "bool", "string"])
    inputs = scalars.loc[:, :"feasible"]
    return as_csv(scalars.drop(columns=inputs.columns[inputs.nunique() <= 1]))


def committed(path: Path) -> str | None:
    """As git has it, if it does, since `make tables` may have rewritten the file."""
    with suppress(OSError, subprocess.CalledProcessError):
        command = ["git", "show", f"HEAD:./{path.as_posix()}"]
        return subprocess.check_output(command, stderr=subprocess.DEVNULL).decode()
    return path.read_text(encoding="utf-8") if path.exists() else None


def largest_difference(ours: str | None, built: str | None) -> Difference:
    """Between two tables as CSV."""
    if ours is None:
        return Difference(math.inf, "we have no such table")
    if built is None:
        return Difference(math.inf, "your config does not make it")
    old, new = (pd.read_csv(io.StringIO(text)) for text in (ours, built))
    if list(old.columns) != list(new.columns) or len(old) != len(new):
        return Difference(math.inf, "its rows or columns differ")
    return max(_difference(old[name], new[name]) for name in old)


def verdict(differences: Mapping[str, Difference]) -> str:
    worst = sorted(differences, key=lambda name: differences[name], reverse=True)
    beyond = [name for name in worst if not differences[name].matches]
    if not beyond:
        return f"Your results match ours: all {len(worst)} committed tables agree.\n"
    lines = [f"Your results differ from ours in {len(beyond)} of {len(worst)} tables, most of all:"]
    lines += [f"  {name}: {differences[name].where}" for name in beyond[:_MOST_NAMED]]
    lines.append("Ours stay as they are. `make tables` would put yours in their place.")
    return "\n".join([*lines, ""])


def _difference(old: pd.Series, new: pd.Series) -> Difference:
    differs = (old != new) & ~(old.isna() & new.isna())
    if not differs.any():
        return Difference(0.0, "")
    distances = pd.Series(math.inf, old.index)
    if old.dtype.kind in "fi" and new.dtype.kind in "fi":
        # A gap or an infinity on one side gives NaN, and is no matter of size.
        distances = ((old - new).abs() / _sizes(old)).fillna(math.inf)
    row = distances[differs].idxmax()
    where = f"{old.name} in row {row + 1} is {new[row]}, and ours is {old[row]}"
    return Difference(float(distances[row]), where)


def _sizes(column: pd.Series) -> pd.Series:
    sizes = column.abs()
    telling = sizes[(sizes > 0) & (sizes < math.inf)]
    median = telling.quantile(0.5, interpolation="lower") if len(telling) else 0
    return sizes.clip(lower=LEAST_SIZE * median)
