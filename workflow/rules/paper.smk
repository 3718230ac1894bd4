# The paper's five figures and its Table 2.
#
# config/config.yaml states each experiment as a matrix, with a cell for each combination of its
# axes' levels. In experiments.smk, `solve_cells` finds each cell's optima and `combine_cells` joins
# them into results/experiments/NAME.parquet, which is the file `experiment("NAME")` here.
#
# `calls` names the function that draws a figure, within src/refurbq/studies. That function gets each
# named input as a table. `captioned` puts the figure into `snakemake --report`.
from refurbq.studies.replication.config import DRAWN

RANKING = {kind: table("eta_ranking", kind) for kind in ("csv", "md", "tex", "parquet")}


# Figure 1: the network.
rule draw_figure1:
    input:
        stamps("draw_figure1"),
    output:
        captioned(multiext(f"{FIGURES}/figure1", ".png", ".pdf")),
    log:
        f"{LOGS}/draw_figure1.log",
    benchmark:
        f"{TIMES}/draw_figure1.tsv"
    priority: Urgency.FIRST
    conda:
        ENVIRONMENT
    resources:
        **NEEDS,
    params:
        job=calls("replication.figures.diagram.draw"),
    script:
        "../scripts/run_study.py"


# Figure 2: the variability of manufacturing (section 3.1).
rule draw_figure2:
    input:
        stamps("draw_figure2"),
        **shifts_of("manufacturing"),
        table=experiment("variability_manufacturing"),
    output:
        captioned(multiext(f"{FIGURES}/figure2", ".png", ".pdf")),
    log:
        f"{LOGS}/draw_figure2.log",
    benchmark:
        f"{TIMES}/draw_figure2.tsv"
    priority: Urgency.FIRST
    conda:
        ENVIRONMENT
    resources:
        **NEEDS,
    params:
        job=calls("replication.figures.variability.draw", station="manufacturing"),
    script:
        "../scripts/run_study.py"


# Figure 3: the variability of refurbishing (section 3.1).
rule draw_figure3:
    input:
        stamps("draw_figure3"),
        **shifts_of("refurbishing"),
        table=experiment("variability_refurbishing"),
    output:
        captioned(multiext(f"{FIGURES}/figure3", ".png", ".pdf")),
    log:
        f"{LOGS}/draw_figure3.log",
    benchmark:
        f"{TIMES}/draw_figure3.tsv"
    priority: Urgency.FIRST
    conda:
        ENVIRONMENT
    resources:
        **NEEDS,
    params:
        job=calls("replication.figures.variability.draw", station="refurbishing"),
    script:
        "../scripts/run_study.py"


# Figure 4: the limit η and the return probability (section 3.2).
rule draw_figure4:
    input:
        stamps("draw_figure4"),
        table=experiment("repeatability"),
    output:
        captioned(multiext(f"{FIGURES}/figure4", ".png", ".pdf")),
    log:
        f"{LOGS}/draw_figure4.log",
    benchmark:
        f"{TIMES}/draw_figure4.tsv"
    priority: Urgency.FIRST
    conda:
        ENVIRONMENT
    resources:
        **NEEDS,
    params:
        job=calls("replication.figures.repeatability.draw"),
    script:
        "../scripts/run_study.py"


# Figure 5: the rules of priority (section 3.3).
rule draw_figure5:
    input:
        stamps("draw_figure5"),
        table=experiment("priority"),
    output:
        captioned(multiext(f"{FIGURES}/figure5", ".png", ".pdf")),
    log:
        f"{LOGS}/draw_figure5.log",
    benchmark:
        f"{TIMES}/draw_figure5.tsv"
    priority: Urgency.FIRST
    conda:
        ENVIRONMENT
    resources:
        **NEEDS,
    params:
        job=calls("replication.figures.priority.draw"),
    script:
        "../scripts/run_study.py"


# Table 2: the limits η, ranked by profit (section 3.2).
rule rank_limits:
    input:
        stamps("rank_limits"),
        table=experiment("repeatability"),
    output:
        **RANKING,
        html=reported(table("eta_ranking", "html"), ours.Chapter.PAPER, "eta_ranking_table"),
    log:
        f"{LOGS}/rank_limits.log",
    benchmark:
        f"{TIMES}/rank_limits.tsv"
    priority: Urgency.FIRST
    conda:
        ENVIRONMENT
    resources:
        **NEEDS,
    params:
        job=job("rank_limits", {"deltas": PLAN.table_deltas}),
    script:
        "../scripts/rank_limits.py"


# The PDFs are not committed, so a fresh clone has work to do although the PNGs are there.
rule paper:
    input:
        rules.draw_figure1.output,
        rules.draw_figure2.output,
        rules.draw_figure3.output,
        rules.draw_figure4.output,
        rules.draw_figure5.output,
        rules.rank_limits.output,
        rules.record_origin.output,


TARGETS += rules.paper.input
CURRENT += rules.paper.input
URGENT.update(DRAWN)
