# What a run does before its first job and after its last.
import folder
from planning import end_earlier_runs


onstart:
    folder.claim(Path(RESULTS), PLAN.files)
    folder.refuse_unwritable([*TARGETS, *CURRENT], [LOGS, TIMES])
    end_earlier_runs(Path(RESULTS))


onerror:
    folder.explain_unquoted(sys.executable)


onsuccess:
    folder.remove_partial([RESULTS, FIGURES], STARTED)
    own_rules = [each for each in workflow.rules if each.name not in OUR_RULES]
    own_files = folder.matching(path for each in own_rules for path in each.output)
    folder.name_strays(Path(PLAN.config.output), PER_LEVEL, [*CURRENT, *own_files])
    places = {
        "Figures": FIGURES,
        "Paper": f"{RESULTS}/paper.pdf",
        "Article": f"{RESULTS}/docs/article.pdf",
        "Table 2": table("eta_ranking", "md"),
        "Tables": f"{RESULTS}/tables",
        "Experiments": f"{RESULTS}/experiments",
        "Notebooks": f"{RESULTS}/notebooks",
    }
    folder.name_lacking(LACKING)
    folder.conclude(Path(LOGS), STARTED, places, Path(VERDICT))
