"""The best policy of each scenario in a batch. docs/methods.md says how far it is global."""

import numpy as np

from refurbq import tolerances
from refurbq.engine.formulas.batch import Batch
from refurbq.engine.formulas.constraints import is_met
from refurbq.engine.formulas.flows import mix_of_shares
from refurbq.engine.formulas.queues import loads
from refurbq.engine.search.caps.best import best_caps
from refurbq.engine.search.policies import Policies, refurbish_nothing
from refurbq.engine.search.shares.free import best_free
from refurbq.engine.search.shares.ordered import best_under_rule
from refurbq.inputs.scenario.rules import MEANING


def best_policies(batch: Batch) -> Policies:
    """The best policy under the batch's rule. In a tie, nothing is refurbished."""
    meaning = MEANING[batch.rule]
    best = refurbish_nothing(batch)
    if meaning.sets_caps:
        best.caps = np.zeros(best.shares.shape[1:])
    if batch.limit == 0:
        return best
    if meaning.sets_caps:
        refurbishing = best_caps(batch)
    elif meaning.chooses:
        refurbishing = best_under_rule(batch, batch.rule)
    else:
        refurbishing = best_free(batch)
    best.adopt(refurbishing, margin=tolerances.POLICY_SEARCH * batch.tolerance)
    best.shares = np.where(batch.classes.may_be_refurbished, best.shares, 0.0)
    return best


def why_infeasible(batch: Batch) -> str:
    """Name the stations that rule out refurbishing nothing, for one scenario with no policy."""
    nothing = mix_of_shares(batch.classes, batch.for_each_class(0.0))
    limit = batch.for_each(batch.max_utilization).item()
    overloaded = []
    for name, load in loads(batch, nothing)._asdict().items():
        utilization = batch.for_each(batch.line.undisturbed * load).item()
        if not is_met(limit - utilization):
            overloaded.append(f"{name} (utilization {utilization:.4g})")
    return (
        f"no feasible policy: without refurbishing, {' and '.join(overloaded)} would exceed "
        f"constraints.max_utilization ({limit:g}), and no refurbishing policy relieves that "
        "within the constraints; add servers or shorten the mean time"
    )
