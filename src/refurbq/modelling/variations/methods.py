"""The methods that a variation may state. The search knows a variation by these alone."""

import inspect
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import ClassVar

from refurbq.inputs.scenario.schema import STATIONS, Scenario
from refurbq.modelling.parameters import Parameters
from refurbq.modelling.variations.decisions import Between, Option
from refurbq.modelling.variations.state import State
from refurbq.network.description import Network

METHODS = ("decisions", "scenario", "network", "jobs", "money", "limits", "columns")


class Methods(Parameters):
    """As they stand here, they give the paper's model."""

    replaces: ClassVar[Collection[str]] = ()
    """The names of our terms that `money` means to replace."""

    def decisions(self, scenario: Scenario) -> Mapping[str, Between | Sequence[Option]]:
        """Further decisions by name, each a `Between` or a list of options."""
        return {}

    def scenario(self, scenario: Scenario, chosen: Mapping[str, Option]) -> Scenario:
        """The scenario as the parameters and the decisions make it. See `changed`."""
        return scenario

    def network(self, paper: Network, state: State) -> Network:
        """The paper's network, altered. Every unit must still reach the store and its buyer."""
        return paper

    def jobs(self, state: State) -> Mapping[str, float]:
        """The units that pay each station's holding cost. Any that it leaves out pays its own."""
        stations = state.solution.stations
        return {name: stations[name].jobs for name in STATIONS if name in stations}

    def money(self, state: State) -> Mapping[str, float]:
        """Terms of profit by name, in which a cost is negative. See also `replaces`."""
        return {}

    def limits(self, state: State) -> Mapping[str, float]:
        """The room that each further constraint leaves, which is negative if it is broken."""
        return {}

    def columns(self, state: State) -> tuple[object, ...]:
        """Further results at the optimum. Annotate it with the NamedTuple that it returns."""
        return ()


def file_of(variation: type) -> str:
    """The name of the file in which a class is written, or of its module if there is none."""
    try:
        return Path(inspect.getfile(variation)).name
    except (OSError, TypeError):  # as in a notebook
        return variation.__module__
