"""What a network as data costs beside the fast model, and how that grows with its size."""

import statistics
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from refurbq import evaluate, load_scenario
from refurbq.modelling.flows import flows_of
from refurbq.modelling.stations import paper_network
from refurbq.network import Network, Station, Visit, solve

GRADED = "config/scenarios/graded.yaml"
STATIONS = 200
CLASSES = 10


def network() -> dict[str, float]:
    """Seconds of processor time for one policy, and the ratios of time at ten times the size."""
    scenario = load_scenario(GRADED, {"policy.priority": "grade"})
    shares = [[1, 0.5, 0]]
    policy = evaluate(scenario, 0.368, shares)

    def described() -> Network:
        flows = flows_of(scenario, shares)
        return paper_network(scenario, flows, policy.new_demand, policy.refurbished_demand)

    one_policy = {
        "described_and_solved": lambda: solve(described()),
        "solved": partial(solve, described()),
        "evaluate": partial(evaluate, scenario, 0.368, shares),
    }
    figures = _in_turns(one_policy, calls=100)

    sizes = {
        "base": _line(STATIONS, CLASSES),
        "stations": _line(10 * STATIONS, CLASSES),
        "classes": _line(STATIONS, 10 * CLASSES),
    }
    work: dict[str, Callable[[], object]] = {}
    for name, line in sizes.items():
        work[name] = partial(solve, line)
        work[f"{name}_bare"] = _bare_systems(line)
    seconds = _in_turns(work, calls=1)
    for name in ("stations", "classes"):
        figures[f"{name}_ratio"] = seconds[name] / seconds["base"]
        figures[f"{name}_bare_ratio"] = seconds[f"{name}_bare"] / seconds["base_bare"]
    return figures | {"base": seconds["base"], "base_bare": seconds["base_bare"]}


def _in_turns(work: dict[str, Callable[[], object]], calls: int) -> dict[str, float]:
    """The median time of a call of each, over rounds in which all have a turn."""
    seconds: dict[str, list[float]] = {name: [] for name in work}
    for _ in range(9):
        for name, call in work.items():
            start = time.process_time()
            for _ in range(calls):
                call()
            seconds[name].append((time.process_time() - start) / calls)
    return {name: statistics.median(rounds) for name, rounds in seconds.items()}


def _line(stations: int, classes: int) -> Network:
    """Stations in a row, each of which sends a tenth back to the one before as another class."""
    visits = {}
    for i, k in np.ndindex(stations, classes):
        routes = {(str(max(i - 1, 0)), str((k + 1) % classes)): 0.1}
        if i + 1 < stations:
            routes[str(i + 1), str(k)] = 0.9
        arrival_rate = 1 / classes if i == 0 else 0.0
        visits[str(i), str(k)] = Visit(0.4 + 0.2 * k / classes, 0.5, routes, arrival_rate)
    return Network({str(i): Station() for i in range(stations)}, visits)


def _bare_systems(line: Network) -> Callable[[], object]:
    """Solve two ready-made systems, with the patterns of the rates and of the variabilities."""
    by_visit = {}
    by_station = {}
    for place, visit in line.visits.items():
        for target, chance in visit.routes.items():
            by_visit[target, place] = chance
            by_station[target[0], place[0]] = chance
    systems = []
    for unknowns, weights in ((line.visits, by_visit), (line.stations, by_station)):
        number = {key: i for i, key in enumerate(unknowns)}
        rows = [number[target] for target, _ in weights]
        columns = [number[source] for _, source in weights]
        passed_on = sparse.csc_array((list(weights.values()), (rows, columns)))
        systems.append(sparse.eye_array(len(number), format="csc") - passed_on)
    return lambda: [spsolve(matrix, np.ones(matrix.shape[0])) for matrix in systems]
