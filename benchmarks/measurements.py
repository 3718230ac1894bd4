"""Each speed target as a measurement. Rivals run in the same process, turn about."""

import itertools
import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from busy_caps import split_grades
from peers import busy_shop, ciw_run, evolved_profit, same_shape
from scalar import slsqp_profit

from refurbq import InfeasibleError, Scenario, load_scenario, optimize, simulate, sweep
from refurbq.engine.formulas.batch import stack
from refurbq.engine.search.best import best_policies
from refurbq.experiments.grid.axes import deltas_of
from refurbq.experiments.grid.jobs import cells_of
from refurbq.inputs.scenario.schema import DELTA, ETA, RULE, SHARE_RULES
from refurbq.inputs.scenario.varying import vary
from refurbq.studies.accuracy.random_cases import random_scenario
from refurbq.studies.plan import plan
from refurbq.studies.replication.config import PAPER_AXES

GRADED = "config/scenarios/graded.yaml"
TEMPLATE = Path("src/refurbq/inputs/scenario/template.yaml")
# A child's peak memory starts at its parent's, so the parent has to be a small process.
_LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss)
"""


def timed(work: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    start = time.perf_counter()
    return work(*arguments, **options), time.perf_counter() - start


def solve(scenario: Scenario, deltas: Any) -> np.ndarray:
    return best_policies(stack([scenario], deltas=np.asarray(deltas))).profit


def paper_matrix() -> dict[str, float]:
    """Our search, SLSQP, and our search under `refined`, on every cell of the paper."""
    experiments = plan(Path("config/config.yaml"), [], {}).experiments
    seconds, leads = np.zeros(3), []
    for name in set(PAPER_AXES) - {"jackson"}:
        deltas = deltas_of(experiments[name].deltas, name)
        for job in experiments[name].single_cells().values():
            (cell,) = cells_of(job)
            scenario = cell.scenario
            if scenario.policy.priority != "free":
                ours, fast = timed(solve, scenario, deltas)
                theirs, slow = timed(list, (slsqp_profit(scenario, delta) for delta in deltas))
                refined = timed(solve, vary(scenario, {"approximation": "refined"}), deltas)[1]
                seconds += fast, slow, refined
                leads += list(ours - theirs)
    figures = dict(zip(("ours", "slsqp", "refined"), seconds, strict=True))
    return figures | {"optima": len(leads), "shortfall": max(-min(leads), 0), "lead": max(leads)}


def evolution(count: int = 200, seed: int = 11) -> dict[str, float]:
    rng, gaps, binding = np.random.default_rng(seed), [], 0
    for i in range(count):
        scenario = random_scenario(rng, SHARE_RULES[i % len(SHARE_RULES)])
        theirs = evolved_profit(scenario, i)
        try:
            best = optimize(scenario)
        except InfeasibleError:
            gaps.append(0 if theirs == -np.inf else np.inf)
            continue
        gaps.append(theirs - best.profit)
        binding += any(name.startswith("max_utilization") for name in best.binding)
    missed, agreed = sum(gap > 1e-10 for gap in gaps), sum(abs(gap) <= 1e-10 for gap in gaps)
    counts = {"count": count, "seed": seed, "binding": binding, "missed": missed, "agreed": agreed}
    return counts | {"shortfall": max(*gaps, 0)}


def scaling() -> list[dict[str, Any]]:
    """Time and memory at ten times the δ values, grades or η, over those before."""

    def cost(rule: str, points: int, grades: int = 3, eta: int = 3) -> np.ndarray:
        split = split_grades(load_scenario(GRADED), copies=grades // 3, spread=0.01)
        scenario = vary(split, {ETA: eta, RULE: rule})
        deltas = np.linspace(0.7, 0.95, points)
        seconds = min(timed(solve, scenario, deltas)[1] for _ in range(2))
        tracemalloc.start()
        solve(scenario, deltas)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return np.array([seconds, peak])

    rows = []
    for rule in SHARE_RULES:
        points = 4 if rule == "free" else 100
        before = cost(rule, points)
        for what, change in {"points": 10 * points, "grades": 30, "eta": 30}.items():
            seconds, memory = cost(rule, **{"points": points, what: change}) / before
            rows.append({"rule": rule, "what": what, "time": seconds, "memory": memory})
    return rows


def simulator() -> dict[str, dict[str, float]]:
    """Station visits per second on one core, with and without priorities."""
    rates = {}
    for rule in ("none", "grade"):
        best = optimize(load_scenario(GRADED, {RULE: rule}))
        policy = (best.scenario, best.refurbished_price, best.shares)
        simulate(*policy, horizon=1e3)  # compile, or load from the cache
        run, seconds = timed(simulate, *policy, cores=1)
        (_, visits), slow = timed(ciw_run, *policy, 1e5, 0)
        rates[rule] = {"ours": run.visits / seconds, "ciw": visits / slow}
    return rates


def measured_build(*arguments: str | Path, folder: Path = Path()) -> dict[str, float]:
    """Its wall time on two cores, its processor time, and the most memory of any process."""
    snakemake = [sys.executable, "-m", "snakemake", "--cores", "2", *arguments]
    command = [sys.executable, "-c", _LAUNCHER, *snakemake]
    run, seconds = timed(subprocess.run, command, cwd=folder, capture_output=True, text=True)
    if run.returncode:
        sys.exit(run.stderr)
    processor_seconds, memory = map(float, run.stdout.split()[-2:])
    megabytes = memory / (1e6 if sys.platform == "darwin" else 1e3)
    return {"seconds": seconds, "processor_seconds": processor_seconds, "megabytes": megabytes}


def workflow(config: str, *targets: str) -> dict[str, float]:
    """A build of this config into an empty folder."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "bench.yaml")
        path.write_text(f"output: {folder}\n{config}")
        return measured_build(*targets, "--configfile", path)


def start() -> dict[str, float]:
    """The processor time of a dry run of Figure 4, and of a Snakefile with one bare rule."""

    def processor_seconds(*arguments: str | Path, folder: str = ".") -> float:
        before = os.times()
        command = [sys.executable, "-m", "snakemake", "--dry-run", *arguments]
        subprocess.run(command, cwd=folder, capture_output=True, check=True)
        after = os.times()
        user = after.children_user - before.children_user
        return user + after.children_system - before.children_system

    bare = []
    ours = []
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "Snakefile").write_text("rule bare:\n    output: touch('done')\n")
        for _ in range(7):
            bare.append(processor_seconds(folder=folder))
            ours.append(processor_seconds("figures/figure4.png"))
    return {"seconds": float(np.median(ours)), "ratio": float(np.median(np.divide(ours, bare)))}


def many_optima(cells: int, points: int) -> dict[str, float]:
    config = f"""
willingness_to_pay: {{start: 0.7, stop: {0.7 + 0.25 * (1 - 0.5 / points)}, step: {0.25 / points}}}
experiments:
  large:
    scenario: {GRADED}
    set: {{{RULE}: grade}}
    axes:
      costs.dismantle: {{start: {0.04 / cells}, stop: 0.04, step: {0.04 / cells}}}
"""
    return workflow(config) | {"cells": cells, "points": points}


def least(work: Callable[..., Any], *arguments: Any) -> float:
    return min(timed(work, *arguments)[1] for _ in range(3))


def batches() -> dict[str, float]:
    """Seconds for one optimum, ours and SLSQP's, among scenarios that differ in more than δ."""
    graded, rng = load_scenario(GRADED, {RULE: "grade"}), np.random.default_rng(12)
    three_keys = {
        "costs.dismantle": np.linspace(0.01, 0.03, 20),
        "stations.store.holding_cost": np.linspace(2e-5, 1e-4, 20),
        "grades.0.refurbish_cost": np.linspace(0.03, 0.05, 10),
    }
    combinations = itertools.product(*(levels.tolist() for levels in three_keys.values()))
    swept = [vary(graded, dict(zip(three_keys, each, strict=True))) for each in combinations]
    drawn = same_shape(rng, 4000, "grade")
    figures = {
        "sweep": least(sweep, graded, three_keys) / len(swept),
        "sweep_slsqp": least(lambda: list(map(slsqp_profit, swept[::40]))) / 100,
        "random": least(lambda: best_policies(stack(drawn))) / len(drawn),
        "random_slsqp": least(lambda: [slsqp_profit(s, None, True) for s in drawn[:100]]) / 100,
        "alone": least(optimize, graded),
    }
    for rule in ("grade", "stock", "free"):
        curve = {DELTA: np.linspace(0.7, 0.95, 101)}
        figures[rule] = least(sweep, vary(graded, {RULE: rule}), curve) / 101
    return figures | {"shop": timed(optimize, busy_shop(10))[1]}


def command(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "refurbq", *arguments], capture_output=True, check=True)


def advice() -> dict[str, float]:
    """Whole commands on the file that `refurbq init` writes."""
    return {name: least(command, name, TEMPLATE) for name in ("optimize", "compare")}


def reports() -> dict[str, float]:
    """For that file and each test firm, the time of `report` over that of `compare`."""
    ratios = {}
    with tempfile.TemporaryDirectory() as folder:
        output = ("--output", Path(folder, "report.html"))
        command("report", TEMPLATE, *output)  # compiles the simulator
        for path in [TEMPLATE, *sorted(Path("tests/data/firms").glob("*.yaml"))]:
            report = timed(command, "report", path, *output)[1]
            ratios[path.stem] = report / timed(command, "compare", path)[1]
    return ratios
