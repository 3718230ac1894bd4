"""The errors of both approximations, as tables."""

from collections.abc import Iterable

import pandas as pd

from refurbq.inputs.scenario.schema import QUEUES
from refurbq.studies.accuracy.scores import FIXED_POLICY, METHODS, PAPER_OPTIMA


def by_station(table: pd.DataFrame) -> pd.DataFrame:
    """Mean and worst absolute error in percent, beside the simulation's own noise.

    The "station" `gain` is the error in profit as a share of the gain.
    """
    scored = table[table.group != FIXED_POLICY]
    groups: Iterable[tuple[str, pd.DataFrame]] = [*scored.groupby("group"), ("all", scored)]
    rows = []
    for group, members in groups:
        for station in (*reversed(QUEUES), "profit", "gain"):
            at = members[members.quantity == station.replace("gain", "profit")]
            scale = (at.gain.astype(float) if station == "gain" else at.simulated).abs()
            if station == "gain" and group != PAPER_OPTIMA:  # a random policy may gain nothing
                continue
            row = {"cases": group, "count": len(at), "station": station}
            for method in METHODS:
                error = 100 * (at[method] - at.simulated).abs() / scale
                row |= {f"{method}_mean": error.mean(), f"{method}_worst": error.max()}
            rows.append(row | {"mean_half_width": 100 * (at.half_width / scale).mean()})
    return pd.DataFrame(rows)


def comparisons(contrasts: pd.DataFrame) -> pd.DataFrame:
    """The simulated contrasts are a table as they stand."""
    return contrasts
