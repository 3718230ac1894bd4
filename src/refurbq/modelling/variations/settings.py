"""The scenarios that a variation's decisions lead to."""

import copy
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, lru_cache

import numpy as np

from refurbq.arrays import Array, Index
from refurbq.engine.formulas.batch import stack
from refurbq.engine.search.shares.subproblems import ranks
from refurbq.errors import InfeasibleError, InputError, shown
from refurbq.inputs.scenario.market import Market
from refurbq.inputs.scenario.rules import Rule
from refurbq.inputs.scenario.schema import PAPER_RULES, Scenario
from refurbq.modelling.variations.calls import SlipError, blamed, by_name, inside, slip, states
from refurbq.modelling.variations.decisions import Decisions, Option, decisions_of
from refurbq.modelling.variations.methods import Methods

Side = tuple[float, float]
Values = tuple[float, ...]
"""A value for each of the decisions that are ranges."""
_VALUES_TRIED = 65
# These bring a step between two of those values down to a billionth of the range.
_HALVINGS = 24
_KEPT_SETTINGS = 256


class InvalidTrialError(InfeasibleError):
    """The decisions give no valid scenario."""


class Setting:
    """One choice of the further decisions, and the scenario that it gives."""

    def __init__(self, scenario: Scenario, chosen: Mapping[str, Option]) -> None:
        self.scenario = scenario
        self.chosen = chosen
        self.batch = stack([scenario])

    def choosing(self, chosen: Mapping[str, Option]) -> "Setting":
        """Another choice that leaves the scenario as it is, which saves stacking it again."""
        other = copy.copy(self)
        other.chosen = chosen
        return other

    def with_rows(self, rows: int) -> "Setting":
        """For a policy that tells more return counts apart than the scenario does."""
        if rows <= self.batch.classes.shape[0]:
            return self
        other = copy.copy(self)
        other.batch = stack([self.scenario], rows)
        return other

    @property
    def shape(self) -> tuple[Rule, float, tuple[int, int]]:
        """What settles the variables of a search."""
        return (self.batch.rule, self.batch.limit, self.batch.classes.shape)

    @cached_property
    def ranks(self) -> dict[Rule, Index]:
        """Each rule's order of the classes, by return count and grade."""
        return {rule: ranks(rule, self.batch.classes)[..., 0] for rule in PAPER_RULES}


class Settings:
    """All the settings of one combination of options."""

    def __init__(
        self,
        variation: Methods,
        base: Scenario,
        decisions: Decisions,
        options: Mapping[str, Option],
        within: Sequence[Side] | None = None,
    ) -> None:
        """`within` narrows the ranges."""
        self.variation = variation
        self.base = base
        self.decisions = decisions
        self.options = options
        stated = [(float(each.low), float(each.high)) for each in decisions.ranges.values()]
        self._sides = list(within or stated)
        self.at = lru_cache(_KEPT_SETTINGS)(self._at)
        self.why_invalid: SlipError | None = None
        self._first: Setting | None = None

    def narrowed(self, within: Sequence[Side]) -> "Settings":
        return Settings(self.variation, self.base, self.decisions, self.options, within)

    def chosen_at(self, values: Values) -> dict[str, Option]:
        chosen = dict(zip(self.decisions.ranges, values, strict=True)) | dict(self.options)
        return {name: chosen[name] for name in self.decisions.types}

    def is_valid(self, values: Values) -> bool:
        try:
            self.at(values)
        except InvalidTrialError:
            return False
        return True

    @cached_property
    def box(self) -> list[Side]:
        """The ranges, less any ends at which no scenario is valid.

        A search can slide along a side of its box, but not along a wall that it does not know.
        """
        return [self._valid_part(axis) for axis in range(len(self.decisions.ranges))]

    @cached_property
    def landmarks(self) -> list[Values]:
        """Those among the box's centre and corners that are valid, in that order."""
        return list(filter(self.is_valid, _centre_and_corners(self.box)))

    def _at(self, values: Values) -> Setting:
        chosen = self.chosen_at(values)
        scenario = self._changed(chosen)
        if self._first and scenario is self._first.scenario:
            return self._first.choosing(chosen)
        refuse_unworkable(self.variation, scenario)
        setting = Setting(scenario, chosen)
        self._first = self._first or setting
        if setting.shape != self._first.shape:
            problem = "a Between must not alter the rule, η or the number of grades; use options"
            raise slip(self.variation, "scenario", problem)
        return setting

    def _changed(self, chosen: Mapping[str, Option]) -> Scenario:
        with inside(self.variation, "scenario"):
            try:
                scenario = self.variation.scenario(self.base, dict(chosen))
            except (InputError, InfeasibleError) as error:
                self.why_invalid = blamed(self.variation, "scenario", error)
                raise InvalidTrialError(str(self.why_invalid)) from None
            if not isinstance(scenario, Scenario):
                raise InputError(f"must return a Scenario (got {shown(scenario)})")
            if self.base.today and scenario.market.new_price != self.base.market.new_price:
                raise InputError(
                    "market.new_price: cannot change without today.price_elasticity, which says "
                    "how many buyers that loses"
                )
        return scenario

    def _valid_part(self, axis: int) -> Side:
        others = _centre_and_corners(self._sides[:axis] + self._sides[axis + 1 :])

        def can_be(value: float) -> bool:
            return any(self.is_valid((*rest[:axis], value, *rest[axis:])) for rest in others)

        def valid_end(inward: Array) -> float:
            values: list[float] = inward.tolist()
            first = next((at for at, value in enumerate(values) if can_be(value)), 0)
            if first == 0:
                return values[0]
            good = values[first]
            bad = values[first - 1]
            for _ in range(_HALVINGS):
                middle = (good + bad) / 2
                good, bad = (middle, bad) if can_be(middle) else (good, middle)
            return good

        rising = np.linspace(*self._sides[axis], _VALUES_TRIED)
        return valid_end(rising), valid_end(rising[::-1])


def valid_settings(variation: Methods, scenario: Scenario) -> Iterator[Settings]:
    """The combinations of options that give a valid scenario. If none does, it says why."""
    base = resolved(scenario)
    decisions = stated_decisions(variation, base)
    every = [Settings(variation, base, decisions, each) for each in decisions.combinations()]
    yield from (settings for settings in every if settings.landmarks)
    if not any(settings.landmarks for settings in every):
        assert every[0].why_invalid is not None
        raise every[0].why_invalid


def stated_decisions(variation: Methods, base: Scenario) -> Decisions:
    with inside(variation, "decisions"):
        return decisions_of(by_name(variation.decisions(base)))


def resolved(scenario: Scenario) -> Scenario:
    """With the market that `today` implies in its place, so that a higher price loses buyers.

    Today's facts stay if they do not say how many it loses, since no market can state that.
    """
    if scenario.today is None or scenario.market.max_valuation == math.inf:
        return scenario
    market = Market.model_validate(scenario.market.model_dump())
    return scenario.model_copy(update={"market": market, "today": None, "uncertainty": None})


def refuse_unworkable(variation: Methods, scenario: Scenario) -> None:
    """Every other key of a scenario works."""
    if scenario.policy.meaning.sets_caps:
        problem = "policy.priority (got 'stock'), as a variation chooses shares and not caps"
    elif scenario.market.has_broker:
        problem = "market.refurbished_demand.buyers (got 'unlimited'), as a broker has no store"
    elif scenario.approximation == "refined" and states(variation, "network"):
        problem = "approximation (got 'refined'), which fits only the paper's own network"
    else:
        return
    raise InputError(f"the model {type(variation).__name__} does not honour {problem}")


def _centre_and_corners(box: Sequence[Side]) -> list[Values]:
    centre = tuple((low + high) / 2 for low, high in box)
    return list(dict.fromkeys([centre, *itertools.product(*box)]))
