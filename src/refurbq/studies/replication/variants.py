"""The paper's experiments under other assumptions. A variant is a list of named jobs."""

from collections.abc import Mapping
from typing import Any

from refurbq.errors import InputError
from refurbq.experiments.config.matrix import Matrix
from refurbq.experiments.grid.axes import deltas_of, levels_of
from refurbq.experiments.grid.jobs import Job, job_of
from refurbq.inputs.parsing.fields import limit_as_data
from refurbq.inputs.parsing.validation import validated
from refurbq.inputs.scenario.schema import ETA, PAPER_RULES, RULE, RULES, SHARE_RULES, Scenario
from refurbq.inputs.scenario.varying import vary
from refurbq.studies.replication.config import (
    CLAIM_EXPERIMENTS,
    OUR_AXES,
    PAPER_AXES,
    SLOPE,
    Calibration,
    Paper,
    Reading,
)

Variant = list[dict[str, Any]]
OUR_READING = "Our reading"


def variants(
    paper: Paper,
    calibration: Calibration | None,
    simulated_deltas: Any,
    matrices: Mapping[str, Matrix],
    source: str,
) -> dict[str, Variant]:
    """The variants that the config's sections need, by the stem of their result file."""
    _check_roles(paper, matrices, source)
    table, deltas = matrices["repeatability"], deltas_of(paper.table_deltas, source)
    found = {
        "rules": [
            _part(rule, table.name, job_of(table.base, table.cells, deltas, overrides={RULE: rule}))
            for rule in RULES
        ]
    }
    if simulated_deltas is not None:
        _check_solved(simulated_deltas, matrices, f"{source}: validation.deltas")
        found["refined"] = _whole(matrices, "refined", {"approximation": "refined"})
    if calibration:
        found |= _calibration(paper, calibration, matrices, source)
        for slope in calibration.claim_slopes:
            found[f"slope-{slope!r}"] = _whole(matrices, f"{slope:g}", {SLOPE: slope})
        for i, reading in enumerate(calibration.readings, 1):
            found[f"reading-{i}"] = _under_reading(matrices, reading)
    for variant in found.values():
        for part in variant:
            _refuse_invalid(part["job"], f"{source}: {part['variant']!r} in {part['experiment']}")
    return found


def _refuse_invalid(job: Job, source: str) -> None:
    """Its cells are valid already, so only what it sets in them can be wrong."""
    base = validated(Scenario, job["scenario"], source)
    for levels in job["cells"]:
        vary(base, dict(levels) | dict(job["set"]), source)


def _part(variant: str, experiment: str, job: Job) -> dict[str, Any]:
    return {"variant": variant, "experiment": experiment, "job": job}


def _whole(matrices: Mapping[str, Matrix], name: str, overrides: dict[str, Any]) -> Variant:
    """All that the claims read."""
    parts = []
    for experiment in CLAIM_EXPERIMENTS:
        matrix = matrices[experiment]
        cells = [levels for levels in matrix.cells if levels.get(RULE, "none") in PAPER_RULES]
        job = job_of(matrix.base, cells, matrix.deltas, matrix.census, overrides)
        parts.append(_part(name, experiment, job))
    return parts


def _under_reading(matrices: Mapping[str, Matrix], reading: Reading) -> Variant:
    """All that the claims read. A reading leaves our own scenario `wear` alone."""
    parts = []
    for name in CLAIM_EXPERIMENTS:
        matrix = matrices[name]
        limit = limit_as_data(matrix.base.policy.max_refurbishments)
        cells = [levels for levels in matrix.cells if levels.get(RULE, "none") in PAPER_RULES]
        for eta in dict.fromkeys(levels.get(ETA, limit) for levels in cells):
            changes = reading.single_grade if name in PAPER_AXES else {}
            if name in ("repeatability", "priority"):
                changes = reading.graded | reading.by_limit.get(eta, {})
            chosen = [levels for levels in cells if levels.get(ETA, limit) == eta]
            job = job_of(matrix.base, chosen, matrix.deltas, matrix.census, changes)
            parts.append(_part(reading.change, name, job))
    return parts


def _calibration(
    paper: Paper, calibration: Calibration, matrices: Mapping[str, Matrix], source: str
) -> dict[str, Variant]:
    table, rules = matrices["repeatability"], matrices["priority"]
    deltas = deltas_of(paper.table_deltas, source)
    slopes = []
    for slope in levels_of(calibration.slopes, f"{source}: calibration.slopes"):
        ranking = job_of(table.base, table.cells, deltas, overrides={SLOPE: slope})
        plateau = job_of(rules.base, [{RULE: "grade"}], deltas, overrides={SLOPE: slope})
        slopes += [_part(str(slope), table.name, ranking), _part(str(slope), rules.name, plateau)]

    changes = [reading.change for reading in calibration.readings]
    if len({OUR_READING, *changes}) <= len(changes):
        raise InputError(
            f"{source}: calibration.readings: a change is listed twice (got {changes})"
        )
    readings = []
    for reading in (Reading(change=OUR_READING), *calibration.readings):
        by_limit = {
            eta: reading.graded | reading.by_limit.get(eta, {})
            for eta in dict.fromkeys(levels[ETA] for levels in table.cells)
        }
        for eta, overrides in by_limit.items():
            cells = [levels for levels in table.cells if levels[ETA] == eta]
            job = job_of(table.base, cells, deltas, overrides=overrides)
            readings.append(_part(reading.change, table.name, job))
        limit = table.base.policy.max_refurbishments
        graded = by_limit.get(limit_as_data(limit), reading.graded)
        for name, base, overrides in (
            ("single_grade", matrices["variability_manufacturing"].base, reading.single_grade),
            ("graded", table.base, graded),
        ):
            job = job_of(base, [{}], [base.market.willingness_to_pay], overrides=overrides)
            readings.append(_part(reading.change, name, job))
    return {"slopes": slopes, "readings": readings}


def _check_roles(paper: Paper, matrices: Mapping[str, Matrix], source: str) -> None:
    for name, axes in (PAPER_AXES | OUR_AXES).items():
        if name not in matrices:
            raise InputError(f"{source}: experiments.{name}: is missing; `paper` needs it")
        if matrices[name].model:
            raise InputError(f"{source}: experiments.{name}.model: `paper` needs the library's own")
        if not matrices[name].deltas:
            raise InputError(
                f"{source}: experiments.{name}: `paper` needs values of willingness_to_pay"
            )
        if sorted(matrices[name].axes) != sorted(axes):
            raise InputError(
                f"{source}: experiments.{name}.axes: `paper` needs exactly {axes} "
                f"(got {matrices[name].axes}); add an experiment of your own for others"
            )
        if axes == [RULE]:
            rules = [levels[RULE] for levels in matrices[name].cells]
            if not set(rules) >= set(SHARE_RULES):
                raise InputError(
                    f"{source}: experiments.{name}.axes: `paper` needs the rules "
                    f"{', '.join(SHARE_RULES)} (got {rules})"
                )
    _check_solved(paper.table_deltas, matrices, f"{source}: paper.table_deltas")


def _check_solved(given: Any, matrices: Mapping[str, Matrix], source: str) -> None:
    solved = deltas_of(matrices["repeatability"].deltas, source)
    if missing := sorted(set(deltas_of(given, source)) - set(solved)):
        raise InputError(
            f"{source}: must be among the values of willingness_to_pay (got {missing})"
        )
