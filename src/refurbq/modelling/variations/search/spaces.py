"""A variation's problem, cut into smooth parts that are each a box.

A point in a box holds the open shares, then log(1 − service level), and then the decisions that
are ranges. The stock soars as the service level nears 1, and the logarithm evens that out.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from refurbq import tolerances
from refurbq.arrays import Array
from refurbq.engine.formulas.batch import Batch, stack
from refurbq.engine.formulas.flows import mix_of_shares
from refurbq.engine.formulas.steady_state import steady_state
from refurbq.engine.search.policies import Policies, priced
from refurbq.engine.search.shares.free import best_free
from refurbq.engine.search.shares.subproblems import Subproblems
from refurbq.errors import InfeasibleError
from refurbq.inputs.scenario.rules import Rule
from refurbq.modelling.variations.settings import Setting, Settings, Side, Values
from refurbq.modelling.variations.trials import Policy

# A service level of exactly 0 would mean that no new product is sold.
_LEAST_LEVEL = tolerances.LEAST_SHARE


class Choice(NamedTuple):
    shares: Array
    service_level: float
    values: Values


@dataclass(eq=False)
class Space:
    """Refurbishing nothing, which has only the ranges to choose. Other spaces add to it."""

    settings: Settings
    starts: list[list[float]] = field(default_factory=list, kw_only=True)
    """Points to climb from, besides the best of a scan."""

    @property
    def box(self) -> list[Side]:
        return self.settings.box

    def values_at(self, point: Array) -> Values:
        return tuple(point[len(point) - len(self.settings.box) :].tolist())

    def moved(self, point: Array, values: Values) -> Array:
        """The same shares and service level, at other values of the ranges."""
        return np.array([*point[: len(point) - len(values)], *values])

    def choice_at(self, point: Array) -> Choice:
        values = self.values_at(point)
        return Choice(np.zeros(self.settings.at(values).batch.classes.shape), 1.0, values)

    def policy_of(self, choice: Choice) -> Policy:
        setting = self.settings.at(choice.values)
        variation = self.settings.variation
        return Policy.at_level(variation, setting, choice.shares, choice.service_level)

    def policy_at(self, point: Array) -> Policy:
        return self.policy_of(self.choice_at(point))


@dataclass(eq=False)
class OpenStore(Space):
    """The rule `free`, under which every class has its own share."""

    @property
    def share_box(self) -> list[Side]:
        reference = self.settings.at(self.settings.landmarks[0])
        return [(0.0, 1.0)] * reference.batch.classes.count

    @property
    def level_side(self) -> Side:
        """A decision may move these limits. So the box has the widest, and each policy its own."""
        limits = [self.settings.at(each).scenario.constraints for each in self.settings.landmarks]
        highest = max(each.max_utilization for each in limits)
        lowest = max(min(each.min_service_level for each in limits), _LEAST_LEVEL)
        return math.log1p(-highest), math.log1p(-lowest) if lowest < 1 else -math.inf

    @property
    def box(self) -> list[Side]:
        return [*self.share_box, self.level_side, *self.settings.box]

    def shares_at(self, setting: Setting, open_shares: Array) -> Array:
        return open_shares.reshape(setting.batch.classes.shape)

    def choice_at(self, point: Array) -> Choice:
        level_at = len(point) - len(self.settings.box) - 1
        values = self.values_at(point)
        shares = self.shares_at(self.settings.at(values), point[:level_at])
        return Choice(shares, -math.expm1(point[level_at]), values)

    def policy_at(self, point: Array) -> Policy:
        policy = super().policy_at(point)
        if not policy.flowing.demand.supply > 0:
            raise InfeasibleError("nothing is refurbished")
        return policy

    def as_free(self, point: Array) -> list[float]:
        """The same policy as a point of the rule `free`."""
        return [*self.choice_at(point).shares.flat, *point[len(self.share_box) :]]


@dataclass(eq=False)
class Subproblem(OpenStore):
    """One step of a rule: the classes before it in full, and one share for those at it."""

    rule: Rule
    step: int
    opens_store: bool

    @property
    def share_box(self) -> list[Side]:
        return [(tolerances.LEAST_SHARE if self.opens_store else 0.0, 1.0)]

    def shares_at(self, setting: Setting, open_shares: Array) -> Array:
        rank = setting.ranks[self.rule]
        return np.where(rank == self.step, open_shares.item(), rank < self.step)


def can_open(settings: Settings) -> bool:
    """Whether anything may be refurbished, and any service level is allowed."""
    low, high = OpenStore(settings).level_side
    return settings.at(settings.landmarks[0]).batch.limit > 0 and low <= high


class StepOptimum(NamedTuple):
    """The best policy of the library's own model, within one step of a rule."""

    step: int
    point: Array
    profit: float


def subproblems(settings: Settings, rule: Rule) -> Iterator[Subproblem]:
    """The steps that move any flow. Each starts from its optimum in the library's own model."""
    problems = [Subproblems(settings.at(values).batch, rule) for values in settings.landmarks]
    matters = np.hstack([each.matters for each in problems]).any(axis=1)
    opens_store = np.hstack([each.opens_store for each in problems])
    (optima,) = library_optima(settings, rule, settings.landmarks[:1])
    for step in np.flatnonzero(matters).tolist():
        starts = [each.point.tolist() for each in optima if each.step == step]
        yield Subproblem(settings, rule, step, bool(opens_store[step].any()), starts=starts)


def library_optima(
    settings: Settings, rule: Rule, places: Sequence[Values]
) -> list[list[StepOptimum]]:
    """At each of some valid values of the ranges. One batch solves them all, so this is cheap."""
    scenarios = [settings.at(values).scenario for values in places]
    if all(each is scenarios[0] for each in scenarios):
        batch = settings.at(places[0]).batch
    else:
        batch = stack(scenarios)
    problems = Subproblems(batch, rule)
    stretches = problems.stretches(np.arange(batch.count), problems.steps)
    optima: list[list[StepOptimum]] = [[] for _ in places]
    if len(stretches.step) == 0:
        return optima

    partials = problems.solve(stretches).point
    solved = batch.take(stretches.scenario)
    found = priced(solved, problems.shares(stretches.scenario, stretches.step, partials))
    levels = _levels(solved, found)
    for at in np.flatnonzero(found.profit > -np.inf):
        for place in range(len(places)) if batch.count == 1 else [stretches.scenario[at]]:
            point = np.array([partials[at], levels[at], *places[place]])
            optima[place].append(StepOptimum(int(stretches.step[at]), point, found.profit[at]))
    return optima


def free_shares(settings: Settings) -> OpenStore:
    """It starts from the optimum of the library's own model."""
    values = settings.landmarks[0]
    batch = settings.at(values).batch
    found = best_free(batch)
    if found.profit.item() == -np.inf:
        return OpenStore(settings)
    return OpenStore(settings, starts=[[*found.shares.flat, _levels(batch, found).item(), *values]])


def _levels(batch: Batch, policies: Policies) -> Array:
    """As a box has them. A policy that is not feasible has none."""
    with np.errstate(all="ignore"):
        mix = mix_of_shares(batch.classes, policies.shares)
        return np.log1p(-steady_state(batch, mix, policies.demand).service_level)
