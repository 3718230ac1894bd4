"""Add the formula's simulated errors to the profit and the limits, and search again."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from refurbq import tolerances
from refurbq.arrays import Array
from refurbq.errors import InfeasibleError
from refurbq.modelling.checking.planes import Errors, Planes, position_of
from refurbq.modelling.checking.simulator import Simulator
from refurbq.modelling.climbing.cube import Trial
from refurbq.modelling.climbing.hills import Hills
from refurbq.modelling.variations.search.climber import Climber, Peak
from refurbq.modelling.variations.search.spaces import OpenStore, Space, Subproblem, subproblems
from refurbq.modelling.variations.state import State

_MOST_ROUNDS = 3
# Two rounds agree if their optima differ by no more than an interval, or by this share.
_AGREEMENT = 0.002


class Corrected(NamedTuple):
    """The numbers are the supply, the price, and the value of each range."""

    peak: Peak
    profit: float
    half_widths: Array
    is_held_by_a_queue: bool
    """Whether a limit that is in error binds, before or after."""

    @property
    def numbers(self) -> Array:
        return _numbers_of(self.peak)


class Correction:
    def __init__(self, climber: Climber, simulator: Simulator) -> None:
        self.climber = climber
        self.simulator = simulator
        self.warnings: list[str] = []

    def of(self, peak: Peak, states: list[State]) -> Corrected | None:
        """`states` are the peak's own, simulated. None if no policy is found within the limits.

        A limit can move the optimum far, and then the errors are simulated again around it.
        """
        earlier = None
        for done in range(_MOST_ROUNDS):
            states = self.simulator.states(peak.policy) if done else states
            found = self._round(peak, states, is_first=not done)
            if found and (not found.is_held_by_a_queue or (earlier and _agree(earlier, found))):
                return found._replace(is_held_by_a_queue=found.is_held_by_a_queue or done > 0)
            if (centre := found.peak if found else _with_less_work(peak)) is None:
                return None
            earlier = found
            peak = centre
        if earlier:
            self.warnings.append(
                f"the corrected optimum has not settled in {_MOST_ROUNDS} rounds, since a limit "
                "keeps moving it, so its intervals may miss"
            )
        return earlier

    def _round(self, peak: Peak, states: list[State], is_first: bool) -> Corrected | None:
        errors = Errors(self.simulator, self.climber.limits, peak, states)
        steps = _steps_beside(peak)
        search = _Search(self.climber, steps, errors.planes)
        best = search.anywhere(peak) if errors.is_in_error.any() else search.near(peak)
        if best is None:
            return None
        if not best.converged:
            self.warnings.append("the search for the corrected optimum did not converge")

        squares = np.zeros(len(_numbers_of(best)))
        for ends in errors.doubtful_planes():
            moved = [_Search(self.climber, steps, each).near(best) for each in ends]
            # At a bound the optimum moves to one side only, so the larger move counts.
            moves = [_numbers_of(each) - _numbers_of(best) for each in moved if each]
            squares += np.square(moves).max(axis=0) if moves else np.nan

        def binds(at: Peak, slacks: Sequence[float]) -> bool:
            rooms = self.climber.limits.own_rooms(at.policy, at.space.settings).values()
            own = slacks[len(slacks) - len(rooms) :]
            return any(
                is_in_error and slack <= tolerances.SAME_START * room.size
                for room, slack, is_in_error in zip(rooms, own, errors.is_in_error, strict=True)
            )

        trial = search.trial(best.space, best.point)
        # Later rounds start at a corrected optimum, where the formula's own room means nothing.
        was_held = is_first and binds(peak, self.climber.trial_of(peak.policy).slacks)
        return Corrected(best, trial.value, np.sqrt(squares), was_held or binds(best, trial.slacks))


class _Search:
    """For the best policy, with some planes added to the formula."""

    def __init__(self, climber: Climber, steps: list[Subproblem], planes: Planes) -> None:
        self.climber = climber
        self.steps = steps
        self.planes = planes

    def near(self, start: Peak) -> Peak | None:
        """A climb that fills or empties a class goes on to the next."""
        peak = self._climbed(start.space, [start.point.tolist()], climbs=0)
        for direction, edge in ((1, 1.0), (-1, 0.0)):
            while peak and isinstance(peak.space, Subproblem) and peak.point[0] == edge:
                at = [each.step for each in self.steps].index(peak.space.step) + direction
                if not 0 <= at < len(self.steps):
                    break
                onward = self._climbed(self.steps[at], [[1 - edge, *peak.point[1:]]], climbs=0)
                if onward is None:
                    break
                peak = onward
        return peak

    def anywhere(self, start: Peak) -> Peak | None:
        """A corrected limit may rule out the whole of the start's own step."""
        found = [self.near(start)]
        spaces: Sequence[Space] = self.steps
        for space in spaces or [start.space]:
            found.append(self._climbed(space, [start.point.tolist()], climbs=1))
        return max(filter(None, found), key=self._profit, default=None)

    def _profit(self, peak: Peak) -> float:
        return self.trial(peak.space, peak.point).value

    def trial(self, space: Space, point: Array) -> Trial:
        policy = space.policy_at(point)
        formula = self.climber.trial_of(policy)
        constraints = len(policy.slacks)
        numbers = [formula.value, *formula.slacks[constraints:]]
        profit, *limits = self.planes.corrected(numbers, position_of(space, policy.flowing))
        return Trial(profit, [*formula.slacks[:constraints], *limits])

    def _climbed(self, space: Space, starts: list[list[float]], climbs: int) -> Peak | None:
        try:
            found = Hills(lambda point: self.trial(space, point), space.box, starts).best(climbs)
        except InfeasibleError:
            return None
        return Peak(space, found.point, space.policy_at(found.point).priced(), found.converged)


def _steps_beside(peak: Peak) -> list[Subproblem]:
    space = peak.space
    return list(subproblems(space.settings, space.rule)) if isinstance(space, Subproblem) else []


def _numbers_of(peak: Peak) -> Array:
    return np.array([peak.state.demand.supply, max(peak.state.demand.price, 0), *peak.values])


def _agree(earlier: Corrected, later: Corrected) -> bool:
    allowed = np.maximum(later.half_widths, _AGREEMENT * np.abs(later.numbers))
    return bool((np.abs(later.numbers - earlier.numbers) <= allowed).all())


def _with_less_work(peak: Peak) -> Peak | None:
    """Where to look next, if the planes leave no policy within the limits."""
    space = peak.space
    if not isinstance(space, OpenStore):
        return None
    point = peak.point.copy()
    if isinstance(space, Subproblem) and not space.opens_store:
        space = _steps_beside(peak)[0]
        point[0] = 1
    point[: len(space.share_box)] /= 2
    try:
        return Peak(space, point, space.policy_at(point).priced(), converged=True)
    except InfeasibleError:
        return None
