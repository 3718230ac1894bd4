# What of the paper holds, and on what assumptions.
PUBLISHED = PLAN.published.model_dump(mode="json")
SLOPE = PLAN.experiments["repeatability"].base.market.dismantle_price_slope
RETESTS = [name for name in PLAN.variants if name.startswith(("refined", "slope-", "reading-"))]
# Figure 3 is compared between readings where it is simulated, or else at the scenario's own δ.
SHIFT_DELTA = PLAN.experiments["variability_refurbishing"].base.market.willingness_to_pay
if PLAN.config.validation and PLAN.config.validation.shift_deltas:
    SHIFT_DELTA = deltas_of(PLAN.config.validation.shift_deltas, "validation")[-1]


use rule solve_cells as solve_variant with:
    output:
        variant("{variant}"),
    log:
        f"{LOGS}/solve_variant/{{variant}}.log",
    priority: LONG
    params:
        job=job("solve_cells", lambda w: PLAN.variants[w.variant]),


use rule base_table as check_claims with:
    input:
        **({"contrasts": simulation("contrasts")} if PLAN.config.validation else {}),
        results=experiments(*CLAIM_EXPERIMENTS),
        variants=list(map(variant, RETESTS)),
    output:
        table_files("claims", REPLICATION),
    log:
        f"{LOGS}/check_claims.log",
    priority: LONG
    params:
        job=made_by("replication.claims.table.check_claims", published=PUBLISHED, material=MATERIAL),


use rule base_table as tabulate_conclusions with:
    input:
        claims=table("claims"),
    output:
        table_files("conclusions", REPLICATION),
    log:
        f"{LOGS}/tabulate_conclusions.log",
    params:
        job=made_by("replication.claims.conclusions.conclusions"),


use rule base_table as prove_table2 with:
    input:
        repeatability=experiment("repeatability"),
    output:
        table_files("table2_bounds", REPLICATION),
    log:
        f"{LOGS}/prove_table2.log",
    params:
        job=made_by(
            "replication.plain.proof.table2_bounds",
            deltas=deltas_of(PLAN.config.paper.table_deltas, "paper"),
        ),


use rule base_table as tabulate_curves with:
    input:
        results=experiments(*DRAWN),
    output:
        table_files("curves", PAPER),
    log:
        f"{LOGS}/tabulate_curves.log",
    params:
        job=made_by("replication.figures.optima.curves"),


if PLAN.config.validation:

    use rule base_table as tabulate_effect_sizes with:
        input:
            results=experiments(*CLAIM_EXPERIMENTS),
            refined=variant("refined"),
        output:
            table_files("effect_sizes", REPLICATION),
        log:
            f"{LOGS}/tabulate_effect_sizes.log",
        params:
            job=made_by("replication.claims.sizes.effect_sizes", published=PUBLISHED),


use rule base_table as tabulate_eta_ranking_by_rule with:
    input:
        rules=variant("rules"),
    output:
        table_files("eta_ranking_by_rule", BEYOND),
    log:
        f"{LOGS}/tabulate_eta_ranking_by_rule.log",
    params:
        job=made_by("replication.table2.ranking_by_rule"),


use rule base_table as tabulate_eta_stakes with:
    input:
        rules=variant("rules"),
    output:
        table_files("eta_stakes", BEYOND),
    log:
        f"{LOGS}/tabulate_eta_stakes.log",
    params:
        job=made_by("replication.table2.stakes"),


use rule base_figure as draw_policy_map with:
    input:
        table=experiment("policy_map"),
    output:
        figure_files("policy_map", BEYOND),
    log:
        f"{LOGS}/draw_policy_map.log",
    params:
        job=drawn_by("replication.policy_map.draw", published=PUBLISHED),


use rule base_figure as draw_profit_surface with:
    output:
        figure_files("profit_surface", BEYOND),
    log:
        f"{LOGS}/draw_profit_surface.log",
    params:
        job=drawn_by("replication.surface.draw", scenario=base_of("variability_manufacturing")),


if PLAN.config.calibration:

    use rule base_table as tabulate_calibration with:
        input:
            slopes=variant("slopes"),
        output:
            table_files("calibration", REPLICATION),
        log:
            f"{LOGS}/tabulate_calibration.log",
        params:
            job=made_by("replication.calibration.slope_evidence", published=PUBLISHED),

    use rule base_table as tabulate_readings with:
        input:
            readings=variant("readings"),
            ours=experiments("variability_refurbishing", "repeatability"),
            others=[variant(name) for name in PLAN.variants if name.startswith("reading-")],
        output:
            table_files("readings", REPLICATION),
        log:
            f"{LOGS}/tabulate_readings.log",
        params:
            job=made_by(
                "replication.calibration.reading_evidence", published=PUBLISHED, delta=SHIFT_DELTA
            ),

    use rule base_table as tabulate_readings_refitted with:
        input:
            readings=variant("readings"),
        output:
            table_files("readings_refitted", REPLICATION),
        log:
            f"{LOGS}/tabulate_readings_refitted.log",
        params:
            job=made_by("replication.plain.tables.refitted", published=PUBLISHED),

    use rule base_table as tabulate_price_forms with:
        input:
            repeatability=experiment("repeatability"),
        output:
            table_files("price_forms", REPLICATION),
        log:
            f"{LOGS}/tabulate_price_forms.log",
        params:
            job=made_by(
                "replication.plain.tables.price_forms",
                scenario=base_of("priority"),
                published=PUBLISHED,
            ),

    use rule base_table as tabulate_left_out with:
        input:
            repeatability=experiment("repeatability"),
        output:
            table_files("left_out", REPLICATION),
        log:
            f"{LOGS}/tabulate_left_out.log",
        params:
            job=made_by("replication.plain.tables.left_out", published=PUBLISHED),

    use rule base_figure as draw_calibration with:
        input:
            evidence=table("calibration"),
        output:
            figure_files("calibration", REPLICATION),
        log:
            f"{LOGS}/draw_calibration.log",
        params:
            job=drawn_by("replication.calibration.draw", published=PUBLISHED, slope=SLOPE),
