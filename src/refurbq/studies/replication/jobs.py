"""What of the paper holds, and on what assumptions. workflow/rules/paper.smk has its exhibits."""

from collections.abc import Iterator

from refurbq.experiments.grid.axes import deltas_of
from refurbq.experiments.grid.effort import Urgency
from refurbq.studies.config import OurPlan
from refurbq.studies.jobs import (
    Chapter,
    Drawing,
    Facts,
    Job,
    Table,
    call,
    drawn_by,
    experiment,
    several,
    stored,
    table,
)
from refurbq.studies.replication import calibration, table2
from refurbq.studies.replication.claims.conclusions import conclusions
from refurbq.studies.replication.claims.sizes import effect_sizes
from refurbq.studies.replication.claims.table import check_claims
from refurbq.studies.replication.config import CLAIM_EXPERIMENTS, DRAWN, LATER_RETURN, SCV
from refurbq.studies.replication.facts import calibration as calibration_facts
from refurbq.studies.replication.facts import findings, limits, readings
from refurbq.studies.replication.figures import optima
from refurbq.studies.replication.price_forms import tables as price_forms
from refurbq.studies.replication.proof.bounds import table2_bounds
from refurbq.studies.replication.published import Published


def jobs(plan: OurPlan) -> Iterator[Job]:
    if plan.published is None:
        return
    yield Table("curves", call(optima.curves, results=several("experiments", DRAWN)), Chapter.PAPER)
    yield from _claims(plan, plan.published)
    yield from _beyond(plan, plan.published)
    if plan.config.calibration:
        yield from _calibration(plan, plan.published)
    if plan.config.calibration and plan.config.validation:
        yield from _facts(plan, plan.published)


def _claims(plan: OurPlan, published: Published) -> Iterator[Job]:
    results = several("experiments", CLAIM_EXPERIMENTS)
    retests = [name for name in plan.variants if name.startswith(("refined", "slope-", "reading-"))]
    claims = call(
        check_claims,
        results=results,
        published=published,
        material=plan.config.material_change,
        variants=several("variants", retests) or {},
        contrasts=stored("simulations/contrasts") if plan.config.validation else None,
    )
    yield Table("claims", claims, Chapter.REPLICATION, rule="check_claims", urgency=Urgency.LONG)
    yield Table("conclusions", call(conclusions, claims=table("claims")), Chapter.REPLICATION)
    proof = call(table2_bounds, repeatability=experiment("repeatability"), deltas=plan.table_deltas)
    yield Table("table2_bounds", proof, Chapter.REPLICATION, rule="prove_table2")
    if plan.config.validation:
        refined = stored("variants/refined")
        sizes = call(effect_sizes, results=results, published=published, refined=refined)
        yield Table("effect_sizes", sizes, Chapter.REPLICATION)


def _beyond(plan: OurPlan, published: Published) -> Iterator[Job]:
    rules = stored("variants/rules")
    single_grade = plan.experiments["variability_manufacturing"].base
    yield Table("eta_ranking_by_rule", call(table2.ranking_by_rule, rules=rules))
    yield Table("eta_stakes", call(table2.stakes, rules=rules))
    best_limit = drawn_by(
        "replication.policy_map.draw", table=experiment("policy_map"), published=published
    )
    yield Drawing("policy_map", best_limit)
    yield Drawing("profit_surface", drawn_by("replication.surface.draw", scenario=single_grade))


def _calibration(plan: OurPlan, published: Published) -> Iterator[Job]:
    table_2 = experiment("repeatability")
    others = [name for name in plan.variants if name.startswith("reading-")]
    calls = {
        "calibration": call(
            calibration.slope_evidence, slopes=stored("variants/slopes"), published=published
        ),
        "readings": call(
            calibration.reading_evidence,
            readings=stored("variants/readings"),
            ours=several("experiments", ["variability_refurbishing", "repeatability"]),
            others=several("variants", others) or {},
            published=published,
            delta=_delta_of_figure_3(plan),
        ),
        "readings_refitted": call(
            price_forms.refitted, readings=stored("variants/readings"), published=published
        ),
        "price_forms": call(
            price_forms.price_forms,
            repeatability=table_2,
            scenario=plan.experiments["priority"].base,
            published=published,
        ),
        "left_out": call(price_forms.left_out, repeatability=table_2, published=published),
    }
    for name, tabulation in calls.items():
        yield Table(name, tabulation, Chapter.REPLICATION)
    evidence = table("calibration")
    drawing = drawn_by(
        "replication.figures.calibration.draw",
        evidence=evidence,
        published=published,
        slope=_slope(plan),
    )
    yield Drawing("calibration", drawing, Chapter.REPLICATION)


def _facts(plan: OurPlan, published: Published) -> Iterator[Job]:
    assert plan.config.calibration is not None
    named = {each.name: row for row, each in enumerate(plan.config.calibration.readings, 1)}
    yield Facts(
        "calibration",
        call(
            calibration_facts.facts,
            slope=_slope(plan),
            published=published,
            evidence=table("calibration"),
            forms=table("price_forms"),
        ),
    )
    yield Facts(
        "limits",
        call(
            limits.facts,
            published=published,
            ranking=table("eta_ranking"),
            by_rule=table("eta_ranking_by_rule"),
            stakes=table("eta_stakes"),
            bounds=table("table2_bounds"),
        ),
    )
    yield Facts(
        "findings",
        call(
            findings.facts,
            material=plan.config.material_change,
            scvs=plan.levels("variability_manufacturing", SCV["manufacturing"]),
            later_returns=plan.levels("repeatability", LATER_RETURN),
            claims=table("claims"),
            conclusions=table("conclusions"),
            sizes=table("effect_sizes"),
        ),
    )
    yield Facts(
        "readings",
        call(
            readings.facts,
            named={name: row for name, row in named.items() if name},
            evidence=table("readings"),
            refitted=table("readings_refitted"),
            conclusions=table("conclusions"),
        ),
    )


def _slope(plan: OurPlan) -> float:
    return plan.experiments["repeatability"].base.market.dismantle_price_slope


def _delta_of_figure_3(plan: OurPlan) -> float:
    """Readings are compared where that figure is simulated, or else at the scenario's own δ."""
    validation = plan.config.validation
    if validation and validation.shift_deltas:
        return deltas_of(validation.shift_deltas, "validation")[-1]
    delta = plan.experiments["variability_refurbishing"].base.market.willingness_to_pay
    assert delta is not None  # the paper's experiments all have one
    return delta
