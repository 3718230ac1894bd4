"""The rule `stock`: the best cap for each grade, and the best price.

`_CapSearch.search` is the whole search for one scenario. It judges each set of caps at that set's
own best price (`pricing.py`). Wherever a step says `yield from`, it waits for the model, which
serves all scenarios at once (`lockstep.py`).
"""

import logging
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from refurbq import tolerances
from refurbq.arrays import Array, blocks
from refurbq.model.batch import Batch
from refurbq.model.demand import price_at
from refurbq.search.caps import moves as cap_moves
from refurbq.search.caps import probes as cap_probes
from refurbq.search.caps import starts as cap_starts
from refurbq.search.caps.pricing import PriceLimits, Probing, Trial, at_best_price
from refurbq.search.caps.probes import Caps
from refurbq.search.numerics.lockstep import run, together
from refurbq.search.policies import Policies, refurbish_nothing
from refurbq.search.pricing import priced_demands

_log = logging.getLogger(__name__)
_MOST_ROUNDS = 400
# After so many moves in a row, each further one doubles the stride.
_LONG_WALK = 3
# While nothing is feasible, a move must leave no more than this share of the violation.
_ENOUGH_RELIEF = 0.98
# The scenarios that are searched side by side. Each may try hundreds of sets at once.
_BLOCK_SCENARIOS = 64


def best_caps(batch: Batch) -> Policies:
    """In each scenario, the most profitable feasible policy found that has a cap above zero.

    The search first climbs to a local optimum. If those caps are small (at most 7 for three
    grades, and fewer for more), or nothing feasible was found, it then tries every set of small
    caps. Large caps remain a local optimum. The caller compares the result with refurbishing
    nothing.
    """
    best = Policies.unknown(batch)
    best.caps = np.zeros((batch.classes.shape[1], batch.count))
    searches = _searches(batch)
    hopeful = np.flatnonzero(cap_starts.may_be_feasible(batch))
    for block in blocks(hopeful, _BLOCK_SCENARIOS):
        side_by_side = together([searches[scenario].search() for scenario in block])
        found = run(side_by_side, partial(cap_probes.read, batch))
        for scenario, trial in zip(block, found, strict=True):
            if trial.is_feasible:
                best.caps[:, scenario] = trial.caps
                best.shares[..., scenario] = trial.shares
                best.demand[scenario] = math.exp(trial.log_demand)
                best.profit[scenario] = trial.profit
    return best


def best_price(batch: Batch, caps: Array, demand: Array) -> Array:
    """The best price for given caps, searched for from the one that draws `demand`."""
    limits = cap_starts.price_limits(batch, priced_demands(batch))
    starts = map(cap_starts.first_trial, caps.T.tolist(), np.log(demand).tolist())
    side_by_side = together(list(map(at_best_price, limits, starts)))
    found = run(side_by_side, partial(cap_probes.read, batch))
    return price_at(batch.line, np.exp([trial.log_demand for trial in found]))


@dataclass
class _CapSearch:
    """The search in one scenario."""

    limits: PriceLimits
    starts: cap_starts.Starts
    tolerance: float
    """In profit."""
    idle_profit: float
    """That of refurbishing nothing."""
    tried: set[Caps] = field(default_factory=set)
    rounds: int = 0

    def search(self) -> Probing[Trial]:
        best = yield from self._best_start()
        best = yield from self._climb(best, stride=math.ceil(max(best.caps) / 4))

        # Small caps are coarse, so their profit can have many peaks.
        are_small = max(best.caps) <= cap_moves.largest_small_cap(len(best.caps))
        if are_small or not best.is_feasible:
            enumerated = yield from self._try_all_small_caps(best)
            if enumerated is not best:
                best = yield from self._climb(enumerated, stride=1)

        if self.rounds >= _MOST_ROUNDS:
            _log.warning(
                "the search for caps did not converge in %d rounds, so better caps than %s may "
                "exist",
                _MOST_ROUNDS,
                list(best.caps),
            )
        return best

    def _best_start(self) -> Probing[Trial]:
        starts = self.starts.trials
        self.tried.update(start.caps for start in starts)
        best, *others = yield from together([at_best_price(self.limits, each) for each in starts])
        for other in others:
            if other.beats(best):
                best = other
        return best

    def _climb(self, best: Trial, stride: int) -> Probing[Trial]:
        """Walk to the nearest peak, and look beyond it, until neither finds anything better."""
        while True:
            peak = yield from self._walk(best, stride)
            best = yield from self._try_other_grades(peak)
            if best is peak:
                return best
            stride = 1

    def _walk(self, best: Trial, stride: int) -> Probing[Trial]:
        """Move to a better neighbour while there is one, in strides that shrink to one unit."""
        moves_in_a_row = 0
        while True:
            winner = yield from self._best_of(cap_moves.neighbours(best.caps, stride), best)
            if winner is not best:
                best = winner
                moves_in_a_row += 1
                if moves_in_a_row > _LONG_WALK:
                    stride *= 2
            elif stride > 1:
                moves_in_a_row = 0
                stride = math.ceil(stride / 3)
            else:
                return best

    def _try_other_grades(self, best: Trial) -> Probing[Trial]:
        pairs = cap_moves.pairs_changed(best.caps)
        leaps = cap_moves.grades_opened_or_closed(best.caps)
        return self._best_of([*pairs, *leaps], best)

    def _try_all_small_caps(self, best: Trial) -> Probing[Trial]:
        """Caps that cannot beat refurbishing nothing are of no use, which prunes more of them."""
        every_set = cap_moves.all_small_caps(len(best.caps))
        return self._best_of(every_set, best, floor=self.idle_profit)

    def _best_of(
        self, candidates: Iterable[Caps], best: Trial, floor: float = -math.inf
    ) -> Probing[Trial]:
        """One round: `best`, or the candidate that improves on it most at its own best price."""
        if self.rounds >= _MOST_ROUNDS:
            return best
        self.rounds += 1

        to_beat = floor
        if best.is_feasible:  # smaller caps may win with slightly less
            to_beat = max(floor, best.profit - self.tolerance)
        starts = [best._replace(caps=caps) for caps in self._untried(candidates)]
        trials = yield from together([at_best_price(self.limits, each, to_beat) for each in starts])

        for trial in trials:
            if self._improves(trial, best):
                best = trial
        return best

    def _untried(self, candidates: Iterable[Caps]) -> list[Caps]:
        """The candidates within the ceilings. One that has lost once would lose again."""
        untried = []
        for candidate in candidates:
            caps = tuple(map(_within, candidate, self.starts.ceilings))
            if any(caps) and caps not in self.tried:
                self.tried.add(caps)
                untried.append(caps)
        return untried

    def _improves(self, trial: Trial, best: Trial) -> bool:
        if not best.is_feasible:
            return trial.violation < _ENOUGH_RELIEF * best.violation
        if not trial.is_feasible:
            return False
        gain = trial.profit - best.profit
        shrinkage = 1 - sum(trial.caps) / sum(best.caps)
        if shrinkage > 0:  # of caps that earn the same, the smaller win
            return gain > -shrinkage * self.tolerance
        return gain > self.tolerance / 2


def _within(cap: int, ceiling: int) -> int:
    return min(max(cap, 0), ceiling)


def _searches(batch: Batch) -> list[_CapSearch]:
    limits = cap_starts.price_limits(batch, cap_starts.serviceable_demands(batch))
    tolerance = tolerances.POLICY_SEARCH * batch.for_each(batch.tolerance)
    idle_profit = refurbish_nothing(batch).profit
    starts = cap_starts.starts(batch)
    return list(map(_CapSearch, limits, starts, tolerance.tolist(), idle_profit.tolist()))
