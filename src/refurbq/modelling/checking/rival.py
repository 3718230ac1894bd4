"""Differential evolution on a variation's own objective, as a second opinion on the search."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.optimize import differential_evolution

from refurbq.arrays import Array
from refurbq.errors import InfeasibleError
from refurbq.inputs.scenario.schema import PAPER_RULES
from refurbq.modelling.variations.search.best import Search
from refurbq.modelling.variations.search.spaces import OpenStore, Space, can_open, subproblems

_POPULATION = 30
_GENERATIONS = 15


def best_by_evolution(search: Search, seed: int) -> float:
    """The best feasible profit that it meets, or −∞."""
    return max((_evolved(search, spaces, seed) for spaces in _families(search)), default=-np.inf)


def _families(search: Search) -> Iterator[Sequence[Space]]:
    """Spaces whose boxes have the same number of sides."""
    for settings in search.combinations:
        if settings.box:
            yield [Space(settings)]
        if can_open(settings):
            rule = settings.at(settings.landmarks[0]).batch.rule
            if rule not in PAPER_RULES:
                yield [OpenStore(settings)]
            elif steps := list(subproblems(settings, rule)):
                yield steps


def _evolved(search: Search, spaces: Sequence[Space], seed: int) -> float:
    """A gene picks one of the spaces, and the others a position in its box."""

    def located(genes: Array) -> tuple[Space, Array]:
        space = spaces[min(int(genes[0] * len(spaces)), len(spaces) - 1)]
        low, high = np.transpose(space.box)
        return space, low + genes[1:] * (high - low)

    def loss(genes: Array) -> float:
        try:
            trial = search.climber.trial_at(*located(genes))
        except InfeasibleError:
            return np.inf
        return -trial.value if min(trial.slacks) >= 0 else np.inf

    rng = np.random.default_rng(seed)
    population = rng.random((_POPULATION, 1 + len(spaces[0].box)))
    sides = [(0, 1)] * population.shape[1]
    with np.errstate(invalid="ignore"):  # SciPy takes the spread of losses that may be infinite
        found = differential_evolution(
            loss, sides, maxiter=_GENERATIONS, tol=0, seed=rng, polish=False, init=population
        )
    if found.fun == np.inf:
        return -np.inf
    # Evolution finds the hill, and a climb finds its top.
    space, point = located(found.x)
    peak = search.climber.peak_above(space, point)
    return peak.state.profit if peak else -float(found.fun)
