# Any experiment: its cells, their combination, and its figures, tables and numbers.
from refurbq.version import versions


include: "matrix.smk"


wildcard_constraints:
    experiment=one_of(PLAN.experiments),
    cell="[^/]+",


rule experiments:
    input:
        EXPERIMENTS,


rule solve_cells:
    input:
        stamps("solve_cells"),
    output:
        CELL,
    log:
        f"{LOGS}/solve_cells/{{experiment}}/{{cell}}.log",
    benchmark:
        f"{TIMES}/solve_cells/{{experiment}}/{{cell}}.tsv"
    priority: urgency
    conda:
        ENVIRONMENT
    resources:
        **NEEDS | {"runtime": cell_minutes},
    params:
        job=job("solve_cells", cell_job, model_module, check_module),
        data=model_data,
    script:
        "../scripts/solve_cells.py"


rule combine_cells:
    input:
        stamps("combine_cells"),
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
    resources:
        **NEEDS,
    params:
        job=job("combine_cells", lambda w: list(PLAN.cells[w.experiment])),  # for their order
    script:
        "../scripts/combine_cells.py"


rule draw_experiment:
    input:
        stamps("draw_experiment"),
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
        [f"{FIGURES}/experiments/{{experiment}}_{kind}.pdf" for kind in KINDS],
    log:
        f"{LOGS}/draw_experiment/{{experiment}}.log",
    benchmark:
        f"{TIMES}/draw_experiment/{{experiment}}.tsv"
    conda:
        ENVIRONMENT
    resources:
        **NEEDS,
    params:
        job=job(
            "draw_experiment",
            lambda w: figure_settings(w.experiment, *(f"{w.experiment}_{kind}" for kind in KINDS)),
        ),
    script:
        "../scripts/draw_experiment.py"


rule draw_named_figure:
    input:
        stamps("draw_named_figure"),
        table=lambda w: experiment(FIGURE_OF[w.figure]),
    output:
        report(
            f"{FIGURES}/experiments/{{figure}}.png",
            caption="../report/named_figure.rst",
            category="5 Every experiment",
            labels={"figure": "{figure}"},
        ),
        f"{FIGURES}/experiments/{{figure}}.pdf",
    log:
        f"{LOGS}/draw_named_figure/{{figure}}.log",
    benchmark:
        f"{TIMES}/draw_named_figure/{{figure}}.tsv"
    wildcard_constraints:
        figure=one_of(FIGURE_OF.keys() - DEFAULT_FIGURES),
    conda:
        ENVIRONMENT
    resources:
        **NEEDS,
    params:
        job=job("draw_experiment", lambda w: figure_settings(FIGURE_OF[w.figure], w.figure)),
    script:
        "../scripts/draw_experiment.py"


rule write_notes:
    input:
        stamps("write_notes"),
        table=lambda w: experiment(FIGURE_OF[w.figure]),
    output:
        f"{FIGURES}/experiments/{{figure}}.txt",
    log:
        f"{LOGS}/write_notes/{{figure}}.log",
    benchmark:
        f"{TIMES}/write_notes/{{figure}}.tsv"
    wildcard_constraints:
        figure=one_of(FIGURE_OF),
    conda:
        ENVIRONMENT
    resources:
        **NEEDS,
    params:
        job=job("write_notes", lambda w: figure_settings(FIGURE_OF[w.figure], w.figure)),
    script:
        "../scripts/write_notes.py"


rule tabulate_named_table:
    input:
        stamps("tabulate_named_table"),
        table=lambda w: experiment(TABLE_OF[w.table]),
    output:
        csv=table("{table}", "csv"),
        md=table("{table}", "md"),
        tex=table("{table}", "tex"),
        typ=table("{table}", "typ"),
        html=report(
            table("{table}", "html"),
            caption="../report/named_table.rst",
            category="5 Every experiment",
            labels={"table": "{table}"},
        ),
    log:
        f"{LOGS}/tabulate_named_table/{{table}}.log",
    benchmark:
        f"{TIMES}/tabulate_named_table/{{table}}.tsv"
    wildcard_constraints:
        table=one_of(TABLE_OF),
    conda:
        ENVIRONMENT
    resources:
        **NEEDS,
    params:
        job=job("tabulate_experiment", lambda w: table_settings(TABLE_OF[w.table], w.table)),
    script:
        "../scripts/tabulate_experiment.py"


# A study from before this rule may have one of its own, with the same name or files.
if QUOTING:

    rule write_numbers:
        input:
            stamps("write_numbers"),
            tables=[experiment(name) for name in QUOTING],
        output:
            **NUMBERS,
        log:
            f"{LOGS}/write_numbers.log",
        benchmark:
            f"{TIMES}/write_numbers.tsv"
        conda:
            ENVIRONMENT
        resources:
            **NEEDS,
        params:
            job=job("write_numbers", lambda w: list(map(number_settings, QUOTING))),
        script:
            "../scripts/write_numbers.py"


rule record_origin:
    input:
        stamps("record_origin"),
    output:
        table("origin", "json"),
    log:
        f"{LOGS}/record_origin.log",
    benchmark:
        f"{TIMES}/record_origin.tsv"
    conda:
        ENVIRONMENT
    resources:
        **NEEDS,
    params:
        # The job records its own versions. These are here only so that a change reruns it.
        job=job("record_origin", {"origin": PLAN.origin(), "launcher": versions()}),
    script:
        "../scripts/record_origin.py"
