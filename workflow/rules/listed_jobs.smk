# The files and the settings of the jobs that our studies list.
from edits import digest_of

from refurbq.studies import jobs as ours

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


def job_of(call, kind):
    writer = WRITERS[kind]
    named = {"module": call.module, "function": call.function, "settings": call.settings}
    return job("run_study", named | {"writer": writer}, call.module, writer)


def calls(function, **settings):
    """The params of a rule whose figure `function` draws. It gets each named input as a table."""
    return job_of(ours.drawn_by(function, **settings), ours.Drawing)


def captioned(files):
    png, pdf = map(str, files)
    return [reported(png, ours.Chapter.PAPER, Path(png).stem), pdf]


def shifts_of(station):
    """Figures 2 and 3 show a check by simulation, if the config has one."""
    simulated = f"{RESULTS}/simulations/shifts_{station}.parquet"
    return {"shifts": simulated} if PLAN.config.validation else {}


def variant_minutes(wildcards):
    return minutes_to_solve(part["job"] for part in PLAN.variants[wildcards.variant])
