"""A demand in which cannibalization and elasticity are untied from δ."""

from collections.abc import Iterator

from refurbq.inputs.scenario.schema import ETA
from refurbq.studies.config import OurPlan
from refurbq.studies.demand import cannibalization, facts, market
from refurbq.studies.jobs import (
    Drawing,
    Facts,
    Job,
    Lacking,
    Page,
    Table,
    call,
    drawn_by,
    experiment,
    table,
)
from refurbq.studies.robustness.drawn_scenarios import CANNIBALIZATION


def jobs(plan: OurPlan) -> Iterator[Job | Lacking]:
    if not plan.config.paper:
        return
    own = plan.experiments.get("cannibalization")
    if own is None or not own.deltas or set(own.axes) != {CANNIBALIZATION, ETA}:
        yield Lacking(
            "the study of demand, with its page, its figure and notebook 8",
            f"it needs an experiment cannibalization with δ values and just the axes "
            f"{CANNIBALIZATION} and {ETA}",
        )
        return

    # These three turn the demand line about an optimum, so no config can state their scenarios.
    deltas = plan.table_deltas
    effects = call(cannibalization.effects, scenario=own.base, deltas=deltas)
    material = plan.config.material_change
    conclusions = call(market.conclusions, scenario=own.base, deltas=deltas, material=material)
    yield Table("market_elasticity", call(market.elasticities, scenario=own.base))
    yield Table("market_cannibalization", effects)
    yield Table("market_conclusions", conclusions)

    turned = table("market_elasticity")
    yield Drawing(
        "market", drawn_by("demand.figure.draw", table=experiment("cannibalization"), turned=turned)
    )
    if plan.has_pages:
        eta = str(own.base.refurbishment_limit)
        yield Facts("demand", call(facts.facts, eta=eta, effects=table("market_cannibalization")))
        yield Page("market", ["demand"], figures=["market"])
