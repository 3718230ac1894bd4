"""Optimal refurbishing policies from a queueing network, after Vorasayan and Ryan.

The names here are the public interface (docs/usage.md). Submodules may change between releases.
"""

# The functions `optimize` and `simulate` share their names with two subpackages. Importing them
# here, after those, is what keeps the functions on top.
from refurbq.errors import InfeasibleError, InputError, RefurbqError
from refurbq.outcome import Outcome, evaluate, optimize
from refurbq.scenario.load import load_scenario
from refurbq.scenario.schema import Scenario
from refurbq.simulate.simulation import Simulation, simulate
from refurbq.study.sweep import sweep
from refurbq.version import VERSION as __version__

__all__ = [
    "InfeasibleError",
    "InputError",
    "Outcome",
    "RefurbqError",
    "Scenario",
    "Simulation",
    "__version__",
    "evaluate",
    "load_scenario",
    "optimize",
    "simulate",
    "sweep",
]
