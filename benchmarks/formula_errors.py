"""How far `network.solve` is from the exact waits of G/M/m queues with gamma gaps."""

import itertools
import math

import numpy as np
from scipy import optimize

from refurbq.network import Network, Station, Visit, solve

SERVERS = (1, 3, 20)
LOADS = (0.5, 0.7, 0.9)
ARRIVAL_SCVS = (0, 0.5, 4)


def exact_wait(servers: int, load: float, scv: float) -> float:
    """At a mean service of 1, by Takács's formula."""
    gap = 1 / (servers * load)

    def transform(rate: float) -> float:
        return np.exp(-rate * gap) if scv == 0 else (1 + rate * gap * scv) ** (-1 / scv)

    sigma = optimize.brentq(lambda s: transform(servers * (1 - s)) - s, 0, 1 - 1e-9)
    product = 1.0
    inverse = 1 / (1 - sigma)
    for busy in range(1, servers + 1):
        chance = transform(busy)
        product *= chance / (1 - chance)
        balance = (servers * (1 - chance) - busy) / (servers * (1 - sigma) - busy)
        inverse += math.comb(servers, busy) * balance / (product * (1 - chance))
    return 1 / (inverse * servers * (1 - sigma) ** 2)


def formula_wait(servers: int, load: float, scv: float) -> float:
    visit = Visit(1, arrival_rate=servers * load, arrival_scv=scv)
    return (
        solve(Network({"desk": Station(servers)}, {("desk", "guest"): visit})).stations["desk"].wait
    )


def table() -> list[str]:
    """The rows of docs/modelling.md: the formula's wait as a multiple of the exact one."""
    rows = []
    for scv, servers in itertools.product(ARRIVAL_SCVS, SERVERS):
        ratios = [
            formula_wait(servers, each, scv) / exact_wait(servers, each, scv) for each in LOADS
        ]
        rows.append(f"| {scv:g} | {servers} | {' | '.join(map(_rounded, ratios))} |")
    return rows


def _rounded(ratio: float) -> str:
    return f"{float(f'{ratio:.2g}'):,g}"


if __name__ == "__main__":
    print(*table(), sep="\n")
