"""Optimal refurbishing policies from a queueing network, after Vorasayan and Ryan.

A manufacturer gets products back. Which should it refurbish, and at what price should it resell
them? Describe the product in a `Scenario`. Then `optimize` finds the best policy, `evaluate` and
`simulate` try a given one, and `sweep` optimizes over a grid of values.

>>> import refurbq
>>> best = refurbq.optimize(refurbq.example_scenario())
>>> best.gain > 0
True

The names here are the public interface, with those of `refurbq.modelling` and `refurbq.network`
for a model of your own, and those of `refurbq.exhibits` for a script of your own. Other submodules
may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from refurbq.errors import InfeasibleError, InputError, RefurbqError
from refurbq.version import VERSION as __version__

# These load on first use, so that the command line can catch Ctrl-C from its first moment.
_HOMES = {
    "inputs.scenario.load": ("example_scenario", "load_scenario"),
    "inputs.scenario.schema": ("Scenario",),
    "engine.outcomes.outcome": ("Outcome",),
    "engine.outcomes.interface": ("evaluate", "optimize"),
    "engine.simulator.simulation": ("Simulation", "simulate"),
    "experiments.solving.sweep": ("sweep",),
}
if TYPE_CHECKING:
    from refurbq.engine.outcomes.interface import evaluate, optimize
    from refurbq.engine.outcomes.outcome import Outcome
    from refurbq.engine.simulator.simulation import Simulation, simulate
    from refurbq.experiments.solving.sweep import sweep
    from refurbq.inputs.scenario.load import example_scenario, load_scenario
    from refurbq.inputs.scenario.schema import Scenario
else:

    def __getattr__(name):
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"refurbq.{home}"), name)
        raise AttributeError(f"module 'refurbq' has no attribute {name!r}")

    def __dir__():
        return __all__


__all__ = [
    "InfeasibleError",
    "InputError",
    "Outcome",
    "RefurbqError",
    "Scenario",
    "Simulation",
    "__version__",
    "evaluate",
    "example_scenario",
    "load_scenario",
    "optimize",
    "simulate",
    "sweep",
]
