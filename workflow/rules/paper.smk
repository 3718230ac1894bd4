# The paper's experiments under other assumptions, and its Table 2.
RANKING = {kind: table("eta_ranking", kind) for kind in ("csv", "md", "tex", "parquet")}
TARGETS += RANKING.values()
CURRENT += [RANKING["tex"], *expand(f"{RESULTS}/variants/{{name}}.parquet", name=PLAN.variants)]


rule solve_variant:
    input:
        stamps("solve_variant"),
    output:
        f"{RESULTS}/variants/{{variant}}.parquet",
    log:
        f"{LOGS}/solve_variant/{{variant}}.log",
    benchmark:
        f"{TIMES}/solve_variant/{{variant}}.tsv"
    priority: LONG
    conda:
        ENVIRONMENT
    resources:
        **NEEDS
        | {"runtime": lambda w: minutes_to_solve(p["job"] for p in PLAN.variants[w.variant])},
    params:
        job=job("solve_cells", lambda w: PLAN.variants[w.variant]),
    script:
        "../scripts/solve_cells.py"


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
    priority: FIRST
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
        expand(f"{FIGURES}/figure{{number}}.{{kind}}", number=range(1, 6), kind=["png", "pdf"]),
        rules.rank_limits.output,
        rules.record_origin.output,
