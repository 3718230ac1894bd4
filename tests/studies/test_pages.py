"""The committed pages follow from the committed tables, and those from today's code."""

import math
import re

import committed
import jinja2
import pandas as pd
import pytest
from conftest import ROOT
from jinja2 import nodes
from pytest import approx

from refurbq.experiments.results.reading import refurbishing
from refurbq.studies.jobs import Page
from refurbq.studies.pages import rendered
from refurbq.studies.replication.claims.table import check_claims
from refurbq.studies.replication.figures.optima import curves
from refurbq.studies.replication.table2 import printed

PAGES = {
    job.name: (committed.STUDIES / study / f"{job.name}.md.jinja", job)
    for study, job in committed.listed()
    if isinstance(job, Page) and not job.on_request
}
TEMPLATES = sorted(committed.STUDIES.glob("*/*.jinja"))


@pytest.fixture(scope="module")
def tables():
    return {path.stem: pd.read_csv(path) for path in ROOT.glob("tables/*.csv")}


def page_from(name, **made_up):
    template, job = PAGES[name]
    facts = {each: committed.facts(each, **made_up) for each in job.facts}
    return rendered(template, facts, {each: committed.CAPTIONS[each] for each in job.figures})


def prose_of(name, **made_up):
    return " ".join(page_from(name, **made_up).split())


@pytest.mark.parametrize("name", PAGES)
def test_a_committed_page_is_its_template_filled_from_the_committed_tables(name):
    path = ROOT / ("README.md" if name == "README" else f"docs/{name}.md")
    assert page_from(name) == path.read_text(encoding="utf-8")


@pytest.mark.parametrize("template", TEMPLATES, ids=lambda path: path.name)
def test_a_template_computes_nothing(template):
    tree = jinja2.Environment().parse(template.read_text(encoding="utf-8"))
    operators = (nodes.Add, nodes.Sub, nodes.Mul, nodes.Div, nodes.Mod, nodes.Neg, nodes.Compare)
    assert list(tree.find_all((*operators, nodes.Filter, nodes.Assign, nodes.Macro))) == []
    assert {call.node.name for call in tree.find_all(nodes.Call)} <= {"figure", "grid"}


@pytest.mark.parametrize("name", PAGES)
def test_a_page_depends_only_on_what_it_quotes(name):
    template, job = PAGES[name]
    text = template.read_text(encoding="utf-8")
    assert [each for each in job.facts if not re.search(rf"\{{\{{ (grid\()?{each}\.", text)] == []
    assert set(job.figures) == set(re.findall(r'figure\("(\w+)"', text))


def test_the_committed_claims_are_those_of_todays_code(tables, evidence):
    columns = ["claim", "verdict", "finding"]
    assert check_claims(*evidence, {})[columns].equals(tables["claims"][columns])


def test_the_committed_curves_are_those_of_todays_code(tables, results):
    now = curves({name: results[name] for name in tables["curves"].experiment.unique()})
    both = now.merge(tables["curves"], on=["experiment", "cell", "willingness_to_pay"])
    assert len(both) == len(now)
    assert both.profit_x.tolist() == approx(both.profit_y.tolist(), rel=1e-8)
    assert both.supply_x.tolist() == approx(both.supply_y.tolist(), rel=1e-3)
    assert 0 < len(refurbishing(now)) < len(now)


def test_the_committed_table_2_is_the_papers_and_is_proved(tables, published):
    assert tables["eta_ranking"].equals(printed(published))
    assert tables["table2_bounds"].ranking_is_proved.tolist() == [True] * 18 * 5


def test_the_readme_takes_each_number_from_its_own_cell(tables):
    sizes = tables["effect_sizes"]
    medians = {"returns_lower_profit": -0.11, "once_is_best_at_first": 0.33}
    own = sizes.claim.map(medians).fillna(0.22)
    shifts = tables["shifts_refurbishing"]
    changes = shifts.method.map({"paper": -0.5, "refined": -0.3, "simulation": -0.2})
    effects = tables["market_cannibalization"]
    firms = tables["best_new_price"]
    left = firms["size"].map({"1×": 25, "1000×": 75})
    own = own.where(sizes.formula == "paper", 0.99)
    page = prose_of(
        "README",
        effect_sizes=sizes.assign(median=own, least=own - 0.01, most=own + 0.01),
        shifts_refurbishing=shifts.assign(
            change=changes.where(shifts.quantity == "supply", 0.99), half_width=0.01
        ),
        market_cannibalization=effects.assign(
            low_cannibalization=0.3,
            gain_as_paper=0.2,
            gain_if_low=effects.line.map({"paper": 0.9, "flat": 0.3}),
        ),
        approximation_errors=tables["approximation_errors"].assign(paper_mean=2, paper_worst=7),
        best_new_price=firms.assign(percent_of_gain_left=left),
    )
    assert "profit falls by 10% to 12%, depending on δ and η. The median is 11%" in page
    assert "in the best condition first adds 21% to 23%" in page
    assert "only once adds just 32% to 34%" in page
    assert "only 30% would, as measured for used books, the gain rises by 70 percent" in page
    assert "by 2.0% on average and 7.0% at worst" in page
    assert "lower the supply by 50%, where simulation gives 20% ± 1.0%" in page
    assert "leaves 25% of the gain" in page
    assert "as fast keeps 75%" in page


def test_the_readme_links_all_five_figures():
    assert set(re.findall(r"\]\(figures/figure(\d)\.png\)", page_from("README"))) == set("12345")


def test_only_what_is_proved_is_counted(tables):
    bounds = tables["table2_bounds"].copy()
    bounds.loc[:4, "ranking_is_proved"] = False
    bounds.loc[[1, 2], "ceiling"] = math.nan
    proof = committed.facts("limits", table2_bounds=bounds)["proof"]
    assert (proof["optima"], proof["rankings"]) == ("70 of the 72", "17 of the 18")
    assert "is proved" not in prose_of("README", table2_bounds=bounds)


@pytest.mark.parametrize("name", PAGES)
def test_a_page_does_without_what_an_earlier_config_lacks(name, tables):
    template, job = PAGES[name]
    lives = tables["life_cycle"]
    fewer = {
        "life_cycle": lives[lives["parameters.policy"] != "steady_while_stocked"],
        "shifts_refurbishing": tables["shifts_refurbishing"].query("method != 'simulation'"),
        "price_forms": tables["price_forms"].head(0),
        "table2_bounds": tables["table2_bounds"].head(0),
    }
    facts = {each: committed.facts(each, **fewer) for each in job.facts}
    page = rendered(template, facts | dict.fromkeys(job.optional_facts), committed.CAPTIONS)
    assert not re.search(r"\b(None|nan)\b", page)
