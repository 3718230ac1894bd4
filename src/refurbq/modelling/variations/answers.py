"""What `optimize` and `evaluate` say of a variation."""

import logging
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields, replace
from numbers import Real

from refurbq.engine.formulas.profit import TERMS
from refurbq.engine.outcomes.interface import operation_of
from refurbq.errors import InputError, shown
from refurbq.inputs.parsing.fields import plain
from refurbq.inputs.parsing.keys import suggestion
from refurbq.inputs.scenario.schema import Scenario
from refurbq.modelling.variations.calls import replaced_terms, slip
from refurbq.modelling.variations.decisions import Between, Decisions, Option
from refurbq.modelling.variations.methods import Methods
from refurbq.modelling.variations.room import Limits
from refurbq.modelling.variations.search.best import Peaks, Search
from refurbq.modelling.variations.settings import (
    InvalidTrialError,
    Settings,
    resolved,
    stated_decisions,
)
from refurbq.modelling.variations.state import Optimum, State
from refurbq.modelling.variations.trials import Policy

log = logging.getLogger(__name__)


@contextmanager
def each_warning_once() -> Iterator[None]:
    """For the many rows of a job or a sweep."""
    said: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        was_said = record.getMessage() in said
        said.add(record.getMessage())
        return not was_said

    log.addFilter(is_new)
    try:
        yield
    finally:
        log.removeFilter(is_new)


def optimum_of(variation: Methods, scenario: Scenario) -> Optimum:
    peaks = Search(variation, scenario).peaks()
    warn_of(peaks)
    return as_optimum(peaks)


def warn_of(peaks: Peaks) -> None:
    policy = peaks.best.policy
    if not peaks.converged:
        name = type(policy.variation).__name__
        log.warning("the search of %s did not converge, so a better policy may exist", name)
    _warn_of_replaced_terms(policy)


def as_optimum(peaks: Peaks) -> Optimum:
    best, idle, _, converged = peaks
    settings = best.space.settings
    rooms = Limits(settings.variation).rooms_of(best.policy, settings)
    binding = [name for name, room in rooms.items() if room.binds]
    binding += [f"{name}:{end}" for name, end in ends_reached(best.state, settings.decisions)]
    state = _as_reported(best.state)
    return Optimum(
        **{each.name: getattr(state, each.name) for each in fields(State)},
        idle=_as_reported(idle.state) if idle else None,
        converged=converged,
        binding=binding,
    )


def ends_reached(state: State, decisions: Decisions) -> Iterator[tuple[str, str]]:
    """Each range that is at one of its ends, with "low" or "high"."""
    for name, between in decisions.ranges.items():
        value = float(state.chosen[name])
        for end, bound in (("low", between.low), ("high", between.high)):
            if value == bound:
                yield name, end


def state_at(
    variation: Methods,
    scenario: Scenario,
    price: object,
    shares: object,
    chosen: Mapping[str, Option],
) -> State:
    base = resolved(scenario)
    decisions = stated_decisions(variation, base)
    given = _checked_choices(decisions, chosen)
    options = {name: given[name] for name in decisions.options}
    settings = Settings(variation, base, decisions, options)
    try:
        setting = settings.at(tuple(float(given[name]) for name in decisions.ranges))
    except InvalidTrialError as error:
        raise InputError(str(error)) from None

    operation = operation_of(setting.scenario, price, shares)
    policy = Policy(variation, setting, operation.shares[..., 0], operation.steady)
    state = policy.priced()
    _warn_of_replaced_terms(policy)
    rooms = Limits(variation).rooms_of(policy, settings)
    violated = [name for name, room in rooms.items() if room.is_broken]
    for name, between in decisions.ranges.items():
        violated += _ends_passed(name, float(given[name]), between)
    return replace(state, _violated=violated)


def _as_reported(state: State) -> State:
    """Rounding may leave a price just below zero."""
    demand = state.demand._replace(price=max(state.demand.price, 0.0))
    return replace(state, demand=demand, _violated=[])


def _ends_passed(name: str, value: float, between: Between) -> list[str]:
    if value < between.low:
        return [f"{name}:low"]
    return [f"{name}:high"] if value > between.high else []


def _checked_choices(decisions: Decisions, chosen: Mapping[str, Option]) -> dict[str, Option]:
    for name in chosen.keys() - decisions.types.keys():
        hint = suggestion(name, decisions.types) if decisions.types else "this variation has none"
        raise InputError(f"chosen: {name}: is no decision; {hint}")
    for name in decisions.types.keys() - chosen.keys():
        raise InputError(f"chosen: {name}: is missing; give a value for each decision")
    given = {name: plain(value) for name, value in chosen.items()}
    for name in decisions.ranges:
        if not (isinstance(given[name], Real) and math.isfinite(given[name])):
            raise InputError(f"chosen: {name}: must be a finite number (got {shown(given[name])})")
    for name, options in decisions.options.items():
        if given[name] not in options:
            raise InputError(f"chosen: {name}: must be one of {options} (got {shown(given[name])})")
        given[name] = options[options.index(given[name])]  # a table may have made 2.0 of 2
    return given


def _warn_of_replaced_terms(policy: Policy) -> None:
    variation = policy.variation
    ours = {term.key for term in TERMS}
    policy.priced()
    unlisted = [name for name in policy.own_terms if name in ours - replaced_terms(variation)]
    if unlisted:
        problem = (
            f"{', '.join(map(repr, unlisted))}: a term with one of our names replaces ours, which "
            "then leaves the profit. To add to ours, give your term another name. To replace it, "
            f"write `replaces = {tuple(unlisted)!r}` in the class"
        )
        log.warning("%s", slip(variation, "money", problem))
