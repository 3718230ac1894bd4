"""Tables from a config, on made-up results."""

import shutil
import subprocess
from math import inf, nan

import pandas as pd
import pytest
from small_study import planned

from refurbq import InputError
from refurbq.experiments.exhibits.specs import TableSpec
from refurbq.experiments.exhibits.table import tabulate
from refurbq.inputs.scenario.schema import DELTA, ETA

ODD = r"=R&D_1 5% $x^2$ \bf ~<é> |"
RESULTS = pd.DataFrame(
    {
        "case": [ODD] * 4 + ["[plain]"] * 4,
        ETA: [1, 1, inf, inf] * 2,
        DELTA: [0.8, 0.9] * 4,
        "gain": [1, 1234.56, 3, -0.0123456, 5, nan, 7, 0],
        "supply": [10.0, 20, 30, 40, 50, 60, 70, 80],
    }
)
AXES = ["case", ETA, DELTA]
SPEC = TableSpec(rows="case", columns=ETA, value="gain", where={DELTA: [0.9]})


def test_markdown_has_each_value_in_its_cell_and_says_what_is_held():
    title, _, heading, _, odd, plain = tabulate(RESULTS, SPEC, AXES).md.splitlines()
    assert title == (
        "Gain from refurbishing (per unit time). Columns: Limit on refurbishing, η. "
        "Held fixed: Willingness to pay, δ = 0.9."
    )
    assert heading == "| Case | 1 | ∞ |"
    assert odd == r"| =R&D_1 5% \$x^2\$ \\bf \~\<é> \| | 1,235 | −0.01235 |"
    assert plain == r"| \[plain] | – | 0 |"


def test_csv_has_the_exact_values_and_no_formula():
    assert tabulate(RESULTS, SPEC, AXES).csv.splitlines() == [
        f"case,gain: {ETA}=1,gain: {ETA}=∞",
        f"'{ODD},1234.56,-0.0123456",
        "[plain],,0",
    ]


def test_several_axes_go_down_the_rows_and_several_values_across():
    spec = TableSpec(rows=[DELTA, ETA], value=["supply", "gain"], where={"case": ["[plain]"]})
    assert tabulate(RESULTS, spec, AXES).csv.splitlines()[1:] == [
        "0.8,1,50,5",
        "0.8,∞,70,7",
        "0.9,1,60,",
        "0.9,∞,80,0",
    ]


def test_two_values_each_have_their_own_columns():
    spec = TableSpec(rows="case", columns=ETA, value=["supply", "gain"], where={DELTA: [0.8]})
    assert tabulate(RESULTS, spec, AXES).csv.splitlines()[2] == "[plain],50,70,5,7"
    assert "| 50.00 | 70.00 | 5.000 | 7.000 |" in tabulate(RESULTS, spec, AXES).md


def test_there_is_no_price_where_nothing_is_refurbished():
    table = pd.DataFrame({DELTA: [0.7, 0.8], "refurbished_price": [3.0, 4], "supply": [0, 1]})
    texts = tabulate(table, TableSpec(rows=DELTA, value="refurbished_price"), [DELTA])
    assert texts.csv.splitlines()[1:] == ["0.7,", "0.8,4"]


def test_a_value_is_shown_with_its_interval():
    table = pd.DataFrame({DELTA: [0.7], "gain": [1.23456], "gain_ci": [0.0432]})
    texts = tabulate(table, TableSpec(rows=DELTA, value="gain"), [DELTA])
    assert "| 1.235 ± 0.043 |" in texts.md
    assert texts.csv.splitlines()[1] == "0.7,1.23456,0.0432"


def test_a_table_may_have_one_row():
    spec = TableSpec(columns=DELTA, value="supply", where={"case": [ODD], ETA: ["inf"]}, digits=3)
    assert tabulate(RESULTS, spec, AXES).md.splitlines()[-1] == "| 30.0 | 40.0 |"


def test_latex_keeps_a_users_text_as_text():
    text = tabulate(RESULTS, SPEC, AXES).tex
    assert r"Case & 1 & $\infty$ \\" in text
    assert r"=R\&D\_1 5\% \$x\textasciicircum{}2\$ \textbackslash{}bf" in text
    assert r"{[}plain] & -- & 0 \\" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_latex_compiles_without_a_package(tmp_path):
    body = tabulate(RESULTS, SPEC, AXES).tex
    page = rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "page.tex").write_text(page, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "page.tex"]
    assert "Overfull" not in subprocess.check_output(command, cwd=tmp_path, text=True)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"rows": ETA, "value": "gian"}, "value: there is no such column; did you mean 'gain'"),
        ({"rows": ETA, "value": "gain"}, f"{DELTA} varies but has no place"),
        ({"rows": ETA, "columns": ETA, "value": "gain"}, "has two places"),
        ({"rows": [ETA, DELTA], "value": "gain", "mark": "best"}, "needs several numbers in a row"),
        ({"rows": "profit", "value": "gain"}, "rows: there is no such axis"),
    ],
)
def test_a_mistake_is_refused_before_anything_is_solved(table, words, tmp_path):
    with pytest.raises(InputError, match=f"mine.yaml: experiments.mine.tables.t.*{words}"):
        planned(tmp_path, axes={ETA: [1, 2], DELTA: [0.8, 0.9]}, tables={"t": table})


def test_a_number_that_is_not_zero_never_prints_as_zero():
    table = pd.DataFrame({"case": ["a", "b"], "gain": [-9, -0.167]})
    made = tabulate(table, TableSpec(rows="case", value="gain", digits=1), ["case"])
    assert made.md.splitlines()[-1] == "| b | −0.2 |"


@pytest.mark.parametrize(("mark", "bold"), [("best", "80"), ("least", "60")])
def test_a_mark_is_bold_in_html(mark, bold):
    where = {DELTA: [0.9], "case": ["[plain]"]}
    spec = TableSpec(rows="case", columns=ETA, value="supply", where=where, mark=mark)
    assert f"<b>{bold}.00</b>" in tabulate(RESULTS, spec, AXES).html


def test_mathematics_in_a_label_reaches_latex():
    spec = SPEC.model_copy(update={"labels": {"case": r"Tax \(\tau_1\) in $"}})
    tex = tabulate(RESULTS, spec, AXES).tex
    assert r"\tau_1" in tex
    assert r"in \$" in tex


@pytest.mark.parametrize("formula", [r"\input{x}", r"\text{\input{x}}", "^^5cinput x", "a % b"])
def test_a_label_brings_no_other_command_into_latex(formula):
    spec = SPEC.model_copy(update={"labels": {"case": rf"\({formula}\)"}})
    assert formula not in tabulate(RESULTS, spec, AXES).tex
