"""The README and the article's supplement. workflow/rules/article.smk builds the article itself."""

from collections.abc import Iterator

from refurbq.experiments.grid.axes import deltas_of
from refurbq.studies.article import facts
from refurbq.studies.config import OurPlan
from refurbq.studies.jobs import Facts, Job, Page, call
from refurbq.version import VERSION


def jobs(plan: OurPlan) -> Iterator[Job]:
    if not plan.has_pages:
        return
    table_2 = plan.experiments["repeatability"]
    setup = call(
        facts.facts,
        version=VERSION,
        deltas=deltas_of(table_2.deltas, table_2.name),
        single_grade=plan.experiments["variability_manufacturing"].base,
        graded=table_2.base,
    )
    yield Facts("setup", setup)
    yield Page(
        "README",
        facts=["calibration", "limits", "findings", "accuracy"],
        optional_facts=["demand", "new_price"],
        figures=["figure4"],
    )
    yield Page(
        "replication",
        facts=["calibration", "limits", "findings", "accuracy", "wear"],
        optional_facts=["robustness"],
        figures=["policy_map", "validation"],
    )
    # These pages were targets before the article replaced them.
    for name in ("table2", "robustness", "validation", "sources"):
        yield Page(name, [], template="pointer", rule=f"point_from_{name}", on_request=True)
