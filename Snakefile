# There is no `configfile:` here, because Snakemake would merge a user's config into it.
# plan.smk reads config/config.yaml, or the config given, and validates all of it first.
from snakemake.utils import min_version

min_version("9.18.2")


report: "workflow/report/workflow.rst"


include: "workflow/rules/imports.smk"
include: "workflow/rules/plan.smk"
include: "workflow/rules/common.smk"
include: "workflow/rules/hooks.smk"
# From each experiment's matrix of cells to one table of its optima.
include: "workflow/rules/experiments.smk"


if HAS_OUR_STUDIES:

    # The checks of the paper's claims, what we add to it, the notebooks and the article.
    include: "workflow/rules/studies.smk"


if HAS_OUR_STUDIES and PLAN.config.paper:

    # From those tables to the paper's Figures 1 to 5 and its Table 2.
    include: "workflow/rules/paper.smk"


rule all:
    default_target: True
    input:
        TARGETS,


# Any later rule is a study's own.
OUR_RULES = {each.name for each in workflow.rules}
