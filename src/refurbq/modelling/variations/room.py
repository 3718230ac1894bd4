"""The room that the scenario's constraints and a variation's own limits leave to a policy."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from refurbq import tolerances
from refurbq.engine.outcomes.reported_numbers import named_slacks
from refurbq.errors import InfeasibleError, InputError
from refurbq.modelling.variations.calls import inside, numbers_by_name
from refurbq.modelling.variations.methods import Methods
from refurbq.modelling.variations.settings import Settings
from refurbq.modelling.variations.state import State
from refurbq.modelling.variations.trials import Policy

# A limit's size is how far it moves when the policy does by this share, over that share.
_NUDGE = 0.1


class Room(NamedTuple):
    slack: float
    size: float = 1.0
    """A typical amount, in the slack's own unit. The scenario's constraints are all shares."""

    @property
    def is_broken(self) -> bool:
        return self.slack < -tolerances.FEASIBILITY * self.size

    @property
    def binds(self) -> bool:
        return abs(self.slack) <= tolerances.FEASIBILITY * self.size


class Limits:
    """The slacks of a variation's own limits, in one order for the whole of a search."""

    def __init__(self, variation: Methods) -> None:
        self.variation = variation
        self._own_names: Collection[str] | None = None

    def of(self, state: State) -> dict[str, float]:
        with inside(self.variation, "limits"):
            slacks = numbers_by_name(self.variation.limits(state))
            if self._own_names is None:
                self._own_names = list(slacks)
            if slacks.keys() != set(self._own_names):
                raise InputError(
                    f"must give the same names at every call, but gave {list(self._own_names)} and "
                    f"then {list(slacks)}; give a limit that does not apply some room, such as 1"
                )
        return {name: slacks[name] for name in self._own_names}

    def rooms_of(self, policy: Policy, settings: Settings) -> dict[str, Room]:
        """The scenario's constraints, under their names in an `Outcome`, and then the limits."""
        rooms = {name: Room(slack) for name, slack in _constraints_of(policy).items()}
        return rooms | self.own_rooms(policy, settings)

    def own_rooms(self, policy: Policy, settings: Settings) -> dict[str, Room]:
        slacks = self.of(policy.priced())
        sizes = dict.fromkeys(slacks, 0.0)
        for other in nearby(policy, settings) if slacks else ():
            for name, slack in self.of(other).items():
                sizes[name] = max(sizes[name], abs(slack - slacks[name]) / _NUDGE)
        return {name: Room(slacks[name], sizes[name]) for name in slacks}


def nearby(policy: Policy, settings: Settings) -> Iterator[State]:
    """Some states that each differ a little from the policy, of those that are stable."""
    state = policy.flowing
    values = tuple(float(state.chosen[name]) for name in settings.decisions.ranges)
    level = min(state.service_level, state.scenario.constraints.max_utilization) * (1 - _NUDGE)
    if state.demand.supply == 0:
        trials = [(values, np.full_like(policy.shares, _NUDGE), level)]
    else:
        trials = [(values, policy.shares * (1 - _NUDGE), state.service_level)]
        trials.append((values, policy.shares, level))
    for axis, (low, high) in enumerate(settings.box):
        for factor in (1 - _NUDGE, 1 + _NUDGE):
            value = float(np.clip(values[axis] * factor, low, high))
            moved = (*values[:axis], value, *values[axis + 1 :])
            trials.append((moved, policy.shares, state.service_level))
    for at, shares, service_level in trials:
        with suppress(InfeasibleError):
            setting = settings.at(at).with_rows(len(shares))
            yield Policy.at_level(policy.variation, setting, shares, service_level).priced()


def _constraints_of(policy: Policy) -> dict[str, float]:
    """The limits on utilization hold at the stations of the variation's own network."""
    stated = policy.flowing.scenario.constraints
    slacks = {
        f"max_utilization:{name}": stated.max_utilization - utilization
        for name, utilization in policy.utilizations.items()
    }
    if "constraints.max_technician_load" in policy.slacks:
        slacks["max_technician_load"] = policy.slacks["constraints.max_technician_load"]
    for name, slack in named_slacks(policy.flowing.scenario, policy.steady).items():
        if not name.startswith(("max_utilization", "max_technician_load")):
            slacks[name] = np.asarray(slack).item()
    return slacks
