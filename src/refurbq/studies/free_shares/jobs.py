"""What free shares add to the paper's rules, and what a limit adds under wear."""

from collections.abc import Iterator

from refurbq.experiments.config.schema import Experiment
from refurbq.experiments.grid.axes import deltas_of
from refurbq.studies.config import OurPlan
from refurbq.studies.free_shares import facts, free_rule
from refurbq.studies.jobs import (
    Drawing,
    Facts,
    Job,
    Table,
    call,
    drawn_by,
    experiment,
    several,
    table,
)


def experiments(plan: OurPlan) -> dict[str, Experiment]:
    if not plan.config.paper:
        return {}
    curve = deltas_of(plan.experiments["wear"].deltas, "wear")
    return plan.on_the_scenario_of("wear", "free_shares", {"free_shares.rules": curve})


def jobs(plan: OurPlan) -> Iterator[Job]:
    if not plan.config.paper:
        return
    both = several("experiments", ["priority", "wear"])
    yield Table("free_rule", call(free_rule.left_on_the_table, results=both))
    limits = call(free_rule.limits_under_wear, optima=experiment("free_shares.limits"))
    yield Table("eta_under_wear", limits)
    at_best = call(free_rule.at_their_best_limits, optima=experiment("free_shares.rules"))
    yield Table("rules_at_best_limit", at_best)
    drawing = drawn_by(
        "free_shares.figure.draw", paper=experiment("priority"), wear=experiment("wear")
    )
    yield Drawing("free_rule", drawing)
    if plan.has_pages:
        quoted = call(
            facts.facts,
            free=table("free_rule"),
            limits=table("eta_under_wear"),
            at_best=table("rules_at_best_limit"),
        )
        yield Facts("wear", quoted)
