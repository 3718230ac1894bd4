"""The public search of a box."""

import logging
from collections.abc import Callable, Sequence

from refurbq.arrays import Array
from refurbq.errors import InputError
from refurbq.modelling.climbing.cube import Trial
from refurbq.modelling.climbing.hills import Hills, Maximum

_log = logging.getLogger(__name__)


def maximize(
    objective: Callable[[Array], Trial],
    box: Sequence[tuple[float, float]],
    starts: Sequence[Sequence[float]] = (),
    climbs: int = 3,
) -> Maximum:
    """The best point in a box, for a smooth objective of a few variables.

    It scans the box, and climbs from the best points with SciPy's SLSQP. If the best climb has
    not converged, it says so in the result and in a warning.

    Parameters
    ----------
    objective : function
        From a point to a `Trial`. It may raise `InfeasibleError` where it has no value, as
        `refurbq.network.solve` does at an unstable station.
    box : list of pairs
        The lowest and the highest value of each variable.
    starts : list of points
        More points to climb from, such as the optimum of a simpler model.
    climbs : int
        How many of the best points to climb from. More take longer, and miss fewer peaks.

    Raises
    ------
    InfeasibleError
        If it finds no point that meets the constraints.

    Examples
    --------
    >>> best = maximize(lambda x: Trial(x[0] * x[1], [1 - x[0] - 2 * x[1]]), [(0, 1), (0, 1)])
    >>> best.point.round(4).tolist(), best.converged
    ([0.5, 0.25], True)
    """
    if climbs < 1:
        raise InputError(f"climbs: must be at least 1 (got {climbs})")
    best = Hills(objective, box, starts).best(climbs)
    if not best.converged:
        _log.warning("a search did not converge, so a better point may exist")
    return best
