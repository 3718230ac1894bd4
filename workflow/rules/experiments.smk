# Any experiment: its cells, their combination, and default figures.
EXPERIMENTS = [
    *experiments(*PLAN.experiments),
    *expand(
        "{figures}/experiments/{name}_{kind}.png",
        figures=FIGURES,
        name=PLAN.experiments,
        kind=["supply", "profit"],
    ),
]
TARGETS += EXPERIMENTS


wildcard_constraints:
    experiment="[^/]+",
    cell="[^/]+",


rule experiments:
    input:
        EXPERIMENTS,


rule solve_cells:
    input:
        **script("solve_cells"),
        data=[],
    output:
        f"{RESULTS}/cells/{{experiment}}/{{cell}}.parquet",
    log:
        f"{LOGS}/solve_cells/{{experiment}}/{{cell}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        job=lambda w: PLAN.cells[w.experiment][w.cell],
    shell:
        RUN


rule combine_cells:
    input:
        **script("combine_cells"),
        data=lambda w: [
            f"{RESULTS}/cells/{w.experiment}/{cell}.parquet" for cell in PLAN.cells[w.experiment]
        ],
    output:
        f"{RESULTS}/experiments/{{experiment}}.parquet",
        f"{RESULTS}/experiments/{{experiment}}.csv",
    log:
        f"{LOGS}/combine_cells/{{experiment}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        job=lambda w: canonical(list(PLAN.cells[w.experiment])),
    shell:
        RUN


rule draw_experiment:
    input:
        **script("draw_experiment"),
        data=experiments("{experiment}"),
    output:
        [
            report(
                f"{FIGURES}/experiments/{{experiment}}_{kind}.png",
                caption=f"../report/experiment_{kind}.rst",
                category="5 Every experiment",
                labels={"experiment": "{experiment}", "figure": kind},
            )
            for kind in ("supply", "profit")
        ],
    log:
        f"{LOGS}/draw_experiment/{{experiment}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        job=lambda w: canonical({"name": PLAN.experiments[w.experiment].name}),
    shell:
        RUN
