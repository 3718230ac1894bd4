"""Any open queueing network as data, with the paper's decomposition and a simulation of it.

State a `Network` of `Station`s and `Visit`s, and hand it to `solve` or to `simulate`.
"""

from refurbq.network.decomposition import solve
from refurbq.network.description import Network, Station, Visit
from refurbq.network.results import Estimates, Measures, Solution
from refurbq.network.simulation import simulate

__all__ = ["Estimates", "Measures", "Network", "Solution", "Station", "Visit", "simulate", "solve"]
