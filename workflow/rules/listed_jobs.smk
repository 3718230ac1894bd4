# The files and the settings of the jobs that our studies list.
from edits import digest_of

from refurbq.studies import jobs as ours
from refurbq.studies.replication.config import DRAWN

STUDIES = Path(os.path.relpath(PACKAGES["refurbq"] / "studies"))
CAPTIONS = {path.stem: path for path in sorted(STUDIES.glob("*/captions/[!.]*.rst"))}
CALLS = [each for _, each in PLAN.jobs.listed if not isinstance(each, ours.Page)]
PAGES = [(study, each) for study, each in PLAN.jobs.listed if isinstance(each, ours.Page)]
# Only the default build refreshes the committed copies, and `update` keeps one if its job fails.
PUBLISH = PLAN.config.output == "." and PROJECT == Path() and not STUDY_CONFIG
# A job that can use several cores takes half of them, so that short jobs fill the gaps.
SHARE = min(max((CORES or 10) // 2, 1), 5)
WRITERS = {
    ours.Drawing: "refurbq.experiments.exhibits.house.style",
    ours.Table: "refurbq.experiments.exhibits.house.markup",
    ours.Facts: "refurbq.studies.pages",
    ours.Data: None,
}
URGENT.update(DRAWN)
LACKING += PLAN.jobs.lacking


def in_results(paths):
    return f"{RESULTS}/{paths}" if isinstance(paths, str) else list(map(in_results, paths))


def reported(path, chapter, caption):
    rst = str(CAPTIONS[caption].resolve())
    return report(path, caption=rst, category=str(chapter), labels={"item": caption})


def files_of(each):
    if isinstance(each, ours.Drawing):
        stem = f"{FIGURES}/{each.name}"
        return [reported(f"{stem}.png", each.chapter, each.name), f"{stem}.pdf"]
    if isinstance(each, ours.Table):
        page = reported(table(each.name, "html"), each.chapter, f"{each.name}_table")
        return [table(each.name, "csv"), page, table(each.name)]
    if isinstance(each, ours.Page):
        committed = "README.md" if each.name == "README" else f"docs/{each.name}.md"
        return [f"{RESULTS}/docs/{each.name}.md", *([update(committed)] if PUBLISH else [])]
    return [in_results(ours.output_of(each))]


def committed_tables(wildcards):
    return {path.as_posix(): digest_of(path) for path in Path("tables").glob("[!.]*.csv")}


def job_of(each):
    call = each.call
    writer = WRITERS[type(each)]
    named = {"module": call.module, "function": call.function, "settings": call.settings}
    return job("run_study", named | {"writer": writer}, call.module, writer)
