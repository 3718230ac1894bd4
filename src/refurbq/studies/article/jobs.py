"""The README and the article's supplement. workflow/rules/article.smk builds the article itself."""

from collections.abc import Iterator

from refurbq.studies.config import OurPlan
from refurbq.studies.jobs import (
    Job,
    Page,
)


def jobs(plan: OurPlan) -> Iterator[Job]:
    if not plan.has_pages:
        return
    yield Page(
        "README",
        facts=["calibration", "limits", "findings", "accuracy"],
        optional_facts=["demand", "load"],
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
