# The article, and the committed tables with their verdict on this build.
from refurbq.studies.article import contents

FACTS = [each for each in CALLS if isinstance(each, ours.Facts) and not each.on_request]
QUOTED = sorted({*TABLES, *(in_results(file) for each in FACTS for file in each.call.files)})
NO_FACTS = sorted(set(contents.FACTS) - {each.name for each in FACTS})


if NO_FACTS:
    LACKING.append(ours.Lacking("the article", f"it quotes the study of {NO_FACTS[0]}"))

else:

    rule article:
        input:
            stamps("article"),
            text=STUDIES / "article/article.typ",
            references=PROJECT / "references.bib",
            citation=PROJECT / "CITATION.cff",
            facts=expand(f"{RESULTS}/facts/{{name}}.json", name=contents.FACTS),
            figures=expand(
                f"{FIGURES}/{{name}}.{{kind}}", name=contents.FIGURES, kind=["pdf", "png"]
            ),
            captions=[CAPTIONS[name] for name in contents.FIGURES],
        output:
            f"{RESULTS}/docs/article.pdf",
            [update("docs/article.pdf")] if PUBLISH else [],
        log:
            f"{LOGS}/article.log",
        benchmark:
            f"{TIMES}/article.tsv"
        conda:
            ENVIRONMENT
        resources:
            **NEEDS,
        params:
            job=job("typeset_article"),
        script:
            "../scripts/typeset_article.py"

    TARGETS += rules.article.output[:1]


if PUBLISH:

    # The committed tables are no inputs here, or Snakemake would make them with the next rule.
    rule compare_tables:
        input:
            stamps("compare_tables"),
            tables=QUOTED,
        output:
            VERDICT,
        log:
            f"{LOGS}/compare_tables.log",
        benchmark:
            f"{TIMES}/compare_tables.tsv"
        conda:
            ENVIRONMENT
        resources:
            **NEEDS,
        params:
            job=job("compare_tables", committed_tables),
        script:
            "../scripts/compare_tables.py"

    # Only on request, since a build that replaced our tables would next time match itself.
    rule publish_tables:
        input:
            stamps("publish_tables"),
            VERDICT,
            tables=QUOTED,
        output:
            tables=[update(f"tables/{Path(path).stem}.csv") for path in QUOTED],
            # `update` brings the others back after a failure, so only this one shows a success.
            done=f"{RESULTS}/logs/publish_tables.done",
        log:
            f"{LOGS}/publish_tables.log",
        benchmark:
            f"{TIMES}/publish_tables.tsv"
        conda:
            ENVIRONMENT
        resources:
            **NEEDS,
        params:
            job=job("publish_tables"),
        script:
            "../scripts/publish_tables.py"

    TARGETS.append(VERDICT)
