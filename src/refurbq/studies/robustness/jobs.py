"""Every conclusion over scenarios drawn from ranges. It needs no other section of the config."""

import math
from collections.abc import Iterator

from refurbq.experiments.grid import effort
from refurbq.files import file_stem
from refurbq.studies.config import OurPlan
from refurbq.studies.jobs import (
    CORES,
    Data,
    Drawing,
    Facts,
    Job,
    Table,
    call,
    drawn_by,
    several,
    table,
)
from refurbq.studies.robustness import draws, facts, tables
from refurbq.studies.robustness.config import Robustness
from refurbq.studies.robustness.counterexamples import counterexamples

# About how many optima and simulated policies the study needs, to work out the time of its jobs.
_OPTIMA_OF_A_SAMPLE = 15
_SLOW_OPTIMA_OF_A_SAMPLE = 2
_RUNS_OF_THE_COUNTEREXAMPLES = 200


def jobs(plan: OurPlan) -> Iterator[Job]:
    study = plan.config.robustness
    scenario = plan.sampled
    if study is None or scenario is None:
        return
    material = plan.config.material_change

    numbered = {str(job): job for job in range(math.ceil(study.samples / study.samples_per_job))}
    relaxed = {f"relaxed-{file_stem(name)}": name for name in study.relaxations}
    every_job: dict[str, int | str] = {**numbered, **relaxed}
    for position, (stem, job) in enumerate(every_job.items()):
        samples = call(draws.solve_samples, scenario=scenario, study=study, job=job)
        yield Data(
            f"samples/{stem}",
            samples,
            rule=f"solve_samples_{position}",
            urgency=effort.Urgency.LONG,
            minutes=_minutes_of_samples(study, is_relaxed=stem in relaxed),
        )

    own = several("samples", list(numbered))
    every = several("samples", list(every_job))
    summary = call(tables.summary, samples=own, study=study, material=material)
    regimes = call(tables.regimes, samples=every, study=study, material=material)
    examples = call(
        counterexamples, robustness=table("robustness"), scenario=scenario, study=study, cores=CORES
    )
    yield Table("robustness", summary, urgency=effort.Urgency.LONG)
    yield Table("robustness_by_regime", regimes)
    sobol_optima = study.sobol_samples * (len(study.ranges) + 2)
    minutes = effort.minutes_for(sobol_optima * effort.SECONDS_OF_AN_OPTIMUM)
    yield Table("sobol", call(draws.sobol, scenario=scenario, study=study), minutes=minutes)
    orders = study.orders * _RUNS_OF_THE_COUNTEREXAMPLES
    minutes = effort.minutes_for(orders * effort.SECONDS_OF_AN_ORDER)
    yield Table("counterexamples", examples, urgency=effort.Urgency.LONG, minutes=minutes)

    by_regime = table("robustness_by_regime")
    sobol = table("sobol")
    yield Drawing(
        "robustness",
        drawn_by("robustness.figure.draw", regimes=by_regime, sobol=sobol, scenario=scenario),
    )
    if plan.has_pages:
        yield Facts(
            "robustness",
            call(
                facts.facts,
                study=study,
                summary=table("robustness"),
                by_regime=by_regime,
                sobol=sobol,
                examples=table("counterexamples"),
            ),
        )


def _minutes_of_samples(study: Robustness, is_relaxed: bool) -> int:
    samples = study.relaxed_samples if is_relaxed else min(study.samples, study.samples_per_job)
    slow = min(samples, study.slow_samples)
    seconds = samples * _OPTIMA_OF_A_SAMPLE * effort.SECONDS_OF_AN_OPTIMUM
    seconds += slow * _SLOW_OPTIMA_OF_A_SAMPLE * effort.SECONDS_OF_A_SLOW_OPTIMUM
    return effort.minutes_for(seconds)
