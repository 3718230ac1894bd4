"""The approximations against simulation, and the fit of their constants."""

from collections.abc import Iterator

from refurbq.experiments.grid.axes import deltas_of
from refurbq.experiments.grid.effort import SECONDS_OF_AN_ORDER, Urgency, minutes_for
from refurbq.studies.accuracy import capped, errors, facts, fit, probes, scores, shifts
from refurbq.studies.accuracy.config import Fit, Validation
from refurbq.studies.config import OurPlan
from refurbq.studies.jobs import (
    CORES,
    Chapter,
    Data,
    Drawing,
    Facts,
    Job,
    Page,
    Table,
    call,
    drawn_by,
    experiment,
    several,
    stored,
    table,
)
from refurbq.studies.replication.config import PAPER_AXES

_FIT_PARTS = 4
# About how many policies a job simulates for each of its cases, to work out its time.
_POLICIES_OF_A_SHIFT = 8
_POLICIES_OF_A_TABLE_DELTA = 6
_POLICIES_OF_A_GAIN = 2
_REPLICATIONS_OF_A_FITTED_CASE = 40


def jobs(plan: OurPlan) -> Iterator[Job]:
    if plan.config.validation:
        # Without the two parts that have jobs of their own, so that those rerun nothing else.
        settings = plan.config.validation.model_copy(update={"fit": Fit(), "start_up": None})
        yield from _simulations(plan, settings)
        yield from _summaries(settings)
        yield from _constants(plan.config.validation.fit)


def _simulations(plan: OurPlan, settings: Validation) -> Iterator[Job]:
    def minutes(policies: float) -> int:
        orders = policies * settings.orders * settings.replications
        return minutes_for(orders * SECONDS_OF_AN_ORDER)

    optima = several("experiments", list(PAPER_AXES))
    cells = sum(len(plan.experiments[name].cells) for name in PAPER_AXES)
    of_the_paper = cells * len(deltas_of(settings.deltas, "validation"))
    drawn = settings.random_scenarios + settings.held_out_scenarios
    for name, function, policies in (
        ("scores", scores.scores, of_the_paper + drawn),
        ("contrasts", probes.contrasts, of_the_paper * settings.comparison_factor),
    ):
        yield Data(
            f"simulations/{name}",
            call(function, results=optima, validation=settings, cores=CORES),
            rule=f"simulate_{name}",
            urgency=Urgency.LONG,
            minutes=minutes(policies),
        )
    shifted = deltas_of(settings.shift_deltas, "validation") if settings.shift_deltas else []
    for station in ("manufacturing", "refurbishing"):
        own = experiment(f"variability_{station}")
        yield Data(
            f"simulations/shifts_{station}",
            call(shifts.shifts, table=own, station=station, validation=settings, cores=CORES),
            rule=f"simulate_shifts_{station}",
            urgency=Urgency.FIRST,
            minutes=minutes(len(shifted) * _POLICIES_OF_A_SHIFT),
        )

    graded = plan.experiments["priority"].base
    at_optima = call(
        capped.at_optima,
        scenario=graded,
        deltas=plan.table_deltas,
        validation=settings,
        cores=CORES,
    )
    at_random = call(capped.at_random, validation=settings, cores=CORES)
    for name, run, policies in (
        ("stock_simulated", at_optima, len(plan.table_deltas) * _POLICIES_OF_A_TABLE_DELTA),
        ("stock_errors", at_random, settings.capped_scenarios * _POLICIES_OF_A_GAIN),
    ):
        yield Table(name, run, Chapter.VALIDATION, urgency=Urgency.LONG, minutes=minutes(policies))


def _summaries(settings: Validation) -> Iterator[Job]:
    scored = stored("simulations/scores")
    comparisons = call(errors.comparisons, contrasts=stored("simulations/contrasts"))
    yield Table("approximation_errors", call(errors.by_station, table=scored), Chapter.VALIDATION)
    yield Table("simulated_comparisons", comparisons, Chapter.VALIDATION)
    yield Drawing("validation", drawn_by("accuracy.figure.draw", scores=scored), Chapter.VALIDATION)
    yield Facts(
        "accuracy",
        call(
            facts.facts,
            settings=settings,
            errors=table("approximation_errors"),
            scores=scored,
            comparisons=table("simulated_comparisons"),
            manufacturing=stored("simulations/shifts_manufacturing"),
            refurbishing=stored("simulations/shifts_refurbishing"),
        ),
    )


def _constants(settings: Fit) -> Iterator[Job]:
    parts = [f"fit_{part}" for part in range(_FIT_PARTS)]
    cases = (settings.scenarios + settings.held_out) / _FIT_PARTS
    orders = cases * settings.orders * _REPLICATIONS_OF_A_FITTED_CASE
    minutes = minutes_for(orders * SECONDS_OF_AN_ORDER)
    for part, name in enumerate(parts):
        sample = call(fit.sample, fit=settings, part=part, parts=_FIT_PARTS)
        yield Data(
            f"simulations/{name}", sample, rule=f"simulate_{name}", minutes=minutes, on_request=True
        )
    constants = call(fit.constants, parts=several("simulations", parts))
    yield Table("constants", constants, Chapter.VALIDATION, on_request=True)
    yield Facts("constants", call(facts.constants, fitted=table("constants")), on_request=True)
    yield Page("constants", ["constants"], on_request=True)
