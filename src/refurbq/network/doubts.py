"""Where a simulation's intervals do not hold, and what horizon would mend that."""

import math
from dataclasses import replace
from typing import NamedTuple

from refurbq.arrays import Mask
from refurbq.network.checks import named
from refurbq.network.description import Network, Place
from refurbq.network.lengths import ample_horizon, paces, round_above
from refurbq.network.results import Measures, Solution

# Over all runs, an interval needs so many visits, and that of a wait so many batches with a wait.
_LEAST_VISITS = 100
_LEAST_WAITS = 40
_NO_INTERVAL = Measures(math.nan, math.nan, math.nan, math.nan)


class Run(NamedTuple):
    horizon: float
    warmup: float
    replications: int


class _Doubt(NamedTuple):
    horizon: float
    """One that would do."""
    about: str


class Doubts:
    """It collects them as it is shown the intervals, and then words each kind once."""

    def __init__(self, network: Network, solution: Solution, run: Run) -> None:
        self._network = network
        self._solution = solution
        self._run = run
        self._rare: list[_Doubt] = []
        self._seldom_waiting: list[_Doubt] = []

    def honest(self, of: Place | str, widths: Measures, has_waited: Mask) -> Measures:
        """The half-widths of a visit or a station, with NaN for those that rest on a handful."""
        run = self._run
        length = run.horizon - run.warmup
        if isinstance(of, tuple):
            rate = self._solution.visits[of].rate
            name = named(of)
        else:
            rate = self._solution.stations[of].rate
            name = f"station {of!r}"
        visits = rate * length * run.replications
        if 0 < visits < _LEAST_VISITS:
            self._rare.append(_Doubt(self._horizon_for(_LEAST_VISITS / visits), name))
            return _NO_INTERVAL
        waits = int(has_waited.sum())
        if 0 < waits < _LEAST_WAITS:
            # The count is itself uncertain, so this aims at twice what is needed.
            self._seldom_waiting.append(_Doubt(self._horizon_for(2 * _LEAST_WAITS / waits), name))
            return replace(widths, wait=math.nan)
        return widths

    def warnings(self) -> list[str]:
        slow = [
            _Doubt(ample_horizon(pace, self._run.replications), f"station {name!r}")
            for name, pace in paces(self._network, self._solution).items()
            if not pace.is_ample(*self._run)
        ]
        kinds = {
            "the runs are too short for {}, so the intervals may miss": slow,
            "there are too few visits of {} to give an interval": self._rare,
            "there are too few waits of {} to give that wait an interval": self._seldom_waiting,
        }
        needed = max((each.horizon for doubts in kinds.values() for each in doubts), default=0)
        cure = f"a horizon of {needed:,.10g} would do, with the default warm-up"
        worded = [f"{words.format(_named(own))}; {cure}" for words, own in kinds.items() if own]
        return worded + self._of_constant_streams()

    def _horizon_for(self, times_as_long: float) -> float:
        length = times_as_long * (self._run.horizon - self._run.warmup)
        return round_above(length / 0.9)  # the default warm-up is a tenth

    def _of_constant_streams(self) -> list[str]:
        visits = self._network.visits.items()
        constant = [place for place, each in visits if each.arrival_rate and not each.arrival_scv]
        if len(constant) < 2:
            return []
        return [
            f"{named(constant[0])} and {named(constant[1])} both arrive at constant gaps from time "
            "0, so the waits depend on that timing, and the intervals do not cover it; units that "
            "arrive at the same instant take a free server in no set order, whatever their priority"
        ]


def _named(doubts: list[_Doubt]) -> str:
    worst = max(doubts, key=lambda doubt: doubt.horizon)
    return worst.about + (f" and {len(doubts) - 1} more" if len(doubts) > 1 else "")
