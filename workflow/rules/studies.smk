# Our own studies. Each lists its jobs in src/refurbq/studies/NAME/jobs.py, and the two loops below
# make a rule of each. `snakemake --list-rules` shows them.
include: "listed_jobs.smk"


for each in CALLS:

    rule:
        name:
            ours.rule_of(each)
        input:
            stamps(ours.rule_of(each)),
            **{name: in_results(paths) for name, paths in each.call.inputs.items()},
        output:
            files_of(each),
        log:
            f"{LOGS}/{ours.rule_of(each)}.log",
        benchmark:
            f"{TIMES}/{ours.rule_of(each)}.tsv"
        priority: each.urgency
        conda:
            ENVIRONMENT
        threads: SHARE if each.call.uses_cores else 1
        resources:
            **NEEDS | {"runtime": each.minutes},
        params:
            job=job_of(each.call, type(each)),
        script:
            "../scripts/run_study.py"


for study, each in PAGES:

    rule:
        name:
            ours.rule_of(each)
        input:
            stamps(ours.rule_of(each)),
            template=STUDIES / study / f"{each.template or each.name}.md.jinja",
            facts=[f"{RESULTS}/facts/{name}.json" for name in each.facts],
            captions=[CAPTIONS[name] for name in each.figures],
        output:
            files_of(each),
        log:
            f"{LOGS}/{ours.rule_of(each)}.log",
        benchmark:
            f"{TIMES}/{ours.rule_of(each)}.tsv"
        conda:
            ENVIRONMENT
        resources:
            **NEEDS,
        params:
            job=job("render_page", list(each.optional_facts)),
        script:
            "../scripts/render_page.py"


TARGETS += [files_of(each)[0] for _, each in PLAN.jobs.listed if not each.on_request]
# A clone has the PNG of a figure, but not its PDF.
TARGETS += [files_of(each)[1] for each in CALLS if isinstance(each, ours.Drawing)]
PER_LEVEL += ["results/variants/*.parquet", "results/samples/*.parquet"]
CURRENT += [path for _, each in PLAN.jobs.listed for path in files_of(each)]


if PLAN.config.paper:

    # The paper's experiments under other assumptions.
    rule solve_variant:
        input:
            stamps("solve_variant"),
        output:
            f"{RESULTS}/variants/{{variant}}.parquet",
        log:
            f"{LOGS}/solve_variant/{{variant}}.log",
        benchmark:
            f"{TIMES}/solve_variant/{{variant}}.tsv"
        priority: Urgency.LONG
        conda:
            ENVIRONMENT
        resources:
            **NEEDS | {"runtime": variant_minutes},
        params:
            job=job("solve_cells", lambda w: PLAN.variants[w.variant]),
        script:
            "../scripts/solve_cells.py"

    CURRENT += expand(f"{RESULTS}/variants/{{name}}.parquet", name=PLAN.variants)


if PLAN.has_pages:

    include: "notebooks.smk"
    include: "article.smk"


if PLAN.config.validation:

    rule validation:
        input:
            f"{FIGURES}/validation.pdf",
            expand(
                table("{name}"), name=["claims", "approximation_errors", "simulated_comparisons"]
            ),

    rule fit:
        input:
            f"{RESULTS}/docs/constants.md",


if PLAN.config.robustness:

    rule save_counterexamples:
        input:
            stamps("save_counterexamples"),
            table=table("counterexamples"),
        output:
            directory(f"{RESULTS}/counterexamples"),
        log:
            f"{LOGS}/save_counterexamples.log",
        benchmark:
            f"{TIMES}/save_counterexamples.tsv"
        conda:
            ENVIRONMENT
        resources:
            **NEEDS,
        params:
            job=job("save_counterexamples"),
        script:
            "../scripts/save_counterexamples.py"

    rule robustness:
        input:
            f"{FIGURES}/robustness.pdf",
            rules.save_counterexamples.output,

    TARGETS += rules.save_counterexamples.output
