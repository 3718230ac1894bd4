# The notebooks. They are listed by name, since JupyterLab saves scratch files in the same folder.
from refurbq.studies.replication.config import CLAIM_EXPERIMENTS

HAS_MARKET = any(each.name == "market" for each in CALLS)
SELF_CONTAINED = ["9_problems", "10_own", "11_questions"]
NOTEBOOKS = ["1_model", "2_variability", "3_repeatability", "4_priority", "5_replication"]
NOTEBOOKS += ["6_validation", "7_stock", *(["8_market"] if HAS_MARKET else []), *SELF_CONTAINED]
TABLES = [
    table(each.name) for each in CALLS if isinstance(each, ours.Table) and not each.on_request
]
TABLES.append(table("eta_ranking"))
SIMULATIONS = ["scores", "shifts_manufacturing", "shifts_refurbishing"]
NOTEBOOK_DATA = [
    *TABLES,
    *expand(f"{RESULTS}/simulations/{{name}}.parquet", name=SIMULATIONS),
    *map(
        experiment, [*CLAIM_EXPERIMENTS, "policy_map", *(["cannibalization"] if HAS_MARKET else [])]
    ),
]
# What notebooks/book.py and the library may read, besides results.
NOTEBOOK_FILES = [
    *CAPTIONS.values(),
    *sorted(PROJECT.glob("config/scenarios/[!.]*.yaml")),
    *sorted(PROJECT.glob("config/published/[!.]*")),
    PROJECT / "src/refurbq/inputs/scenario/template.yaml",
    PROJECT / "config/example.yaml",
    PROJECT / "notebooks/problems.yaml",
    PROJECT / "notebooks/book.py",
]
TARGETS += expand(
    f"{RESULTS}/notebooks/{{name}}.ipynb", name=[*NOTEBOOKS, "problems_without_solutions"]
)


rule notebook_data:
    input:
        NOTEBOOK_DATA,


rule run_notebook:
    input:
        stamps("run_notebook"),
        source=PROJECT / "notebooks/{notebook}.ipynb",
        results=lambda w: [] if w.notebook in SELF_CONTAINED else NOTEBOOK_DATA,
        files=NOTEBOOK_FILES,
    output:
        f"{RESULTS}/notebooks/{{notebook}}.ipynb",
    log:
        f"{LOGS}/run_notebook/{{notebook}}.log",
    benchmark:
        f"{TIMES}/run_notebook/{{notebook}}.tsv"
    wildcard_constraints:
        notebook=one_of(NOTEBOOKS),
    conda:
        ENVIRONMENT
    resources:
        **NEEDS,
    params:
        job=job("run_notebook", {"results": RESULTS, "publish": PUBLISH}, lambda w: w.notebook),
    script:
        "../scripts/run_notebook.py"


rule remove_solutions:
    input:
        stamps("remove_solutions"),
        notebook=f"{RESULTS}/notebooks/9_problems.ipynb",
    output:
        f"{RESULTS}/notebooks/problems_without_solutions.ipynb",
        [update("notebooks/problems_without_solutions.ipynb")] if PUBLISH else [],
    log:
        f"{LOGS}/remove_solutions.log",
    benchmark:
        f"{TIMES}/remove_solutions.tsv"
    conda:
        ENVIRONMENT
    resources:
        **NEEDS,
    params:
        job=job("remove_solutions"),
    script:
        "../scripts/remove_solutions.py"
