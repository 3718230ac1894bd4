"""Maps, bands and the look for print."""

import io
import itertools
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
import yaml
from conftest import DEFAULT_CONFIG, GRADED, LAPTOP
from matplotlib.font_manager import fontManager
from matplotlib.image import imread
from matplotlib.patches import PathPatch
from matplotlib.text import Text
from pytest import approx
from small_study import planned, solved

from refurbq import InputError
from refurbq.experiments.exhibits.figure import draw
from refurbq.experiments.exhibits.house.latex import latex_table
from refurbq.experiments.exhibits.house.style import rendered
from refurbq.experiments.exhibits.house.tex_letters import beyond_pdflatex, literal_latex
from refurbq.experiments.exhibits.specs import FigureSpec
from refurbq.experiments.exhibits.table import tabulate
from refurbq.inputs.scenario.schema import DELTA, ETA, RULE
from refurbq.studies.plan import plan

COST = "costs.to_refurbishing"
AXES = {DELTA: [0.7, 0.8, 0.95], COST: [0, 0.03, 0.1], RULE: ["none", "grade"], ETA: [1, "inf"]}
MAP = {"x": DELTA, "y": COST, "best": ETA}
FIGURES = {
    "winner": MAP | {"fill": ETA, "where": {RULE: "none"}},
    "lead": MAP | {"fill": "profit", "relative_to": {RULE: "none"}},
    "pays": {"x": DELTA, "y": "gain", "color": RULE, "best": ETA, "break_even": COST},
    "lines": {"x": DELTA, "y": "gain", "color": RULE, "style": ETA, "columns": COST, "log": ["y"]},
}
TABLE = {"rows": [DELTA, COST], "columns": RULE, "value": "profit", "best": ETA, "mark": "best"}
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    figures = {
        f"{name}-{colors}": figure | {"look": {"width": "85 mm", "colors": colors, "font": font}}
        for name, figure in FIGURES.items()
        for colors, font in [("gray", "serif"), ("color", "sans")]
    }
    tables = {"t": TABLE | {"look": {"latex": "booktabs"}, "labels": {"none": "No sorting"}}}
    matrix = planned(tmp_path_factory.mktemp("print"), axes=AXES, figures=figures, tables=tables)
    return solved(matrix), matrix.exhibits


def drawn(study, name):
    table, exhibits = study
    stored = exhibits.figures[f"mine_{name}"].model_dump(mode="json")  # as a job gets it
    return draw(table, FigureSpec(**stored), exhibits.axes)


def legend_of(figure):
    return [" ".join(text.get_text().split()) for text in figure.legends[0].get_texts()]


@pytest.mark.parametrize("colors", ["gray", "color"])
@pytest.mark.parametrize("name", FIGURES)
def test_a_pdf_has_the_stated_width_and_legible_text_inside_it(study, name, colors):
    figure = drawn(study, f"{name}-{colors}")
    pdf = rendered(figure, "pdf")
    assert float(re.search(rb"MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) == approx(85 / 25.4 * 72)
    texts = [each for each in figure.findobj(Text) if each.get_text()]
    assert min(each.get_fontsize() for each in texts) >= 7
    assert [each for each in texts if "^" in each.get_text()] == []  # no small exponents
    inked = figure.get_tightbbox()
    assert -0.01 <= inked.x0 < inked.x1 <= figure.get_figwidth() + 0.01


def test_in_gray_nothing_has_a_colour_and_no_two_lines_look_alike(study):
    for name in FIGURES:
        pixels = imread(io.BytesIO(rendered(drawn(study, f"{name}-gray"), dpi=40)))
        assert np.ptp(pixels[..., :3], axis=-1).max() < 0.01
    lines = drawn(study, "lines-gray").axes[0].lines
    assert len({(line.get_linestyle(), line.get_marker()) for line in lines}) == len(lines) == 4


def test_each_cell_of_a_map_lies_in_the_region_of_its_winner(study):
    figure = drawn(study, "winner-color")
    handles = figure.legends[0].legend_handles
    name_of = {h.get_facecolor(): n for h, n in zip(handles, legend_of(figure), strict=True) if n}
    regions = figure.axes[0].findobj(PathPatch)
    rows = study[0][study[0][RULE] == "none"]
    for place, own in rows.groupby([DELTA, COST]):
        best = own.loc[own.profit.idxmax()]
        expected = {1: "1", np.inf: "∞"}[best[ETA]] if best.supply else "nothing refurbished"
        (region,) = [each for each in regions if each.get_path().contains_point(place)]
        assert name_of[region.get_facecolor()] == expected


def test_a_lead_fills_its_cells_and_is_centred_on_no_change(study):
    mesh = drawn(study, "lead-color").axes[0].collections[0]
    best = study[0].groupby([RULE, COST, DELTA]).profit.max().unstack()
    expected = 100 * (best.loc["grade"] / best.loc["none"] - 1)
    assert np.asarray(mesh.get_array()) == approx(expected.to_numpy(), abs=1e-6)
    assert mesh.norm(0.0) == 0.5


def test_a_band_has_both_levels_and_a_mark_says_where_there_is_none(study):
    figure = drawn(study, "pays-color")
    low, high = (line.get_ydata().tolist() for line in figure.axes[0].lines[:2])
    assert (low, high) == (
        approx([np.nan, 0, 0.03], nan_ok=True),
        approx([np.nan, 0.03, 0.1], nan_ok=True),
    )
    assert "never positive" in legend_of(figure)


def test_a_large_map_makes_a_small_file():
    rng = np.random.default_rng(0)
    cells = pd.MultiIndex.from_product([np.arange(200.0)] * 2, names=["a", "b"]).to_frame(
        index=False
    )
    table = cells.assign(gain=rng.random(len(cells)), feasible=True)
    table["converged"] = table.gain > 0.5
    for fill in ("gain", "converged"):
        figure = draw(table, FigureSpec(x="a", y="b", fill=fill), ["a", "b"])
        assert len(rendered(figure, "pdf")) < 1e6


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"as": "ratio"}, "as: says how `relative_to` compares"),
        ({"color": ETA}, "color: a map has no lines"),
        ({"rows": ETA}, "rows: `best` leaves one level"),
        ({"y": "gain"}, "y: must be an axis, in a map"),
        ({"y": DELTA}, "need an axis each"),
        ({"fill": "shares"}, "fill: must be a result with one value"),
        ({"best": RULE, "fill": "gain"}, "best: needs two levels or more"),
        (
            {"where": {}, "relative_to": {RULE: "none"}},
            "relative_to: needs a result that is a number",
        ),
        ({"fill": "gain", "relative_to": {RULE: "grade"}}, "`where` must keep this level too"),
        ({"fill": "gain", "relative_to": {RULE: "none", ETA: 1}}, "relative_to: has more than"),
        ({"fill": "gain", "where": {}, "relative_to": {RULE: "type"}}, "is no level of that axis"),
        ({"fill": "gain", "break_even": COST}, "no map can show"),
        ({"fill": None, "y": "gain", "break_even": ETA}, "`best` leaves only one level"),
        ({"fill": None, "y": "gain", "best": COST, "break_even": ETA}, "must be finite numbers"),
        ({"log": ["y"]}, "log: y needs levels that are numbers above 0"),
        ({"look": {"width": 85}}, "look.width: must be a length"),
        ({"look": {"width": "85 in"}}, "look.width: must be from 50 mm"),
        ({"labels": {"nome": "x"}}, "no such column or level; did you mean"),
        ({"labels": {"none": "grade"}}, "two levels of policy.priority would have the same name"),
    ],
)
def test_keys_that_mean_nothing_together_are_refused_with_the_reason(keys, words, tmp_path):
    with pytest.raises(InputError, match=f"figures.f.*{re.escape(words)}"):
        planned(tmp_path, axes=AXES, figures={"f": FIGURES["winner"] | keys})


def test_a_configs_look_and_its_default_figures(tmp_path):
    figures = {"f": {"x": DELTA, "y": "gain", "look": {"colors": "color"}}}
    experiments = {"e": {"scenario": str(GRADED), "figures": figures}}
    look = {"width": "3 in", "colors": "grey"}
    base = {"look": look, "default_figures": False, "experiments": experiments}
    (tmp_path / "base.yaml").write_text(yaml.safe_dump(base))
    (tmp_path / "heir.yaml").write_text("extends: base.yaml")
    own, heir = (plan(DEFAULT_CONFIG, [tmp_path / f"{n}.yaml"], {}) for n in ("base", "heir"))
    exhibits = own.experiments["e"].exhibits
    assert (exhibits.figures["e_f"].look.width, exhibits.figures["e_f"].look.is_gray) == (3, False)
    assert exhibits.figures["e_supply"].look.is_gray
    assert exhibits.on_request == ["e_profit", "e_supply"]
    assert heir.experiments["e"].exhibits.on_request == []


def test_a_panels_title_keeps_its_level_and_its_ticks_stay_apart(tmp_path):
    axes = {
        "market.size": [30000, 40000],
        "stations.store.holding_cost": [6, 8, 10, 12, 14],
        RULE: ["none"],
    }
    figure = {
        "x": "market.size",
        "y": "gain",
        "columns": "stations.store.holding_cost",
        "color": RULE,
    }
    servers = {"stations.manufacturing.servers": 900, "stations.evaluation.servers": 300}
    matrix = planned(tmp_path, scenario=str(LAPTOP), set=servers, axes=axes, figures={"f": figure})
    page = draw(solved(matrix), matrix.exhibits.figures["mine_f"], matrix.exhibits.axes)
    rendered(page, dpi=100)
    assert [each.get_title("left").split()[-1] for each in page.axes] == [
        "6",
        "8",
        "10",
        "12",
        "14",
    ]
    low, high = page.axes[0].get_xlim()
    ticks = [
        tick for tick in page.axes[0].get_xticklabels() if low <= tick.get_position()[0] <= high
    ]
    boxes = [tick.get_window_extent() for tick in ticks]
    assert len(boxes) > 1
    assert not any(left.overlaps(right) for left, right in itertools.pairwise(boxes))


def test_every_case_keeps_a_name_of_its_own(tmp_path, monkeypatch):
    monkeypatch.setattr(fontManager, "get_font_names", lambda: ["STIXGeneral"])
    names = ["unlimited", "inf", "_base", "修理", "新品"]
    axes = {"case": {name: {"costs.dismantle": i / 100} for i, name in enumerate(names)}}
    figure = {"x": DELTA, "y": "gain", "color": "case"}
    matrix = planned(tmp_path, axes=axes, figures={"f": figure})
    page = draw(solved(matrix), matrix.exhibits.figures["mine_f"], matrix.exhibits.axes)
    assert legend_of(page) == ["Case", "unlimited", "inf", "_base", "[…] no. 4", "[…] no. 5"]


def compiled(folder, body, packages=""):
    page = rf"\documentclass{{article}}{packages}\begin{{document}}{body}\end{{document}}"
    (folder / "page.tex").write_text(page, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "page.tex"]
    return subprocess.run(command, cwd=folder, capture_output=True, errors="replace")


def test_a_booktabs_table_is_bare_and_marks_each_rows_best(study):
    table, exhibits = study
    texts = tabulate(table, exhibits.tables["mine_t"], exhibits.axes)
    lines = [line for line in texts.tex.splitlines() if not line.startswith("%")]
    assert lines[:2] == [r"\begin{tabular}{llrr}", r"\toprule"]
    assert lines[-2:] == [r"\bottomrule", r"\end{tabular}"]
    assert r"& No sorting & grade \\" in texts.tex
    best = table[(table[DELTA] == 0.8) & (table[COST] == 0)].groupby(RULE).profit.max()
    assert rf"0.8 & 0 & {best['none']:.5f} & \textbf{{{best['grade']:.5f}}} \\" in lines
    assert f"| {best['none']:.5f} | **{best['grade']:.5f}** |" in texts.md


@needs_latex
def test_a_booktabs_table_compiles(study, tmp_path):
    table, exhibits = study
    body = tabulate(table, exhibits.tables["mine_t"], exhibits.axes).tex
    assert compiled(tmp_path, body, r"\usepackage{booktabs}").returncode == 0


@needs_latex
def test_a_table_with_mathematics_compiles(tmp_path):
    headings = [r"Tax \(\tau_{\text{50% off}}\) in $", r"\(\frac{λ}{\mu} \leq 1\)"]
    body = latex_table("", headings, [[r"\(\input{absent}\)", "1"]], text_columns=1)
    assert compiled(tmp_path, body).returncode == 0


@needs_latex
def test_pdflatex_takes_every_letter_that_we_say_it_does(tmp_path):
    codes = [
        *range(0x20, 0x7F),
        *range(0xA0, 0x400),
        *range(0x2000, 0x2300),
        *range(0xFF01, 0xFFE7),
    ]
    spelt = [literal_latex(f"1{chr(code)} ") for code in [*codes, ord("円")]]
    body = "\n\n".join(each for each in spelt if not beyond_pdflatex(each))
    run = compiled(tmp_path, body)
    assert run.returncode == 0, run.stdout[-600:]


def test_a_currency_is_spelt_and_a_script_names_its_engine(caplog):
    assert literal_latex("₹5 ₺ 9円 ≈ 1\u202f000") == r"INR~5 TRY 9~JPY $\approx$ 1\,000"
    assert latex_table("", ["円形"], [], 1).startswith("% This table needs XeLaTeX or LuaLaTeX")
    assert "XeLaTeX" in caplog.text
