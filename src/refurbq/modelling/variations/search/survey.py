"""Follow the best profit along a variation's ranges, and climb each hill that may be the highest.

To search for the best policy at every place would take too long. So each place gets the better of
two guesses: the library's own optimum there, and the shares and service level of the best peak.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from refurbq import tolerances
from refurbq.arrays import Array, Index, ratio
from refurbq.errors import InfeasibleError
from refurbq.inputs.scenario.rules import Rule
from refurbq.modelling.climbing.hills import spread_out
from refurbq.modelling.variations.search.climber import Climber, Peak
from refurbq.modelling.variations.search.spaces import Space, Subproblem, library_optima
from refurbq.modelling.variations.settings import Side, Values

_PLACES_ON_A_LINE = 21
# A range may be far wider than its optimum, so a line also has these shares of it beside zero.
_BESIDE_ZERO = np.logspace(-12, -2, 6)
_SPREAD_PLACES_PER_RANGE = 24
_MOST_CLIMBS = 4
# A line is followed again once the best peak has left it by this share of another range.
_ANOTHER_LINE = 0.02


class _Guess(NamedTuple):
    profit: float
    space: Space
    point: Array


def nearest_zero(side: Side) -> float:
    return float(np.clip(0, *side))


class Survey:
    """Of refurbishing nothing, or else of all the steps of one rule."""

    def __init__(self, climber: Climber, spaces: Sequence[Space]) -> None:
        self.climber = climber
        self.spaces = spaces
        self.settings = spaces[0].settings
        self.steps = {each.step: each for each in spaces if isinstance(each, Subproblem)}
        self.peaks = climber.peaks_in(spaces)

    def all_peaks(self) -> list[Peak]:
        box = self.settings.box
        if len(box) > 1:
            self._climb_among(*self._spread())
        followed: list[tuple[int, Array]] = []
        # A further round needs a higher peak, of which there are only so many.
        while box and (self._follow_a_new_line(followed) or self._try_the_other_steps()):
            pass
        return self.peaks

    @property
    def _best(self) -> Peak | None:
        return self.climber.best(self.peaks)

    def _positions(self, places: Sequence[Values]) -> Array:
        low, high = np.transpose(self.settings.box)
        return ratio(np.array(places) - low, high - low)

    def _spread(self) -> tuple[list[Values], Index]:
        """Places all over the box, each with its nearest neighbours."""
        low, high = np.transpose(self.settings.box)
        positions = spread_out(_SPREAD_PLACES_PER_RANGE * len(low), len(low))
        distances = np.linalg.norm(positions[:, None] - positions, axis=-1)
        neighbours = distances.argsort(axis=1)[:, 1 : 1 + 2 * len(low)]
        return list(map(tuple, (low + positions * (high - low)).tolist())), neighbours

    def _follow_a_new_line(self, followed: list[tuple[int, Array]]) -> bool:
        """Along one range and through the best peak. False if all such lines are done."""
        best = self._best
        through = best.values if best else self.settings.landmarks[0]
        for axis, side in enumerate(self.settings.box):
            others = np.delete(self._positions([through])[0], axis)
            parallel = [earlier for along, earlier in followed if along == axis]
            if all((np.abs(others - earlier) > _ANOTHER_LINE).any() for earlier in parallel):
                followed.append((axis, others))
                places = [(*through[:axis], each, *through[axis + 1 :]) for each in _along(side)]
                beside = np.arange(len(places))[:, None] + [-1, 1]
                self._climb_among(places, beside.clip(0, len(places) - 1))
                return True
        return False

    def _try_the_other_steps(self) -> bool:
        """Whether any step of the rule does better at the very values of the best peak."""
        best = self._best
        if best is None or not self.steps:
            return False
        (optima,) = library_optima(self.settings, self._rule, [best.values])
        held = []
        for step, space in self.steps.items():
            starts = [best.point] if space is best.space else []
            starts += [each.point for each in optima if each.step == step]
            held.append(self.climber.best_at(space, best.values, starts))
        rival = self.climber.best(filter(None, held))
        margin = tolerances.SAME_PEAK * self.climber.tie
        if rival is None or rival.state.profit <= best.state.profit + margin:
            return False
        climbed = self.climber.peak_above(rival.space, rival.point)
        self.peaks += filter(None, [self.climber.best(filter(None, [climbed, rival]))])
        return True

    @property
    def _rule(self) -> Rule:
        return next(iter(self.steps.values())).rule

    def _climb_among(self, places: list[Values], neighbours: Index) -> None:
        """From the places that are no lower than their neighbours, the highest first."""
        guesses, doubt = self._guesses(places)
        profits = np.array([guess.profit if guess else -math.inf for guess in guesses])
        positions = self._positions(places)
        is_top = profits >= profits[neighbours].max(axis=1)
        climbs = 0
        for at in np.argsort(-profits, kind="stable"):
            guess = guesses[at]
            if guess is None or climbs == _MOST_CLIMBS:
                return
            if not is_top[at]:
                continue
            # Between places, a hill may rise by about as much as it falls to the lowest neighbour.
            fall = guess.profit - profits[neighbours[at]].min()
            reach = np.linalg.norm(positions[neighbours[at]] - positions[at], axis=1).max()
            if self._may_be_new(guess, positions[at], reach, guess.profit + fall + doubt):
                self.peaks += filter(None, [self.climber.peak_above(guess.space, guess.point)])
                climbs += 1

    def _may_be_new(self, guess: _Guess, position: Array, reach: float, at_most: float) -> bool:
        best = self._best
        if best is None:
            return True
        if at_most <= best.state.profit + self.climber.tie:
            return False
        distances = np.linalg.norm(
            self._positions([p.values for p in self.peaks]) - position, axis=1
        )
        near = [peak for peak, away in zip(self.peaks, distances, strict=True) if away <= reach]
        alike = [peak for peak in near if peak.space is guess.space]
        return all(peak.state.profit + self.climber.tie < guess.profit for peak in alike)

    def _guesses(self, places: list[Values]) -> tuple[list[_Guess | None], float]:
        """The better guess at each place, and how far short of the best policy it may fall."""
        best = self._best
        if not self.steps:
            return [self._tried(self.spaces[0], np.array(each)) for each in places], 0.0

        valid = list(filter(self.settings.is_valid, [*places, *([best.values] if best else [])]))
        own = dict(zip(valid, self._library_points(valid), strict=True))
        doubt = math.inf
        if best and (start := own.get(best.values)) and (at_peak := self._tried(*start)):
            doubt = best.state.profit - at_peak.profit
        # If the library's policy is the best one at the peak, its guess will do.
        rival = best if doubt > tolerances.SAME_PEAK * self.climber.tie else None
        prices = self.climber.shadow_prices(rival) if rival else None

        def at(values: Values) -> Iterator[_Guess | None]:
            if start := own.get(values):
                yield self._tried(*start)
            if rival:
                yield self._tried(rival.space, rival.space.moved(rival.point, values), prices)

        return [max(filter(None, at(each)), key=_profit, default=None) for each in places], doubt

    def _library_points(self, places: list[Values]) -> Iterator[tuple[Space, Array] | None]:
        for optima in library_optima(self.settings, self._rule, places) if places else ():
            known = [each for each in optima if each.step in self.steps]
            best = max(known, key=lambda each: each.profit, default=None)
            yield (self.steps[best.step], best.point) if best else None

    def _tried(self, space: Space, point: Array, prices: Array | None = None) -> _Guess | None:
        """A policy may miss a constraint that has a shadow price, and then pays that price."""
        try:
            policy = space.policy_at(point)
            trial = self.climber.trial_of(policy)
        except InfeasibleError:
            return None
        slacks = np.array(trial.slacks)
        prices = np.zeros_like(slacks) if prices is None else prices
        # The scenario's constraints come first. The variation's limits have no known unit.
        allowance = tolerances.FEASIBILITY * (np.arange(len(slacks)) < len(policy.slacks))
        if ((slacks < -allowance) & (prices == 0)).any():
            return None
        return _Guess(trial.value + float(prices @ slacks), space, point)


def _profit(guess: _Guess) -> float:
    return guess.profit


def _along(side: Side) -> list[float]:
    low, high = side
    offsets = (high - low) * _BESIDE_ZERO
    beside_zero = nearest_zero(side) + np.array([*-offsets, 0, *offsets])
    places = np.concatenate([np.linspace(low, high, _PLACES_ON_A_LINE), beside_zero])
    return np.unique(places.clip(low, high)).tolist()
