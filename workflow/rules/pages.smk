# The notebooks, and the pages of the manual that quote results.
# Only the default build refreshes the committed copies, and `update` keeps one if its job fails.
PUBLISH = PLAN.config.output == "."
# They are listed by name, since JupyterLab saves a reader's scratch files in the same folder.
NOTEBOOKS = ["1_model", "2_variability", "3_repeatability", "4_priority", "5_replication"]
NOTEBOOKS += ["6_validation", "7_stock", "9_problems"]
NOTEBOOKS += ["8_market"] if HAS_MARKET else []
TABLES = [path for path in everything() if path.endswith(".parquet") and "/tables/" in path]
SHIFTS = [simulation(f"shifts_{station}") for station in ("manufacturing", "refurbishing")]
PAGE_DATA = [*TABLES, *SHIFTS, simulation("scores")]
PAGES = ["replication", "table2", "validation", "stock"]
PAGES += ["market"] if HAS_MARKET else []
PAGES += ["robustness"] if PLAN.config.robustness else []
NOTEBOOK_DATA = [*PAGE_DATA, *experiments(*CLAIM_EXPERIMENTS, "policy_map")]
NOTEBOOK_DATA += experiments("cannibalization") if HAS_MARKET else []
SCENARIOS = contents(
    *(PROJECT / "config/scenarios").glob("[!.]*.yaml"), PROJECT / "notebooks/problems.yaml"
)
LIBRARY = [*(PROJECT / "src").rglob("[!.]*.py"), PROJECT / "notebooks/book.py"]
TARGETS += [f"{RESULTS}/notebooks/{name}.ipynb" for name in NOTEBOOKS]
TARGETS += [f"{RESULTS}/docs/{name}.md" for name in PAGES]
CAPTIONS = sorted((PROJECT / "workflow/report").glob("[!.]*.rst"))


rule notebook_data:
    input:
        NOTEBOOK_DATA,


rule run_notebook:
    input:
        source=PROJECT / "notebooks/{notebook}.ipynb",
        results=NOTEBOOK_DATA,
    output:
        f"{RESULTS}/notebooks/{{notebook}}.ipynb",
    log:
        f"{LOGS}/run_notebook/{{notebook}}.log",
    conda:
        ENVIRONMENT
    params:
        job=job(
            "run_notebook", {"results": RESULTS, "publish": PUBLISH, "read": SCENARIOS}, *LIBRARY
        ),
    script:
        "../scripts/run_notebook.py"


rule render_page:
    input:
        template=PROJECT / "workflow/templates/{page}.md.jinja",
        data=lambda w: [table("constants")] if w.page == "constants" else PAGE_DATA,
        captions=CAPTIONS,
    output:
        f"{RESULTS}/docs/{{page}}.md",
        [update("docs/{page}.md")] if PUBLISH else [],
    log:
        f"{LOGS}/render_page/{{page}}.log",
    wildcard_constraints:
        page="|".join([*PAGES, "constants"]),
    conda:
        ENVIRONMENT
    params:
        job=job("render_page", PLAN.page_facts()),
    script:
        "../scripts/render_page.py"


if HAS_MARKET and PLAN.config.robustness:

    use rule render_page as render_readme with:
        input:
            template=PROJECT / "workflow/templates/README.md.jinja",
            data=PAGE_DATA,
            captions=CAPTIONS,
        output:
            f"{RESULTS}/docs/README.md",
            [update("README.md")] if PUBLISH else [],
        log:
            f"{LOGS}/render_readme.log",


if PUBLISH:

    rule publish_tables:
        input:
            tables=PAGE_DATA,
        output:
            [f"tables/{Path(path).stem}.csv" for path in PAGE_DATA],
        log:
            f"{LOGS}/publish_tables.log",
        conda:
            ENVIRONMENT
        params:
            job=job("publish_tables"),
        script:
            "../scripts/publish_tables.py"
