# There is no `configfile:` here, because Snakemake would merge a user's config into it.
# common.smk reads config/config.yaml, or the config given, and validates all of it first.
from snakemake.utils import min_version

min_version("9.18.2")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/experiments.smk"


if PLAN.config.paper:

    include: "workflow/rules/paper.smk"
    include: "workflow/rules/replication.smk"
    include: "workflow/rules/extensions.smk"


if PLAN.config.validation:

    include: "workflow/rules/validation.smk"


if PLAN.config.robustness:

    include: "workflow/rules/robustness.smk"


if PLAN.config.validation and PLAN.config.calibration:

    include: "workflow/rules/pages.smk"


rule all:
    default_target: True
    input:
        everything(),
