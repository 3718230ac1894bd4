"""The command that gives the advice's figures again."""

import shlex
from collections.abc import Sequence

from refurbq.advice.staffing import technicians
from refurbq.outcomes.outcome import Outcome
from refurbq.parsing.fields import limit_as_data
from refurbq.scenario.schema import ETA, RULE, SERVERS, Scenario


def evaluate_command(scenario: Scenario, policy: Outcome, source: Sequence[str]) -> str:
    """`source` is the scenario's file and any `--set`, as they stood on the command line."""
    words = ["refurbq", "evaluate", *source, "--price", _exact(policy.refurbished_price)]
    if policy.caps is not None:
        words += ["--caps", str(policy.caps)]
    else:
        rows = (f"[{', '.join(map(_exact, row))}]" for row in policy.shares)
        words += ["--shares", f"[{', '.join(rows)}]"]

    advised = policy.scenario.policy
    changes = []
    if advised.priority != scenario.policy.priority:
        changes.append(f"{RULE}={advised.priority}")
    if advised.max_refurbishments != scenario.policy.max_refurbishments:
        changes.append(f"{ETA}={limit_as_data(advised.max_refurbishments)}")
    if technicians(policy) != scenario.stations.refurbishing.servers:
        changes.append(f"{SERVERS}={technicians(policy)}")
    if changes:
        words += ["--change", *changes]
    return shlex.join(words)


def _exact(value: float) -> str:
    return repr(float(value)).removesuffix(".0")
