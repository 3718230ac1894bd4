# Both approximations against simulation.
VALIDATION_CATEGORY = "3 Validation"
VALIDATION = [
    figure_files("validation"),
    *map(table_files, ["approximation_errors", "simulated_comparisons", "claims"]),
]
TARGETS += VALIDATION


rule validation:
    input:
        VALIDATION,


rule simulate_cases:
    input:
        **script("simulate_cases"),
        data=experiments(*PAPER_AXES),
    output:
        f"{RESULTS}/simulations/{{cases}}.parquet",
    log:
        f"{LOGS}/simulate_cases/{{cases}}.log",
    conda:
        ENVIRONMENT
    threads: 5
    resources:
        mem_mb=1000,
        runtime=10
        + round(PLAN.config.validation.orders * PLAN.config.validation.replications / 1e6),
    params:
        job=json_param(PLAN.config.validation.model_dump(mode="json")),
    shell:
        RUN


use rule tabulate_free_rule as tabulate_approximation_errors with:
    input:
        **script("tabulate_evidence"),
        data=[f"{RESULTS}/simulations/scores.parquet"],
    output:
        table_outputs("approximation_errors", VALIDATION_CATEGORY),
    log:
        f"{LOGS}/tabulate_approximation_errors.log",


use rule tabulate_free_rule as tabulate_simulated_comparisons with:
    input:
        **script("tabulate_evidence"),
        data=[f"{RESULTS}/simulations/contrasts.parquet"],
    output:
        table_outputs("simulated_comparisons", VALIDATION_CATEGORY),
    log:
        f"{LOGS}/tabulate_simulated_comparisons.log",


use rule draw_figure1 as draw_validation with:
    input:
        **script("draw_figure"),
        data=[f"{RESULTS}/simulations/scores.parquet"],
    output:
        figure_outputs("validation", VALIDATION_CATEGORY),
    log:
        f"{LOGS}/draw_validation.log",
