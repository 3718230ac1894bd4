"""The paper's open questions. Their experiments are in config/studies/open_questions.yaml."""

from collections.abc import Iterator

from refurbq.experiments.grid.effort import SECONDS_OF_AN_ORDER, minutes_for
from refurbq.studies.config import OurPlan
from refurbq.studies.jobs import (
    CORES,
    Facts,
    Job,
    Page,
    Table,
    call,
    experiment,
    table,
)
from refurbq.studies.open_questions import facts, lines, start_up

# To work out the time of the start-up study: it simulates two rules and an idle firm, and measures
# the steady state of each over twenty of the longest lives.
_FIRMS_OF_A_CASE = 3
_STEADY_LIVES = 20


def jobs(plan: OurPlan) -> Iterator[Job]:
    validation = plan.config.validation
    if validation and (lives := validation.start_up):
        needed = call(
            start_up.sales_needed,
            scenario=plan.experiments["priority"].base,
            deltas=list(lives.deltas),
            slopes=list(lives.slopes),
            lives=list(lives.lives),
            replications=lives.replications,
            seed=validation.seed,
            cores=CORES,
        )
        firms = len(lives.deltas) * len(lives.slopes) * _FIRMS_OF_A_CASE
        sales = lives.replications * sum(lives.lives) + _STEADY_LIVES * max(lives.lives)
        yield Table("start_up", needed, minutes=minutes_for(firms * sales * SECONDS_OF_AN_ORDER))
        yield Facts("start_up", call(facts.start_up, table=table("start_up")))
    if not plan.has_pages:
        return

    yield Facts("new_price", call(facts.new_price, table=experiment("best_new_price")))
    equal_load = plan.experiments.get("equal_load")
    if equal_load and (factory := equal_load.base.stations.manufacturing):
        load = call(
            facts.load,
            table=experiment("equal_load"),
            monopolist=experiment("best_new_price"),
            slope=equal_load.base.market.dismantle_price_slope,
            backorder_cost=factory.holding_cost,
        )
        yield Facts("load", load)
    separate = experiment("separate_lines")
    yield Facts("lines", call(lines.facts, separate=separate, shared=experiment("shared_line")))
    answers = call(
        facts.answers,
        material=plan.config.material_change,
        grading=experiment("grading"),
        shared=experiment("shared_facility"),
        categories=experiment("categories"),
        lives=experiment("life_cycle"),
    )
    yield Facts("answers", answers)
    yield Page("questions", ["new_price", "answers"], ["load", "lines", "start_up"])
