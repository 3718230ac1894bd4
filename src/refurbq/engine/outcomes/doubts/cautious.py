"""The cautious case: a policy exactly as it is quoted, if the guesses behind its gain are wrong.

The alternatives interact. One may cost nothing until another is taken, or may undo another. So we
try every combination, and the cautious case is the one with the least gain.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

from refurbq.arrays import Array
from refurbq.engine.formulas.batch import stack
from refurbq.engine.formulas.constraints import is_feasible, is_stable
from refurbq.engine.formulas.demand import price_at, refurbished_demand
from refurbq.engine.formulas.steady_state import SteadyState
from refurbq.engine.outcomes.doubts.guesses import Guess, Quote, guesses_behind, mean_share_of_price
from refurbq.engine.outcomes.doubts.record import Doubt, literal
from refurbq.engine.outcomes.selection import selection_of, units_by_grade, units_in
from refurbq.engine.outcomes.status_quo import todays_outcome
from refurbq.inputs.scenario.amounts import money, rate
from refurbq.inputs.scenario.arrangements import has_grade_prices
from refurbq.inputs.scenario.schema import profit_tolerance
from refurbq.inputs.scenario.varying import vary

# These four are shares of the quoted gain. It becomes a range if the cautious one is so much lower.
_MUCH_LOWER = 0.25
# Another price is named if it adds this much in the cautious case.
_CLEARLY_BETTER = 0.1
# A guess is named if it can cost this much.
_WORTH_NAMING = 0.02
# Rounding the other price may cost this much.
_COST_OF_ROUNDING = 0.03
# Other prices are tried that draw these multiples of the buyers whom the policy counts on.
_OTHER_DEMANDS = np.geomspace(0.1, 3, 200)
# Where a price draws nobody, so few buyers remain that the shop is open and its shelf is full.
_LAST_BUYERS = 1e-6
# So many ever narrower scans find the price that buyers feel to about nine digits.
_SCANS = 6
_SCAN_POINTS = 33


class Cautious(NamedTuple):
    gain: float | None
    """−∞ if a queue grows without end. None if there is no gain to quote."""
    doubt: Doubt | None = None
    """Only if that gain is much lower than the quoted one."""


class _Offer(NamedTuple):
    price: float
    """That of the grade of which the policy sells most."""
    gain: float


class _Case:
    """The policy's caps or shares, staff and list of prices, under some of the alternatives.

    Buyers *feel* the price at which the demand line is read. That is the price asked, unless they
    answer to the mean price and the mix of grades is dearer than the one that they know.
    """

    def __init__(self, quote: Quote, wrong: list[Guess]) -> None:
        self.policy = policy = quote.policy
        of_buyers = {key: value for guess in wrong for key, value in guess.of_buyers.items()}
        of_today = {key: value for guess in wrong for key, value in guess.of_today.items()}
        self.batch = stack([vary(policy.scenario, of_buyers)], len(policy.shares))
        self.sells_for = np.array([grade.sells_for for grade in policy.scenario.grades])

        today = quote.today and todays_outcome(vary(quote.stated, of_buyers | of_today))
        self.baseline = today.profit if today else policy.profit - (policy.gain or 0)
        self.known_share: float | None = None
        if any(guess.is_about_mean_price for guess in wrong):
            self.known_share = mean_share_of_price(today) if today and today.supply else 1.0

    def gain_at(self, price: float) -> float:
        return self._gains(self._state(self._felt(price))).item()

    def best_offer(self, rounding: float) -> _Offer | None:
        """The best price within the constraints, as round as a loss of `rounding` allows."""
        demands = self.policy.refurbished_demand * _OTHER_DEMANDS
        states = self._state(price_at(self.batch.line, demands))
        asked = np.asarray(states.price)
        has_fewest_buyers = asked <= np.minimum.accumulate(asked)  # as `_felt` would choose
        gains = np.where(is_feasible(states) & has_fewest_buyers, self._gains(states), -np.inf)
        best = int(gains.argmax())
        if gains[best] == -np.inf:
            return None
        main_share = self.sells_for[units_by_grade(self.policy).argmax()]
        exact = _Offer(asked[best] * main_share, gains[best])
        for digits in range(2, 6):
            price = float(f"{exact.price:.{digits}g}")
            state = self._state(self._felt(price / main_share))
            gain = self._gains(state).item()
            if is_feasible(state).item() and gain >= exact.gain - rounding:
                return _Offer(price, gain)
        return exact

    def _gains(self, state: SteadyState) -> Array:
        with np.errstate(all="ignore"):  # a station may be unstable
            return np.where(is_stable(state), state.profit - self.baseline, -np.inf)

    def _state(self, felt: Array) -> SteadyState:
        """At each price that buyers feel. The state's own price is the one that is asked."""
        batch = self.batch.repeated(len(felt))
        selection = selection_of(self.policy)
        demand = np.zeros(len(felt))
        if self.policy.supply:
            fewest = _LAST_BUYERS * self.policy.supply
            demand = np.maximum(refurbished_demand(batch.line, felt), fewest)
        operation = selection.state(batch, felt, demand)
        if self.known_share is None:
            return operation.steady
        units = units_in(batch, operation.shares)
        mean_share = self.sells_for @ units / units.sum(axis=0)
        asked = felt * np.minimum(self.known_share / mean_share, 1)
        return selection.state(batch, asked, demand).steady

    def _felt(self, asked: float) -> Array:
        """Under caps, fewer buyers make the mix dearer, which loses more buyers.

        Several prices may therefore be consistent with the one asked. This is the highest.
        """
        if self.known_share is None:
            return np.array([asked])
        low = asked
        high = asked * max(self.sells_for.max() / self.known_share, 1)
        for _ in range(_SCANS):
            felt = np.linspace(low, high, _SCAN_POINTS)
            last = np.flatnonzero(self._state(felt).price <= asked).max(initial=0)
            low = felt[last]
            high = felt[min(last + 1, _SCAN_POINTS - 1)]
        return np.array([low])


def cautious_case(quote: Quote) -> Cautious:
    gain = quote.gain
    guesses = guesses_behind(quote)
    if gain is None or not guesses:
        return Cautious(gain)

    # Each combination is the set of the positions of the guesses that are wrong.
    positions = range(len(guesses))
    cases = {
        frozenset(wrong): _Case(quote, [guesses[each] for each in wrong])
        for size in positions
        for wrong in itertools.combinations(positions, size + 1)
    }
    gains = {wrong: case.gain_at(quote.policy.refurbished_price) for wrong, case in cases.items()}
    worst = min(gains, key=lambda wrong: (gains[wrong], -len(wrong)))  # several may be −∞
    least = gains[worst]
    tie = profit_tolerance(quote.stated)
    if least >= gain - tie:
        return Cautious(gain)
    if least >= gain - _MUCH_LOWER * abs(gain):
        return Cautious(least)

    gains[frozenset()] = gain
    costs = [_most_that_it_costs(position, gains) for position in positions]
    largest_first = sorted(positions, key=lambda each: -costs[each])
    named = [guesses[each] for each in largest_first if costs[each] > _WORTH_NAMING * abs(gain)]
    lead = _finding(quote, gain, least, len(named))
    offer = cases[worst].best_offer(_COST_OF_ROUNDING * abs(gain)) if quote.policy.supply else None
    if offer and offer.gain > least + _CLEARLY_BETTER * abs(gain):
        lead += " " + _other_price(quote, offer)
    return Cautious(least, _listed(lead, [guess.doubt for guess in named]))


def _most_that_it_costs(position: int, gains: dict[frozenset[int], float]) -> float:
    """Alone, or on top of any of the others."""
    bounded = (wrong for wrong, gain in gains.items() if gain > -math.inf)
    return max(gains[wrong] - gains[wrong | {position}] for wrong in bounded)


def _finding(quote: Quote, gain: float, least: float, guesses: int) -> str:
    scenario = quote.stated
    quoted = f"{'loss' if gain < 0 else 'gain'} of {rate(scenario, abs(gain))}"
    rests = "a guess. If it is" if guesses == 1 else f"{guesses} guesses. If they are"
    if least == -math.inf:
        then = "stock or a queue may grow without end"
    elif least < 0:
        then = f"the same policy may lose {rate(scenario, -least)}"
    else:
        then = f"the same policy may gain only {rate(scenario, least)}"
    return f"The {quoted} rests on {rests} wrong, {then}."


def _other_price(quote: Quote, offer: _Offer) -> str:
    policy = quote.policy
    price = money(quote.stated, offer.price, 6)
    if has_grade_prices(policy.scenario):
        main = policy.scenario.grades[units_by_grade(policy).argmax()]
        price += f" for “{main.name}”, with any other grade in proportion,"
    result = "but still lose" if offer.gain < 0 else "and gain"
    amount = rate(quote.stated, abs(offer.gain))
    return f"A price of {price} would then do better, {result} {amount}."


def _listed(lead: str, doubts: list[Doubt]) -> Doubt:
    """One doubt, in which several guesses have a numbered line each."""
    keys = tuple(key for doubt in doubts for key in doubt.keys)
    escaped = literal if keys else str
    texts = [doubt.text if doubt.keys else escaped(doubt.text) for doubt in doubts]
    if len(texts) > 1:
        texts = [f"{number}. {text}" for number, text in enumerate(texts, 1)]
    return Doubt(escaped(lead) + "\n" + ".\n".join(texts), keys)
