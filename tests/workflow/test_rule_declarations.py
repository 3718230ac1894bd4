"""What would make each rule's job run again, asked of the rules as Snakemake has read them."""

import json

import pytest
from running import copy_project, replace_in, snakemake

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("rules")]
FORMULA = "src/refurbq/engine/formulas/decomposition.py"
STYLE = "src/refurbq/experiments/exhibits/house/style.py"
FIGURE_4 = "src/refurbq/studies/replication/figures/repeatability.py"
# This goes at the end of the Snakefile.
DESCRIBE = """
import json
from snakemake.io import is_flagged

WILDCARDS = {
    "experiment": "repeatability",
    "cell": "batch-0",
    "figure": next(iter(FIGURE_OF.keys() - DEFAULT_FIGURES)),
    "table": "mine_table",
    "variant": "slopes",
    "notebook": "1_model",
}


class Wildcards(dict):
    __getattr__ = dict.__getitem__


def is_asked_for(each, wildcards):
    return not all(is_flagged(path, "ancient") for path in each.input[0](wildcards)[1:])


described = {}
for each in (each for each in workflow.rules if each.script):
    wildcards = Wildcards({name: WILDCARDS[name] for name in each.wildcard_names})
    asked = [is_asked_for(each, wildcards)]
    for output in getattr(rules, each.name).output:
        Path(str(output).format(**wildcards)).parent.mkdir(parents=True, exist_ok=True)
        Path(str(output).format(**wildcards)).touch()
    described[each.name] = {
        "script": Path(each.script).stem,
        "code": json.loads(each.params.job(wildcards))["code"],
        "asked_for": [*asked, is_asked_for(each, wildcards)],
        "declares": all([each.log, each.benchmark, each.conda_env]),
    }
Path("described.json").write_text(json.dumps(described))
"""
MINE = """
  mine:
    scenario: scenarios/graded.yaml
    willingness_to_pay: [0.8, 0.9]
    tables: {table: {rows: market.willingness_to_pay, value: gain}}
    numbers: {most: {value: gain, over: market.willingness_to_pay, statistics: max}}

# We set this after"""


def mark_of(file):
    return "mark_" + file.rpartition("/")[2].removesuffix(".py")


@pytest.fixture(scope="module")
def rules(tmp_path_factory):
    """A fingerprint names the libraries that its code imports, so some files import a mark."""
    project = copy_project(tmp_path_factory.mktemp("rules"))
    scripts = [f"workflow/scripts/{path.name}" for path in project.glob("workflow/scripts/*.py")]
    for name in (*scripts, FORMULA, STYLE, FIGURE_4):
        with (project / name).open("a", encoding="utf-8") as file:
            file.write(f"\nif False:\n    import {mark_of(name)}\n")
    with (project / "Snakefile").open("a", encoding="utf-8") as file:
        file.write(DESCRIBE)
    replace_in(project / "config/config.yaml", "\n# We set this after", MINE)
    snakemake(project, "--list-rules")
    return json.loads((project / "described.json").read_text())


def following(rules, file):
    return {name for name, rule in rules.items() if f"{mark_of(file)} " in rule["code"]}


def test_every_job_has_a_log_a_benchmark_and_an_environment(rules):
    assert len(rules) > 50
    assert [name for name, rule in rules.items() if not rule["declares"]] == []


def test_every_job_is_asked_for_just_while_an_output_is_missing(rules):
    assert [name for name, rule in rules.items() if rule["asked_for"] != [True, False]] == []


def test_every_job_follows_its_own_script(rules):
    for name, rule in rules.items():
        assert name in following(rules, rule["script"])


def test_a_formula_reruns_the_optima_and_the_style_does_not(rules):
    optimizing = {"solve_cells", "solve_variant", "solve_samples_0", "simulate_scores"}
    assert optimizing <= following(rules, FORMULA)
    styled = following(rules, STYLE)
    assert {name for name in rules if name.startswith("draw_")} <= styled
    assert not optimizing & styled
    assert not [name for name in styled if name.startswith("tabulate_")]


def test_a_figures_code_reruns_that_figure_alone(rules):
    assert following(rules, FIGURE_4) == {"draw_figure4"}
