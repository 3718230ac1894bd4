"""The part of a policy that selects the returns to refurbish: either shares or caps."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Protocol, TypedDict

import numpy as np

from refurbq.arrays import Array
from refurbq.engine.formulas.batch import Batch, stack
from refurbq.engine.formulas.caps.steady_state import capped_state
from refurbq.engine.formulas.flows import mix_of_shares, offers
from refurbq.engine.formulas.steady_state import SteadyState, steady_state
from refurbq.engine.search.policies import Policies
from refurbq.inputs.scenario.schema import Scenario


class Operation(NamedTuple):
    """The network's jobs and profit mean nothing where a station is unstable."""

    steady: SteadyState
    shares: Array
    """Under caps, those that result."""
    selection: "Selection"


class Arguments(TypedDict):
    """One scenario's selection, as `evaluate` and `simulate` take it."""

    shares: list[list[float]] | None
    caps: list[int] | None


@dataclass(frozen=True)
class ByShares:
    name: ClassVar[str] = "shares"
    values: Array
    """p_mr, by return count, grade and scenario. The last row stands for all later returns."""

    @property
    def rows(self) -> int:
        """The return counts that it tells apart."""
        return len(self.values)

    @property
    def arguments(self) -> Arguments:
        return Arguments(shares=self.values[..., 0].tolist(), caps=None)

    def state(self, batch: Batch, price: Array, demand: Array) -> Operation:
        shares = for_every_row(batch, self.values)
        with np.errstate(all="ignore"):  # a station may be unstable
            mix = mix_of_shares(batch.classes, shares)
            return Operation(steady_state(batch, mix, demand, price), shares, self)


@dataclass(frozen=True)
class ByCaps:
    name: ClassVar[str] = "caps"
    rows: ClassVar[int] = 1
    values: Array
    """K_r, by grade and scenario."""

    @property
    def arguments(self) -> Arguments:
        return Arguments(shares=None, caps=self.values[:, 0].astype(int).tolist())

    def state(self, batch: Batch, price: Array, demand: Array) -> Operation:
        with np.errstate(all="ignore"):  # station 1 or 3 may be unstable
            capped = capped_state(batch, price, demand, self.values)
        return Operation(capped.steady, capped.shares, self)


Selection = ByShares | ByCaps


class Reported(Protocol):
    """A result, which has shares even where they only follow from its caps."""

    @property
    def scenario(self) -> Scenario: ...

    @property
    def shares(self) -> list[list[float]]: ...

    @property
    def caps(self) -> list[int] | None: ...


def selection_of(result: Reported) -> Selection:
    if result.caps is None:
        return ByShares(np.array(result.shares, float)[..., None])
    return ByCaps(np.array(result.caps, float)[:, None])


def selection_found(best: Policies) -> Selection:
    return ByShares(best.shares) if best.caps is None else ByCaps(best.caps)


def for_every_row(batch: Batch, shares: Array) -> Array:
    """A policy's shares with the last row repeated, so that each return count has one."""
    rows = np.arange(batch.classes.shape[0])
    return shares[np.minimum(rows, len(shares) - 1)]


def units_by_grade(policy: Reported) -> Array:
    """How many of each grade it refurbishes, per new product sold."""
    batch = stack([policy.scenario], len(policy.shares))
    return units_in(batch, np.array(policy.shares)[..., None])[:, 0]


def units_in(batch: Batch, shares: Array) -> Array:
    """The same by grade and scenario, for shares by return count, grade and scenario."""
    shares = for_every_row(batch, shares)
    return np.asarray((offers(batch.classes, shares) * shares).sum(axis=0))
