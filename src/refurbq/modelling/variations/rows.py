"""A variation as a model, which gives an experiment its rows."""

import inspect
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, Self, get_type_hints

import numpy as np

from refurbq.engine.formulas.batch import stack
from refurbq.engine.outcomes.reported_numbers import refurbished_shares
from refurbq.errors import InfeasibleError, InputError
from refurbq.inputs.scenario.schema import Scenario
from refurbq.modelling.definition import (
    Columns,
    Model,
    Solved,
    columns_of,
    is_in_every_table,
    values_of,
    without_none,
)
from refurbq.modelling.parameters import Parameters
from refurbq.modelling.variations.answers import as_optimum, ends_reached, log, warn_of
from refurbq.modelling.variations.calls import inside, slip, states
from refurbq.modelling.variations.decisions import Decisions
from refurbq.modelling.variations.definition import Variation
from refurbq.modelling.variations.room import Limits
from refurbq.modelling.variations.search.best import Search
from refurbq.modelling.variations.settings import (
    Settings,
    resolved,
    stated_decisions,
    valid_settings,
)
from refurbq.modelling.variations.state import Optimum
from refurbq.modelling.variations.trials import Policy

# Nearly any network is stable under this policy.
_SMALL_SHARE = 0.01
_USUAL_LEVEL = 0.9


class Row(NamedTuple):
    """What every variation's row begins with."""

    profit: float
    gain: float | None
    supply: float
    refurbished_price: float
    shares: list[list[float]]
    service_level: float | None
    converged: bool


@dataclass(frozen=True)
class VariationModel(Model):
    """Its parameters are the variation itself."""

    @classmethod
    def of(cls, variation: type[Variation]) -> Self:
        module = inspect.getmodule(variation)
        return cls(variation.__name__, variation, getattr(module, "__file__", None) or "")

    def columns(self, scenario: Scenario, parameters: Parameters | None) -> Columns:
        assert isinstance(parameters, Variation)
        ours = _our_columns()
        decided = stated_decisions(parameters, resolved(scenario)).types
        own = _own_columns(parameters)
        for name in decided:
            if name in ours or is_in_every_table(name):
                raise slip(parameters, "decisions", f"{name}: is one of our columns; rename it")
        for name in own:
            if name in ours or name in decided:
                raise slip(parameters, "columns", f"{name}: is a column already; rename it")
        return ours | decided | own

    def row(self, scenario: Scenario, parameters: Parameters | None) -> Solved:
        assert isinstance(parameters, Variation)
        search = Search(parameters, scenario)
        tried = list(_scenarios_of(search.combinations))
        peaks = search.peaks()
        best = as_optimum(peaks)
        warn_of(peaks)
        _warn_of_ends(parameters, best, peaks.best.space.settings.decisions)
        added = _numbers_of(peaks.best.policy) | {"binding": best.binding}
        return Solved(added | _row_of(parameters, best), [best.scenario, *tried])

    def scenarios(self, scenario: Scenario, parameters: Parameters | None) -> list[Scenario]:
        """What it makes of the scenario, at the ends and the middle of its decisions."""
        assert isinstance(parameters, Variation)
        return list(_scenarios_of(valid_settings(parameters, scenario)))

    def own_numbers(self, scenario: Scenario, parameters: Parameters | None) -> set[str]:
        """The columns of its own terms and stations, as far as a few trials show them."""
        assert isinstance(parameters, Variation)
        names: set[str] = set()
        for policy in _some_policies(parameters, scenario):
            with suppress(InfeasibleError):
                names |= _numbers_of(policy).keys()
        return names

    def limit_names(self, scenario: Scenario, parameters: Parameters | None) -> list[str]:
        assert isinstance(parameters, Variation)
        for policy in _some_policies(parameters, scenario):
            with suppress(InfeasibleError):
                return list(Limits(parameters).of(policy.priced()))
        return []

    def checked_names(self, scenario: Scenario, parameters: Parameters | None) -> list[str]:
        """Its ranges, and the numbers among its own columns."""
        assert isinstance(parameters, Variation)
        ranges = stated_decisions(parameters, resolved(scenario)).ranges
        return [*ranges, *_own_number_names(parameters)]

    def refuse_misfit(self, scenario: Scenario, parameters: Parameters | None) -> None:
        assert isinstance(parameters, Variation)
        next(valid_settings(parameters, scenario))


def own_numbers_at(variation: Variation, best: Optimum) -> dict[str, float]:
    """Those among the variation's own columns that have a value."""
    with inside(variation, "columns"):
        row = variation.columns(best)
        values = {name: getattr(row, name) for name in _own_number_names(variation)}
        return {name: float(value) for name, value in values.items() if value is not None}


def _own_number_names(variation: Variation) -> list[str]:
    own = _own_columns(variation)
    return [name for name, kind in own.items() if without_none(kind) in (float, int)]


def _scenarios_of(combinations: Iterable[Settings]) -> Iterator[Scenario]:
    for settings in combinations:
        yield from (settings.at(values).scenario for values in settings.landmarks)


def _some_policies(variation: Variation, scenario: Scenario) -> Iterator[Policy]:
    for settings in valid_settings(variation, scenario):
        for values in settings.landmarks:
            setting = settings.at(values)
            nothing = np.zeros(setting.batch.classes.shape)
            yield Policy.at_level(variation, setting, nothing, 1.0)
            if setting.batch.limit > 0:
                yield Policy.at_level(variation, setting, nothing + _SMALL_SHARE, _USUAL_LEVEL)


def _numbers_of(policy: Policy) -> dict[str, object]:
    """Those that the library's own rows have too."""
    state = policy.priced()
    numbers: dict[str, object] = {
        "new_demand": state.demand.new,
        "refurbished_demand": state.demand.refurbished,
        "dismantled": policy.activity.dismantled.item(),
    }
    jobs = {name: units.item() for name, units in policy.steady.jobs._asdict().items()}
    if states(policy.variation, "network"):
        jobs = {name: each.jobs for name, each in state.solution.stations.items()}
    for name, units in jobs.items():
        numbers[f"jobs.{name}"] = units
        numbers[f"utilization.{name}"] = policy.utilizations.get(name, 0.0)
    return numbers | {f"terms.{name}": amount or 0.0 for name, amount in state.terms.items()}


def _warn_of_ends(variation: Variation, best: Optimum, decisions: Decisions) -> None:
    """0 and 1 are natural ends. Any other may be only where its author stopped looking."""
    for name, end in ends_reached(best, decisions):
        between = decisions.ranges[name]
        if best.chosen[name] not in (0, 1) and between.low < between.high:
            log.warning(
                "%s: the decision %r ends at the %s end of its range, so a wider range may earn "
                "more; the column `binding` says in which rows",
                *(type(variation).__name__, name, end),
            )


def _row_of(variation: Variation, best: Optimum) -> dict[str, object]:
    is_open = best.demand.supply > 0
    ours = Row(
        profit=best.profit,
        gain=best.gain,
        supply=best.demand.supply,
        refurbished_price=best.demand.price,
        shares=best.shares,
        service_level=best.service_level if is_open else None,
        converged=best.converged,
    )
    with inside(variation, "columns"):
        own = values_of(variation.columns(best), _own_columns(variation))
    return _refurbished_shares(best) | ours._asdict() | dict(best.chosen) | own


def _refurbished_shares(best: Optimum) -> dict[str, object]:
    classes = stack([best.scenario]).classes
    shares = np.take(best.shares, range(classes.shape[0]), axis=0, mode="clip")
    found = refurbished_shares(classes, shares[..., None])
    return {name: None if np.isnan(share) else share.item() for name, share in found.items()}


@cache
def _our_columns() -> Columns:
    return columns_of(Row)


def _own_columns(variation: Variation) -> Columns:
    if not states(variation, "columns"):
        return {}
    with inside(variation, "columns"):
        try:
            return columns_of(get_type_hints(variation.columns).get("return"))
        except TypeError as error:
            raise InputError(str(error)) from None
