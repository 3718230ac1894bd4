"""How soon a job should start, and how long it may take.

A cluster stops a job when its time is up. Each allowance is several times what we measured, so that
a slower processor finishes too.
"""

import math
from collections.abc import Iterable, Mapping
from enum import IntEnum

from refurbq.experiments.grid.axes import levels_of
from refurbq.experiments.grid.jobs import Job
from refurbq.inputs.parsing.fields import keyword
from refurbq.inputs.parsing.validation import overridden
from refurbq.inputs.scenario.schema import PAPER_RULES

LEAST_MINUTES = 10
# Nothing tells us how slow a user's own code is.
_LEAST_MINUTES_OF_A_MODEL = 30
# The seconds for one optimum under the paper's rules, and under `free` or `stock`.
SECONDS_OF_AN_OPTIMUM = 0.002
SECONDS_OF_A_SLOW_OPTIMUM = 0.5
_SECONDS_OF_A_MODEL = 3
_SECONDS_OF_A_SLOW_MODEL = 15
SECONDS_OF_AN_ORDER = 1e-6
"""In the simulator, on one core."""
_SECONDS_OF_A_CHECKED_ORDER = 5e-6  # a check simulates several policies
_ROUNDS_OF_A_MODELS_CHECK = 3  # since it may have a limit that reads a queue


class Urgency(IntEnum):
    """The paper's exhibits come first. Long jobs start next, so that short ones fill the gaps."""

    USUAL = 0
    LONG = 1
    FIRST = 2


def minutes_for(seconds: float) -> int:
    """The limit to ask for, if the work itself is allowed `seconds`."""
    return LEAST_MINUTES + math.floor(seconds / 60)


def minutes_to_solve(jobs: Iterable[Job]) -> int:
    return minutes_for(sum(map(_seconds_to_solve, jobs)))


def _seconds_to_solve(job: Job) -> float:
    points = len(levels_of(job["deltas"], "job")) if job["deltas"] else 1
    seconds = points * sum(_seconds_of_a_row(job, dict(levels)) for levels in job["cells"])
    if "model" in job:
        seconds += 60 * (_LEAST_MINUTES_OF_A_MODEL - LEAST_MINUTES)
    return seconds


def _seconds_of_a_row(job: Job, levels: Mapping[str, object]) -> float:
    is_slow = _rule_of(job, levels) not in PAPER_RULES
    if "model" in job:
        solving: float = _SECONDS_OF_A_SLOW_MODEL if is_slow else _SECONDS_OF_A_MODEL
    else:
        solving = SECONDS_OF_A_SLOW_OPTIMUM if is_slow else SECONDS_OF_AN_OPTIMUM
    checked_orders = job["check"]["orders"] if "check" in job else 0
    checked_orders *= _ROUNDS_OF_A_MODELS_CHECK if "model" in job else 1
    return solving + checked_orders * _SECONDS_OF_A_CHECKED_ORDER


def _rule_of(job: Job, levels: Mapping[str, object]) -> str:
    changes = dict(levels)
    for axis, cases in job.get("cases", {}).items():
        changes |= dict(cases[levels[axis]])
    changes |= dict(job["set"])
    of_policy = {key: value for key, value in changes.items() if key.startswith("policy")}
    policy = overridden({"policy": job["scenario"]["policy"]}, of_policy, "job")["policy"]
    return keyword(policy.get("priority", "none"))
