# The files of every experiment, and the settings of the jobs that make them.
# PLAN.cells has each experiment's matrix of cells, in jobs of one cell or one batch. Each job writes
# one parquet file. src/refurbq/experiments/config/matrix.py expands the config's axes into them.
from fingerprints import data_beside

from refurbq.experiments.grid.effort import minutes_to_solve
from refurbq.experiments.grid.jobs import CHECKS
from refurbq.modelling.catalogue import module_of

CELL = f"{RESULTS}/cells/{{experiment}}/{{cell}}.parquet"
FIGURE = f"{FIGURES}/experiments/{{figure}}.{{kind}}"
EXHIBITS = {name: each.exhibits for name, each in PLAN.experiments.items()}
# The experiment of each figure and table, by the stem of its files.
FIGURE_OF = {stem: name for name in EXHIBITS for stem in EXHIBITS[name].figures}
TABLE_OF = {stem: name for name in EXHIBITS for stem in EXHIBITS[name].tables}
QUOTING = [name for name in EXHIBITS if EXHIBITS[name].numbers]
NUMBERS = {kind: f"{RESULTS}/numbers.{kind}" for kind in ("tex", "json")}
# For the params of a user's own rule, which hands it to refurbq.exhibits.
LOOK = PLAN.config.look.model_dump(exclude_none=True)
UNASKED = {stem for each in EXHIBITS.values() for stem in each.on_request}
WITH_NOTES_APART = {
    stem for stem, name in FIGURE_OF.items() if EXHIBITS[name].figures[stem].look.notes is False
}
KINDS = ["supply", "profit"]
DEFAULT_FIGURES = expand("{name}_{kind}", name=EXHIBITS, kind=KINDS)


def cell_files(name):
    return expand(CELL, experiment=name, cell=PLAN.cells[name])


def cell_job(wildcards):
    planned_job = PLAN.cells[wildcards.experiment].get(wildcards.cell)
    return planned_job or PLAN.experiments[wildcards.experiment].single_cells()[wildcards.cell]


def cell_minutes(wildcards):
    return minutes_to_solve([cell_job(wildcards)])


def urgency(wildcards):
    return Urgency.FIRST if wildcards.experiment in URGENT else Urgency.LONG


def model_module(wildcards):
    """No import names a model's file, so its cells declare it."""
    name = PLAN.experiments[wildcards.experiment].model
    return name and module_of(name)


def model_data(wildcards):
    name = model_module(wildcards)
    return data_beside(name) if name else {}


def check_module(wildcards):
    return PLAN.experiments[wildcards.experiment].check and CHECKS


def figure_settings(name, *stems):
    figures = {stem: EXHIBITS[name].figures[stem].model_dump() for stem in stems}
    return {"axes": EXHIBITS[name].axes, "figures": figures}


def table_settings(name, stem):
    return {"axes": EXHIBITS[name].axes, "table": EXHIBITS[name].tables[stem].model_dump()}


def number_settings(name):
    numbers = {own: spec.model_dump() for own, spec in EXHIBITS[name].numbers.items()}
    return {"axes": EXHIBITS[name].axes, "numbers": numbers}


EXPERIMENTS = [
    *expand(f"{RESULTS}/experiments/{{name}}.{{kind}}", name=EXHIBITS, kind=["parquet", "csv"]),
    *expand(FIGURE, figure=sorted(FIGURE_OF.keys() - UNASKED), kind=["png", "pdf"]),
    *expand(FIGURE, figure=sorted(WITH_NOTES_APART - UNASKED), kind="txt"),
    *expand(table("{name}", "{kind}"), name=TABLE_OF, kind=["csv", "md", "tex", "typ"]),
    *(NUMBERS.values() if QUOTING else []),
]
TARGETS += [*EXPERIMENTS, table("origin", "json")]

# A file that matches PER_LEVEL and is not CURRENT is a user's, or comes from an earlier config.
PER_LEVEL = [
    "results/cells/*/*.parquet",
    "results/experiments/*.parquet",
    "results/experiments/*.csv",
    "figures/experiments/*.png",
    "figures/experiments/*.pdf",
    "results/tables/*.tex",
    "results/numbers.*",
]
CURRENT = [*EXPERIMENTS, *expand(FIGURE, figure=sorted(UNASKED), kind=["png", "pdf"])]
CURRENT += [path for name in PLAN.experiments for path in cell_files(name)]
