# The notebooks, and the pages of the manual that quote results.
# Only the default build refreshes the committed copies.
PUBLISH = PLAN.config.output == "."
NOTEBOOKS = sorted(path.stem for path in (PROJECT / "notebooks").glob("*.ipynb"))
PAGES = ["replication", "validation"]
PAGE_DATA = [
    f"{RESULTS}/tables/{name}.csv"
    for name in [
        "claims",
        "calibration",
        "readings",
        "free_rule",
        "approximation_errors",
        "simulated_comparisons",
    ]
] + [f"{RESULTS}/simulations/scores.parquet", *experiments("repeatability"), *PUBLISHED]
NOTEBOOK_DATA = [*PAGE_DATA, *experiments(*CLAIM_EXPERIMENTS, "policy_map")]
TARGETS += [f"{RESULTS}/notebooks/{name}.ipynb" for name in NOTEBOOKS]
TARGETS += [f"{RESULTS}/docs/{name}.md" for name in PAGES]


rule notebook_data:
    input:
        NOTEBOOK_DATA,


rule run_notebook:
    input:
        **script("run_notebook"),
        data=[PROJECT / "notebooks/{notebook}.ipynb"],
        results=NOTEBOOK_DATA,
        library=sorted([*SOURCE.rglob("*.py"), *(PROJECT / "notebooks").glob("*.py")]),
        scenarios=sorted((PROJECT / "config/scenarios").glob("*.yaml")),
    output:
        f"{RESULTS}/notebooks/{{notebook}}.ipynb",
    log:
        f"{LOGS}/run_notebook/{{notebook}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        job=json_param({"results": RESULTS, "publish": PUBLISH}),
    shell:
        RUN


rule render_page:
    input:
        **script("render_page"),
        data=[PROJECT / "workflow/templates/{page}.md.jinja", *PAGE_DATA],
    output:
        f"{RESULTS}/docs/{{page}}.md",
        ["docs/{page}.md"] if PUBLISH else [],
    log:
        f"{LOGS}/render_page/{{page}}.log",
    wildcard_constraints:
        page="|".join(PAGES),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        job=json_param(
            {
                "published": PUBLISHED,
                "slope": SLOPE,
                "validation": PLAN.config.validation.model_dump(mode="json"),
            }
        ),
    shell:
        RUN
