# The paper's figures and its table.
PAPER_CATEGORY = "1 The paper"
# The PDFs are not committed, so a fresh clone has work to do although the PNGs are there.
PAPER = [
    *(figure_files(f"figure{number}") for number in range(1, 6)),
    table_files("eta_ranking"),
    f"{RESULTS}/tables/origin.json",
]
TARGETS += PAPER


rule paper:
    input:
        PAPER,


rule draw_figure1:
    input:
        **script("draw_figure"),
        data=[],
    output:
        figure_outputs("figure1", PAPER_CATEGORY),
    log:
        f"{LOGS}/draw_figure1.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        job=json_param({}),
    shell:
        RUN


use rule draw_figure1 as draw_figure2 with:
    input:
        **script("draw_figure"),
        data=experiments("variability_manufacturing"),
    output:
        figure_outputs("figure2", PAPER_CATEGORY),
    log:
        f"{LOGS}/draw_figure2.log",


use rule draw_figure1 as draw_figure3 with:
    input:
        **script("draw_figure"),
        data=experiments("variability_refurbishing"),
    output:
        figure_outputs("figure3", PAPER_CATEGORY),
    log:
        f"{LOGS}/draw_figure3.log",


use rule draw_figure1 as draw_figure4 with:
    input:
        **script("draw_figure"),
        data=experiments("repeatability"),
    output:
        figure_outputs("figure4", PAPER_CATEGORY),
    log:
        f"{LOGS}/draw_figure4.log",


use rule draw_figure1 as draw_figure5 with:
    input:
        **script("draw_figure"),
        data=experiments("priority"),
    output:
        figure_outputs("figure5", PAPER_CATEGORY),
    log:
        f"{LOGS}/draw_figure5.log",


rule rank_limits:
    input:
        **script("rank_limits"),
        data=experiments("repeatability"),
    output:
        table_outputs("eta_ranking", PAPER_CATEGORY),
        f"{RESULTS}/tables/eta_ranking.md",
        f"{RESULTS}/tables/eta_ranking.tex",
    log:
        f"{LOGS}/rank_limits.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        job=json_param({"deltas": PLAN.config.paper.table_deltas}),
    shell:
        RUN


rule record_origin:
    input:
        **script("record_origin"),
        data=[],
    output:
        f"{RESULTS}/tables/origin.json",
    log:
        f"{LOGS}/record_origin.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        job=json_param(PLAN.origin()),
    shell:
        RUN
