# What of the paper holds and on what assumptions, and what we add to it.
REPLICATION_CATEGORY, BEYOND_CATEGORY = "2 Replication", "4 Beyond the paper"
PUBLISHED = [PLAN.config.paper.published_table, PLAN.config.paper.published_plateau]
SINGLE_GRADE = PLAN.experiments["variability_manufacturing"].base
TARGETS += map(figure_files, ["profit_surface", "policy_map", "free_rule"])
TARGETS += map(table_files, ["claims", "free_rule"])


use rule solve_cells as solve_variant with:
    output:
        f"{RESULTS}/variants/{{variant}}.parquet",
    log:
        f"{LOGS}/solve_variant/{{variant}}.log",
    params:
        job=lambda w: PLAN.variants[w.variant],


rule check_claims:
    input:
        **script("check_claims"),
        data=[
            *experiments(*CLAIM_EXPERIMENTS),
            *(
                f"{RESULTS}/variants/{name}.parquet"
                for name in PLAN.variants
                if name.startswith(("refined", "slope-"))
            ),
            *([f"{RESULTS}/simulations/contrasts.parquet"] if PLAN.config.validation else []),
            *PUBLISHED,
        ],
    output:
        table_outputs("claims", REPLICATION_CATEGORY),
    log:
        f"{LOGS}/check_claims.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        job=json_param({"published": PUBLISHED}),
    shell:
        RUN


rule tabulate_free_rule:
    input:
        **script("tabulate_evidence"),
        data=experiments("priority", "wear"),
    output:
        table_outputs("free_rule", BEYOND_CATEGORY),
    log:
        f"{LOGS}/tabulate_free_rule.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        job=json_param({"published": PUBLISHED}),
    shell:
        RUN


use rule draw_figure1 as draw_free_rule with:
    input:
        **script("draw_figure"),
        data=experiments("priority", "wear"),
    output:
        figure_outputs("free_rule", BEYOND_CATEGORY),
    log:
        f"{LOGS}/draw_free_rule.log",


use rule draw_figure1 as draw_policy_map with:
    input:
        **script("draw_figure"),
        data=[*experiments("policy_map"), *PUBLISHED],
    output:
        figure_outputs("policy_map", BEYOND_CATEGORY),
    log:
        f"{LOGS}/draw_policy_map.log",
    params:
        job=json_param({"published": PUBLISHED}),


use rule draw_figure1 as draw_profit_surface with:
    input:
        **script("draw_figure"),
        data=[],
    output:
        figure_outputs("profit_surface", BEYOND_CATEGORY),
    log:
        f"{LOGS}/draw_profit_surface.log",
    params:
        job=json_param({"scenario": as_data(SINGLE_GRADE)}),


if PLAN.config.calibration:
    SLOPE = PLAN.experiments["repeatability"].base.market.dismantle_price_slope
    TARGETS += [figure_files("calibration"), table_files("readings")]

    use rule tabulate_free_rule as tabulate_calibration with:
        input:
            **script("tabulate_evidence"),
            data=[f"{RESULTS}/variants/slopes.parquet", *PUBLISHED],
        output:
            table_outputs("calibration", REPLICATION_CATEGORY),
        log:
            f"{LOGS}/tabulate_calibration.log",

    use rule tabulate_free_rule as tabulate_readings with:
        input:
            **script("tabulate_evidence"),
            data=[f"{RESULTS}/variants/readings.parquet", *PUBLISHED],
        output:
            table_outputs("readings", REPLICATION_CATEGORY),
        log:
            f"{LOGS}/tabulate_readings.log",

    use rule draw_figure1 as draw_calibration with:
        input:
            **script("draw_figure"),
            data=[f"{RESULTS}/tables/calibration.csv", *PUBLISHED],
        output:
            figure_outputs("calibration", REPLICATION_CATEGORY),
        log:
            f"{LOGS}/draw_calibration.log",
        params:
            job=json_param({"published": PUBLISHED, "slope": SLOPE}),
