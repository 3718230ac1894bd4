"""What the docs quote must be what the code gives."""

import re
import sys
import tomllib
from dataclasses import fields, replace

import committed
import pytest
import yaml
from conftest import DEFAULT_CONFIG, ROOT, single
from small_study import solved

from refurbq import __version__, modelling, optimize, simulate
from refurbq.cli.new import write_study
from refurbq.engine.simulator import simulation
from refurbq.inputs.parsing import limits
from refurbq.modelling.variations.methods import METHODS
from refurbq.network.intervals import BATCHES
from refurbq.schemas import schemas
from refurbq.studies.plan import plan
from refurbq.studies.prose import WIDTH

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]


def text(name):
    return " ".join((ROOT / name).read_text(encoding="utf-8").split())


def test_every_source_is_in_the_bibliography_and_says_how_much_of_it_we_read():
    page = (ROOT / "docs/replication.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (.+?) \| (.+?) \|", page[page.index("## Sources") :], re.M)[1:]
    authors = re.findall(r"author += {(.*?),", text("references.bib"))
    cited = [re.split(r",| and| \(", source)[0].lower() for source, _ in rows]
    assert sorted(cited) == sorted(map(str.lower, authors))
    assert all(re.match("The |A |Nothing", read) for _, read in rows)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_prose_is_wrapped(page):
    """Tables, code, formulas and the targets of links may run past the width."""
    prose = re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.M | re.S)
    prose = re.sub(r"\$`.*?`\$|\]\([^)]*\)", "", prose)
    lines = [line for line in prose.splitlines() if not line.startswith(("|", "    "))]
    assert [line for line in lines if len(line) > WIDTH] == []


def test_the_table_from_the_paper_to_the_code_names_functions_that_exist():
    rows = re.findall(r"\| `([\w/]+\.py)`: ([^|]+)\|", text("docs/model.md"))
    assert len(rows) > 10
    for file, names in rows:
        source = (ROOT / "src/refurbq" / file).read_text(encoding="utf-8")
        for name in re.findall(r"`(\w+)`", names):
            assert re.search(rf"(def|class) {name}\b|^{name} =", source, re.M), name


def test_no_command_has_a_target_where_snakemake_would_take_it_for_a_value():
    for page in (*PAGES, *ROOT.glob("config/*.yaml")):
        for command in re.findall(r"snakemake [^`\n]*", page.read_text(encoding="utf-8")):
            assert not re.search(r"--config(file)? ('[^']*'|[^'\s]+) \w", command), page


def test_every_figure_has_its_rule_in_the_table_of_exhibits():
    listed = re.findall(r"`((?:draw|tabulate|check|rank|prove)_\w+)`", text("docs/results.md"))
    assert set(listed) <= committed.rule_names()
    assert {f"draw_{path.stem}" for path in ROOT.glob("figures/*.png")} <= set(listed)


def test_every_key_and_limit_is_documented():
    page = text("config/README.md")
    documented = {word for code in re.findall(r"`([\w.]+)`", page) for word in code.split(".")}
    for schema in map(yaml.safe_load, schemas().values()):
        for section in (schema.get("else", schema), *schema["$defs"].values()):
            assert set(section["properties"]) - documented == set()
    stated = page[page.index("| Limit |") :]
    values = [value for value in vars(limits).values() if isinstance(value, int)]
    for value in values:
        assert re.search(rf" {value:,} ", stated)


def test_the_simulator_page_states_the_real_defaults():
    page, run = text("docs/simulation.md"), simulate(single(), horizon=1e3)
    assert f"the time of {simulation._DEFAULT_ORDERS / 1e6:g} million orders" in page
    assert f"`--replications` | {run.replications} |" in page
    assert f"over {BATCHES} batches" in page
    assert (run.warmup, "| a tenth of the horizon |" in page) == (100, True)


def test_every_output_field_is_documented():
    best = optimize(single())
    for page, result in (("usage", best), ("simulation", simulate(single(), horizon=1e3))):
        assert [key for key in vars(result) if f"`{key}`" not in text(f"docs/{page}.md")] == []
    assert all(f"`{term}`" in text("docs/model.md") for term in best.terms)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
    for target, anchor in re.findall(r"\]\(([^)#]*)#([^)]+)", page.read_text(encoding="utf-8")):
        linked = (page.parent / target if target else page).read_text(encoding="utf-8").lower()
        headings = [re.sub(r"[^\w -]", "", each) for each in re.findall(r"^#+ (.*)", linked, re.M)]
        assert anchor in [each.replace(" ", "-") for each in headings]


def test_versions_and_pins_agree():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_bytes())["version"] == __version__
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = sum(project["optional-dependencies"].values(), project["dependencies"])
    pinned = re.findall(r"^([\w-]+)==", (ROOT / "requirements.txt").read_text(), re.M)
    assert {re.match(r"[\w-]+", name)[0].lower() for name in wanted} <= {"refurbq", *pinned}


def test_the_jobs_conda_file_has_our_pins_for_what_jobs_need_and_no_more():
    environment = yaml.safe_load((ROOT / "workflow/envs/pinned.yaml").read_bytes())
    pins = [pin.partition(" ;")[0] for pin in environment["dependencies"][-1]["pip"]]
    assert set(pins) < set((ROOT / "requirements.txt").read_text().split())
    names = {pin.partition("==")[0] for pin in pins}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needed = project["dependencies"] + project["optional-dependencies"]["notebooks"]
    assert {re.match(r"[\w-]+", name)[0] for name in needed} <= names
    assert not {"jupyterlab", "mypy", "ruff"} & names
    assert environment["channels"] == ["conda-forge"]


def example(language):
    page = (ROOT / "docs/own.md").read_text(encoding="utf-8")
    return re.search(rf"```{language}\n(.*?)```", page, re.S)[1]


def test_the_manuals_study_is_a_sound_config(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    (tmp_path / "mine.yaml").write_text(example("yaml"))
    exhibits = plan(DEFAULT_CONFIG, [tmp_path / "mine.yaml"], {}).experiments["seasons"].exhibits
    assert "seasons_gain" in exhibits.figures.keys() & exhibits.tables.keys()


def test_the_reference_lists_all_that_modelling_offers():
    page = text("docs/modelling.md")
    attributes = [name for name in dir(modelling.Optimum) if not name.startswith("_")]
    attributes += [each.name for each in fields(modelling.Optimum) if each.name[0] != "_"]
    names = [*modelling.__all__, *attributes, *METHODS]
    assert [name for name in names if not re.search(rf"`{name}\b", page)] == []
    assert f"{limits.RANGES} ranges and {limits.COMBINATIONS} combinations" in page


def test_the_tutorials_model_does_what_its_text_says(tmp_path, monkeypatch):
    page = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    model, experiment = re.findall(r"```(?:python|yaml)\n(.*?)```", page, re.S)
    write_study(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])
    (tmp_path / "models/advertising.py").write_text(model, encoding="utf-8")
    config = tmp_path / "config/config.yaml"
    config.write_text(config.read_text(encoding="utf-8") + experiment, encoding="utf-8")
    matrix = plan(config, [], {}).experiments["advertising"]
    lift = solved(replace(matrix, deltas=[0.5, 0.8], cells=matrix.cells[1:])).lift
    assert lift[0] < 1e-6 < 0.01 < lift[1]
