# The paper's figures and its table.
use rule base_figure as draw_figure1 with:
    output:
        figure_files("figure1", PAPER),
    log:
        f"{LOGS}/draw_figure1.log",
    priority: FIRST
    params:
        job=drawn_by("replication.figures.diagram.draw"),


use rule base_figure as draw_figure2 with:
    input:
        **variability("manufacturing"),
    output:
        figure_files("figure2", PAPER),
    log:
        f"{LOGS}/draw_figure2.log",
    priority: FIRST
    params:
        job=drawn_by("replication.figures.variability.draw", station="manufacturing"),


use rule base_figure as draw_figure3 with:
    input:
        **variability("refurbishing"),
    output:
        figure_files("figure3", PAPER),
    log:
        f"{LOGS}/draw_figure3.log",
    priority: FIRST
    params:
        job=drawn_by("replication.figures.variability.draw", station="refurbishing"),


use rule base_figure as draw_figure4 with:
    input:
        table=experiment("repeatability"),
    output:
        figure_files("figure4", PAPER),
    log:
        f"{LOGS}/draw_figure4.log",
    priority: FIRST
    params:
        job=drawn_by("replication.figures.repeatability.draw"),


use rule base_figure as draw_figure5 with:
    input:
        table=experiment("priority"),
    output:
        figure_files("figure5", PAPER),
    log:
        f"{LOGS}/draw_figure5.log",
    priority: FIRST
    params:
        job=drawn_by("replication.figures.priority.draw"),


rule rank_limits:
    input:
        experiment("repeatability"),
    output:
        csv=table("eta_ranking", "csv"),
        html=reported(table("eta_ranking", "html"), PAPER, "eta_ranking_table"),
        md=table("eta_ranking", "md"),
        tex=table("eta_ranking", "tex"),
        parquet=table("eta_ranking"),
    log:
        f"{LOGS}/rank_limits.log",
    priority: FIRST
    conda:
        ENVIRONMENT
    params:
        job=job("rank_limits", {"deltas": PLAN.config.paper.table_deltas}),
    script:
        "../scripts/rank_limits.py"


# The PDFs are not committed, so a fresh clone has work to do although the PNGs are there.
rule paper:
    input:
        outputs_of(*(getattr(rules, f"draw_figure{number}") for number in range(1, 6))),
        rules.rank_limits.output,
        rules.record_origin.output,
