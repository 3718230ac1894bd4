"""A variation's problem, cut into smooth parts that are each a box.

A point in a box holds the open shares, then log(1 − service level), and then the decisions that
are ranges. The stock soars as the service level nears 1, and the logarithm evens that out.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from refurbq import tolerances
from refurbq.arrays import Array
from refurbq.engine.formulas.flows import mix_of_shares
from refurbq.engine.formulas.steady_state import steady_state
from refurbq.engine.search.policies import Policies, priced
from refurbq.engine.search.shares.free import best_free
from refurbq.engine.search.shares.subproblems import Subproblems
from refurbq.errors import InfeasibleError
from refurbq.inputs.scenario.rules import Rule
from refurbq.modelling.variations.settings import Setting, Settings, Values
from refurbq.modelling.variations.trials import Policy

Side = tuple[float, float]
_ONLY = np.zeros(1, int)
# A service level of exactly 0 would mean that no new product is sold.
_LEAST_LEVEL = tolerances.LEAST_SHARE


class Choice(NamedTuple):
    shares: Array
    service_level: float
    values: Values


@dataclass
class Space:
    """Refurbishing nothing, which has only the ranges to choose. Other spaces add to it."""

    settings: Settings
    starts: list[list[float]] = field(default_factory=list, kw_only=True)
    """Points to climb from, besides the best of a scan."""

    @property
    def box(self) -> list[Side]:
        return self.settings.box

    def policy_at(self, point: Array) -> Policy:
        setting = self.settings.at(tuple(point.tolist()))
        nothing = np.zeros(setting.batch.classes.shape)
        return Policy(self.settings.variation, setting, nothing, service_level=1.0)


@dataclass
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
        values = tuple(point[level_at + 1 :].tolist())
        shares = self.shares_at(self.settings.at(values), point[:level_at])
        return Choice(shares, -math.expm1(point[level_at]), values)

    def policy_of(self, choice: Choice) -> Policy:
        setting = self.settings.at(choice.values)
        return Policy(self.settings.variation, setting, choice.shares, choice.service_level)

    def policy_at(self, point: Array) -> Policy:
        policy = self.policy_of(self.choice_at(point))
        if not policy.flowing.demand.supply > 0:
            raise InfeasibleError("nothing is refurbished")
        return policy

    def as_free(self, point: Array) -> list[float]:
        """The same policy as a point of the rule `free`."""
        return [*self.choice_at(point).shares.flat, *point[len(self.share_box) :]]


@dataclass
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


def subproblems(settings: Settings, rule: Rule) -> Iterator[Subproblem]:
    """The steps that move any flow. Each starts from its optimum in the library's own model."""
    problems = [Subproblems(settings.at(values).batch, rule) for values in settings.landmarks]
    matters = np.hstack([each.matters for each in problems]).any(axis=1)
    opens_store = np.hstack([each.opens_store for each in problems])
    steps = np.flatnonzero(matters)

    reference = problems[0]
    starts: dict[int, list[list[float]]] = {step: [] for step in steps.tolist()}
    stretches = reference.stretches(_ONLY, steps)
    partials = reference.solve(stretches).point if len(stretches.step) else np.empty(0)
    if len(partials):
        shares = reference.shares(stretches.scenario, stretches.step, partials)
        found = priced(reference.batch.take(stretches.scenario), shares)
        for at in np.flatnonzero(found.profit > -np.inf):
            rest = _level_and_values(settings, found.take(np.array([at])))
            starts[stretches.step[at]].append([partials[at], *rest])
    for step, own in starts.items():
        yield Subproblem(settings, rule, step, bool(opens_store[step].any()), starts=own)


def free_shares(settings: Settings) -> OpenStore:
    """It starts from the optimum of the library's own model."""
    found = best_free(settings.at(settings.landmarks[0]).batch)
    if found.profit.item() == -np.inf:
        return OpenStore(settings)
    return OpenStore(settings, starts=[[*found.shares.flat, *_level_and_values(settings, found)]])


def _level_and_values(settings: Settings, policy: Policies) -> Values:
    values = settings.landmarks[0]
    batch = settings.at(values).batch
    mix = mix_of_shares(batch.classes, policy.shares)
    level = steady_state(batch, mix, policy.demand).service_level.item()
    return (math.log1p(-level), *values)
