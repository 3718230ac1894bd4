"""Caps on stock, in the scenario of the paper's priority rules."""

from collections.abc import Iterator

from refurbq.experiments.config.schema import Experiment
from refurbq.experiments.grid.axes import deltas_of
from refurbq.studies.caps import facts, stock_caps
from refurbq.studies.config import OurPlan
from refurbq.studies.jobs import (
    Drawing,
    Facts,
    Job,
    Page,
    Table,
    call,
    drawn_by,
    experiment,
    table,
)


def experiments(plan: OurPlan) -> dict[str, Experiment]:
    if not plan.config.validation:
        return {}
    graded = plan.experiments["priority"]
    deltas: dict[str, list[float] | None] = {
        "caps.gain": deltas_of(graded.deltas, "priority"),
        "caps.substitution": plan.table_deltas[1::2] or plan.table_deltas,
    }
    own = plan.on_the_scenario_of("priority", "caps", deltas)
    # The file's volumes are multiples of the paper's firm, and this config may have another.
    axes = own["caps.scale"].axes | {"volume": stock_caps.volumes(graded.base)}
    return own | {"caps.scale": own["caps.scale"].model_copy(update={"axes": axes})}


def jobs(plan: OurPlan) -> Iterator[Job]:
    if not plan.config.validation:
        return
    yield Table("stock_gain", call(stock_caps.gains, optima=experiment("caps.gain")))
    yield Table("stock_prices", call(stock_caps.prices, optima=experiment("caps.prices")))
    substitution = call(stock_caps.substitution, optima=experiment("caps.substitution"))
    yield Table("stock_substitution", substitution)
    yield Table("stock_scale", call(stock_caps.scale, optima=experiment("caps.scale")))
    yield Drawing(
        "stock",
        drawn_by(
            "caps.figure.draw",
            gain=table("stock_gain"),
            price=table("stock_prices"),
            substituted=table("stock_substitution"),
            scaled=table("stock_scale"),
            simulated=table("stock_simulated"),
        ),
    )
    if plan.has_pages:
        yield Facts(
            "caps",
            call(
                facts.facts,
                delta=plan.experiments["priority"].base.market.willingness_to_pay or 0,
                gain=table("stock_gain"),
                prices=table("stock_prices"),
                substituted=table("stock_substitution"),
                scaled=table("stock_scale"),
                errors=table("stock_errors"),
            ),
        )
        yield Page("stock", ["caps"], figures=["stock"])
