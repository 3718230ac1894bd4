# Any experiment: its cells, their combination, and default figures.
KINDS = ["supply", "profit"]
EXPERIMENTS = [
    *experiments(*PLAN.experiments),
    *(f"{RESULTS}/experiments/{name}.csv" for name in PLAN.experiments),
    *(f"{FIGURES}/experiments/{name}_{kind}.png" for name in PLAN.experiments for kind in KINDS),
]
TARGETS += [*EXPERIMENTS, table("origin", "json")]

# A file that matches PER_LEVEL and is not CURRENT is a user's, or comes from an earlier config.
PER_LEVEL = [
    "results/cells/*/*.parquet",
    "results/variants/*.parquet",
    "results/experiments/*.parquet",
    "results/experiments/*.csv",
    *(f"figures/experiments/*_{kind}.png" for kind in KINDS),
]
CURRENT = [
    *EXPERIMENTS,
    *map(variant, PLAN.variants),
    *(path for name in PLAN.experiments for path in cell_files(name)),
]


wildcard_constraints:
    experiment="[^/]+",
    cell="[^/]+",


rule experiments:
    input:
        EXPERIMENTS,


rule solve_cells:
    input:
        STAMP,
    output:
        f"{RESULTS}/cells/{{experiment}}/{{cell}}.parquet",
    log:
        f"{LOGS}/solve_cells/{{experiment}}/{{cell}}.log",
    benchmark:
        f"{TIMES}/solve_cells/{{experiment}}/{{cell}}.tsv"
    priority: urgency
    conda:
        ENVIRONMENT
    resources:
        runtime=30,
    params:
        job=job("solve_cells", lambda w: PLAN.cells[w.experiment][w.cell]),
    script:
        "../scripts/solve_cells.py"


rule combine_cells:
    input:
        STAMP,
        cells=lambda w: cell_files(w.experiment),
    output:
        parquet=experiment("{experiment}"),
        csv=f"{RESULTS}/experiments/{{experiment}}.csv",
    log:
        f"{LOGS}/combine_cells/{{experiment}}.log",
    benchmark:
        f"{TIMES}/combine_cells/{{experiment}}.tsv"
    priority: urgency
    conda:
        ENVIRONMENT
    params:
        job=job("combine_cells", lambda w: list(PLAN.cells[w.experiment])),  # for their order
    script:
        "../scripts/combine_cells.py"


rule draw_experiment:
    input:
        STAMP,
        table=experiment("{experiment}"),
    output:
        [
            report(
                f"{FIGURES}/experiments/{{experiment}}_{kind}.png",
                caption=f"../report/experiment_{kind}.rst",
                category="5 Every experiment",
                labels={"experiment": "{experiment}", "figure": kind},
            )
            for kind in KINDS
        ],
    log:
        f"{LOGS}/draw_experiment/{{experiment}}.log",
    benchmark:
        f"{TIMES}/draw_experiment/{{experiment}}.tsv"
    conda:
        ENVIRONMENT
    params:
        job=job("draw_experiment", lambda w: {"name": PLAN.experiments[w.experiment].name}),
    script:
        "../scripts/draw_experiment.py"


rule record_origin:
    input:
        STAMP,
    output:
        table("origin", "json"),
    log:
        f"{LOGS}/record_origin.log",
    benchmark:
        f"{TIMES}/record_origin.tsv"
    conda:
        ENVIRONMENT
    params:
        # The job records its own versions. These are here only so that a change reruns it.
        job=job("record_origin", {"origin": PLAN.origin(), "launcher": versions()}),
    script:
        "../scripts/record_origin.py"
