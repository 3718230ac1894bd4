# Read the config and validate all of it, which gives PLAN.
import logging
import time
from functools import partial

import folder
from fingerprints import PACKAGES
from planning import RUN, Launch, planned

from refurbq.errors import RefurbqError
from refurbq.experiments.config.assembly import as_typed

STARTED = time.time()
RECORDS = Path(".snakemake/refurbq")
# A study in its own repository names its default config, and then includes this workflow.
STUDY_CONFIG = globals().get("STUDY_CONFIG")

# Experiments need none of our own studies, so a fork may delete their folder.
HAS_OUR_STUDIES = (PACKAGES["refurbq"] / "studies/plan.py").exists()
if HAS_OUR_STUDIES:
    from refurbq.studies.plan import plan

    plan = partial(plan, in_clone=IS_CLONE and not STUDY_CONFIG)
else:
    from refurbq.experiments.config.plan import plan

if not logging.getLogger("refurbq").handlers:  # another workflow may use this one twice
    on_screen = logging.StreamHandler()
    on_screen.setFormatter(logging.Formatter("refurbq: warning: %(message)s"))
    logging.getLogger("refurbq").addHandler(on_screen)


def new_launch():
    """Only this reads the settings that Snakemake took from the command line."""
    default = Path(STUDY_CONFIG or PROJECT / "config/config.yaml")
    cores = workflow.resource_settings.cores
    is_module = not (STUDY_CONFIG or HOME.samefile(workflow.basedir))
    if is_module:  # of another workflow, so it has only the `config` that it is handed
        return Launch(plan(default, [], config), cores)
    given = workflow.config_settings
    overrides = as_typed(given.config, given.config_args)
    return Launch(plan(default, given.configfiles, overrides), cores)


try:
    PLAN, CORES = planned(new_launch, RECORDS)
    RESULTS, FIGURES = (
        Path(PLAN.config.output, part).as_posix() for part in ("results", "figures")
    )
    folder.check_owner(Path(RESULTS), PLAN.files)
except (RefurbqError, OSError) as error:
    sys.exit(f"refurbq: {error}")


envvars:
    RUN,
