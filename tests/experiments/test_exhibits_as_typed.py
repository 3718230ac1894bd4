"""Levels as they were typed, several columns in one figure, and where a figure's words go."""

import pandas as pd
import pytest
from conftest import LAPTOP
from matplotlib.legend import Legend
from plotted import along, keys, line_like
from small_study import planned, solved

from refurbq.experiments.exhibits.figure import draw, notes_of
from refurbq.experiments.exhibits.house.style import rendered
from refurbq.experiments.exhibits.specs import FigureSpec, TableSpec
from refurbq.experiments.exhibits.table import tabulate
from refurbq.inputs.scenario.schema import DELTA

COST = "costs.to_refurbishing"
AXES = ["tax", "case"]
ROWS = pd.DataFrame(
    {
        "tax": [0.0, 1.0, 0.0, 1.0],
        "case": ["a", "a", "b", "b"],
        "supply": [1.0, 2.0, 3.0, 4.0],
        "dismantled": [10.0, 20.0, 30.0, 40.0],
        "feasible": True,
    }
)


@pytest.mark.parametrize(
    ("key", "levels", "shown", "exact"),
    [
        ("stations.consumers.mean_time", ["1 day", "2 weeks"], ["1 day", "2 weeks"], [1 / 7, 2]),
        (DELTA, {"start": "60%", "stop": "65%", "step": "5%"}, ["60%", "65%"], [0.6, 0.65]),
        (COST, {"start": "$10", "stop": "$30", "step": "$20"}, ["$10", "$30"], [10, 30]),
    ],
)
def test_a_level_is_shown_as_it_was_typed(key, levels, shown, exact, tmp_path):
    tables = {"t": {"rows": key, "value": "gain"}}
    matrix = planned(tmp_path, scenario=str(LAPTOP), axes={key: levels}, tables=tables)
    made = tabulate(solved(matrix), matrix.exhibits.tables["mine_t"], matrix.exhibits.axes)
    assert [f"<td>{each}</td>" in made.html for each in shown] == [True, True]
    stored = [float(line.split(",")[0]) for line in made.csv.splitlines()[1:]]
    assert stored == pytest.approx(exact)


def test_several_columns_take_the_colours():
    spec = FigureSpec(x="tax", y=["supply", "dismantled"], where={"case": ["b"]})
    figure = draw(ROWS, spec, AXES)
    legend = keys(figure)
    assert line_like(figure.axes[0], legend["Refurbished supply"]) == along([0, 1], [3, 4])
    assert line_like(figure.axes[0], legend["Returns dismantled"]) == along([0, 1], [30, 40])
    assert figure.get_supylabel() == "Value (units per unit time)"


def test_several_columns_take_the_dashes_if_the_colours_are_taken():
    figure = draw(ROWS, FigureSpec(x="tax", y=["supply", "dismantled"], color="case"), AXES)
    legend = keys(figure)
    line = line_like(figure.axes[0], legend["a"], dashed_like=legend["Returns dismantled"])
    assert line == along([0, 1], [10, 20])


def test_notes_can_stay_out_of_the_picture():
    spec = FigureSpec(x="tax", y="supply", where={"case": ["b"]}, look={"notes": False})
    assert draw(ROWS, spec, AXES).get_suptitle() == ""
    assert notes_of(ROWS, spec, AXES) == "Held fixed: Case = b."


def test_a_name_that_is_cut_short_stands_in_the_notes_in_full():
    name = "The cost of moving one returned unit from the warehouse to the refurbishing shop"
    look = {"width": "85 mm"}
    spec = FigureSpec(x="tax", y="supply", columns="case", labels={"case": name}, look=look)
    assert "…" in draw(ROWS, spec, AXES).axes[0].get_title("left")
    assert notes_of(ROWS, spec, AXES) == f"In full: {name}."


def test_the_legend_of_a_narrow_map_takes_under_a_fifth_of_its_height(tmp_path):
    servers = "stations.refurbishing.servers"
    axes = {DELTA: [0.5, 0.7, 0.9], "costs.technician": [1, 300, 1000], servers: [1, 2, 3]}
    spec = {"x": DELTA, "y": "costs.technician", "best": servers, "fill": servers}
    spec |= {"labels": {servers: "Technicians"}, "look": {"width": "85 mm", "font": "serif"}}
    matrix = planned(tmp_path, scenario=str(LAPTOP), axes=axes, figures={"f": spec})
    figure = draw(solved(matrix), matrix.exhibits.figures["mine_f"], matrix.exhibits.axes)
    rendered(figure, dpi=100)
    (legend,) = figure.findobj(Legend)
    assert len(legend.get_texts()) >= 3
    assert legend.get_window_extent().height < figure.bbox.height / 5


@pytest.mark.parametrize(("label", "is_explained"), [("Output", True), ("Output (%)", False)])
def test_a_table_says_that_it_shows_percents_under_any_label(label, is_explained):
    spec = TableSpec(rows="case", value="supply", relative_to={"tax": 0}, labels={"supply": label})
    assert ("the change in percent" in tabulate(ROWS, spec, AXES).md) == is_explained
