"""Numbers for a text, tables for Typst, and `refurbq.exhibits` for a user's own script."""

import json
import re
import shutil
import subprocess

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
import typst
from conftest import LAPTOP
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from pytest import approx
from small_study import planned, solved

from refurbq import InputError, exhibits, load_scenario, optimize
from refurbq.experiments.exhibits.numbers import quoted
from refurbq.experiments.exhibits.specs import TableSpec
from refurbq.experiments.exhibits.table import tabulate

COST = "costs.to_refurbishing"
AXES = {COST: [0, 50, 900]}
AWKWARD = r'R&D #1 "50%" $x_1$ *b* \input{a} #panic() <l> @r // [c] ~^'
ENDINGS = ["csv", "md", "html", "tex", "typ"]
PRINT = {"width": "85 mm", "font": "serif", "latex": "booktabs"}
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")


def number(folder, **keys):
    matrix = planned(folder, scenario=str(LAPTOP), axes=AXES, numbers={"n": keys})
    return quoted("mine.n", solved(matrix), matrix.exhibits.numbers["mine.n"], [COST])


def gain_at(cost):
    return optimize(load_scenario(LAPTOP, {COST: cost})).gain


def test_a_number_has_its_exact_value_and_a_tables_text(tmp_path):
    found = number(tmp_path, value="gain", over=COST, statistics="median")
    assert found.value == approx(gain_at(50))
    assert found.text == f"{gain_at(50):,.0f}"


def test_a_number_may_be_a_break_even_or_a_best_level(tmp_path):
    assert gain_at(900) == 0 < gain_at(50)
    assert number(tmp_path, value="gain", break_even=COST)[:2] == ("50 to 900", [50, 900])
    assert number(tmp_path, value=COST, best=COST)[:2] == ("0", 0)


def test_the_build_says_what_a_sentence_cannot(tmp_path, caplog):
    assert number(tmp_path, value="refurbished_price", where={COST: 900}).text == "–"
    assert "mine.n has no value" in caplog.text
    number(tmp_path, value="refurbished_price", over=COST, statistics="min")
    assert "mine.n: Left out, for want of a value: 1 of 3 rows" in caplog.text


def test_a_number_keeps_its_interval():
    row = pd.DataFrame({"profit": [12.345], "profit_ci": [0.52], "supply": 1.0})
    assert quoted("n", row, TableSpec(value="profit"), [])[:3] == ("12.35 ± 0.52", 12.345, 0.52)


@pytest.mark.parametrize(
    ("name", "keys", "words"),
    [
        ("n", {}, f"the axis {COST} varies"),
        ("n", {"rows": COST}, f"the axis {COST} varies"),
        ("n", {"over": COST}, "statistics .* name just one"),
        ("n", {"value": ["gain", "supply"], "where": {COST: 0}}, "a number has one value"),
        ("a}b", {"where": {COST: 0}}, "name may have only"),
    ],
)
def test_a_number_that_is_not_one_entry_is_refused(name, keys, words, tmp_path):
    with pytest.raises(InputError, match=f"mine.yaml: experiments.mine.numbers.*{words}"):
        planned(tmp_path, scenario=str(LAPTOP), axes=AXES, numbers={name: {"value": "gain"} | keys})


def in_latex(folder, body):
    preamble = r"\documentclass{article}\usepackage{booktabs}\input{a}\input{b}"
    (folder / "page.tex").write_text(rf"{preamble}\begin{{document}}{body}\end{{document}}")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "page.tex"]
    return subprocess.run(command, cwd=folder, capture_output=True, errors="replace")


@needs_latex
def test_latex_places_numbers_from_two_files_and_stops_at_an_unknown_name(tmp_path):
    exhibits.write_numbers({"my.best_loss": -1.5, "größe 2": 1000}, tmp_path / "a")
    exhibits.write_numbers({"words": AWKWARD}, tmp_path / "b")
    exhibits.write_table(pd.DataFrame({AWKWARD: [AWKWARD]}), tmp_path / "t", PRINT)
    body = r"\section{\result{my.best_loss}} $x = \result{my.best_loss}$ \result{größe 2}"
    assert in_latex(tmp_path, body + r" \result{words} \input{t}").returncode == 0
    failed = in_latex(tmp_path, r"\result{my.best_los}")
    assert failed.returncode
    assert "No result is called my.best_los" in failed.stdout


def test_own_numbers_are_stored_as_plain_json(tmp_path):
    numbers = {"cases": np.int64(1000), "loss": np.float64(-0.012345), "limit": np.inf, "a": "[1]"}
    exhibits.write_numbers(numbers, tmp_path / "n", digits=2)
    stored = json.loads((tmp_path / "n.json").read_bytes())
    assert [each["text"] for each in stored.values()] == ["1,000", "−0.012", "∞", "[1]"]
    assert [each["value"] for each in stored.values()] == [1000, -0.012345, "inf", "[1]"]


@pytest.mark.parametrize("numbers", [{"a": np.nan}, {"a": None}, {"a": [1, 2]}, {"50%": 1}, {1: 1}])
def test_what_is_no_named_number_is_refused(numbers, tmp_path):
    with pytest.raises(InputError, match="write_numbers"):
        exhibits.write_numbers({"sound": 1} | numbers, tmp_path / "n")
    assert not list(tmp_path.iterdir())


def test_typst_takes_a_users_text_for_text(tmp_path):
    rows = pd.DataFrame({"case": [AWKWARD, "b"], "gain": [1.0, 2.0], "supply": 1.0})
    labels = {"case": AWKWARD, "b": r"Tax \(\tau_1\)"}
    spec = TableSpec(value="gain", columns="case", mark="best", labels=labels)
    (tmp_path / "t.typ").write_text(tabulate(rows, spec, ["case"]).typ, encoding="utf-8")
    page = tmp_path / "page.typ"
    page.write_text('#import "t.typ": notes\n#metadata(notes) <notes>\n#include "t.typ"')
    assert AWKWARD in json.loads(typst.query(page, "<notes>", field="value", one=True))
    (table,) = json.loads(typst.query(page, "table"))
    assert json.dumps(table).count(json.dumps(AWKWARD)) == 2


def test_a_frame_is_written_in_every_format_with_its_index_and_its_groups(tmp_path):
    rows = pd.DataFrame(
        {"rule": list("aabb"), "tax": [0.5, 2.0] * 2, "gain": [1.23456, 20, -3, np.nan]}
    )
    frame = rows.pivot(index="rule", columns="tax", values=["gain"])
    exhibits.write_table(frame, tmp_path / "v1.2", PRINT, digits=3)
    texts = {kind: (tmp_path / f"v1.2.{kind}").read_text(encoding="utf-8") for kind in ENDINGS}
    assert texts["csv"] == "rule,gain: 0.5,gain: 2\na,1.23456,20\nb,-3,\n"
    assert "| b | −3.00 | – |" in texts["md"]
    assert r"& \multicolumn{2}{c}{gain} \\" in texts["tex"]
    assert typst.compile(tmp_path / "v1.2.typ").startswith(b"%PDF")


def test_an_index_that_only_numbers_the_rows_is_left_out(tmp_path):
    exhibits.write_table(pd.DataFrame({"name": ["=1", "b"]}, index=[4, 7]), tmp_path / "t")
    assert (tmp_path / "t.csv").read_text() == "name\n'=1\nb\n"


def histogram(folder, look):
    files = [folder / "h.pdf", folder / "h.png"]
    with exhibits.figure(*files, look=look) as figure:
        *_, bars = figure.subplots().hist([1, 2, 2])
    return bars[0].get_facecolor()[:3], [file.read_bytes() for file in files]


def test_a_figure_has_the_looks_width_and_font_and_always_the_same_bytes(tmp_path):
    colour, (pdf, png) = histogram(tmp_path, PRINT)
    assert colour == to_rgb("#0072B2")
    assert float(re.search(rb"MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) == approx(85 / 25.4 * 72)
    assert b"STIX" in pdf
    with mpl.rc_context({"axes.grid": True}):
        assert histogram(tmp_path, PRINT)[1] == [pdf, png]
    assert len(set(histogram(tmp_path, {"colors": "gray"})[0])) == 1


def test_a_figure_that_fails_writes_nothing(tmp_path):
    with pytest.raises(ZeroDivisionError), exhibits.figure(tmp_path / "h.png") as figure:
        figure.subplots().plot([1 / 0])
    with pytest.raises(InputError, match=r"\.png or \.pdf"), exhibits.figure(tmp_path / "h.txt"):
        pass
    with pytest.raises(InputError, match=r"look\.width"):
        histogram(tmp_path, {"width": 85})
    assert not list(tmp_path.iterdir())


def test_a_gray_figure_has_no_colour_where_matplotlib_chooses_one(tmp_path):
    with exhibits.figure(tmp_path / "box.png", look={"colors": "gray"}) as figure:
        figure.subplots().boxplot([1, 2, 4])
    red, green, blue, _ = imread(tmp_path / "box.png").T
    assert (red == green).all()
    assert (green == blue).all()
