"""A model of one's own, in `sweep` and in a config."""

import math
import sys
from typing import NamedTuple

import numpy as np
import pytest
from conftest import LAPTOP, graded
from small_study import planned, solved

from refurbq import (
    InfeasibleError,
    InputError,
    RefurbqError,
    load_scenario,
    modelling,
    optimize,
    sweep,
)
from refurbq.experiments.grid.outputs import added_outputs, numeric_outputs, outputs
from refurbq.inputs.scenario.schema import DELTA


class Tax(modelling.Parameters):
    rate: modelling.Share
    bands: tuple[float, ...] = (1.0,)


class Row(NamedTuple):
    profit: float
    gain: float | None
    supply: float
    bands: list[float]


@modelling.model(honours=modelling.PAPER_KEYS, ignores=["stations.store.holding_cost"])
def taxed(scenario, tax: Tax) -> Row:
    if tax.rate == 1:
        raise InfeasibleError("all is taxed")
    profit = 100 * scenario.market.willingness_to_pay * (1 - tax.rate)
    return Row(profit, gain=np.float64(10), supply=2, bands=np.array(tax.bands))


def test_axes_reach_parameters_and_both_are_stored_with_the_rows():
    axes = {"parameters.rate": ["50%", 1], DELTA: [0.6, 0.7]}
    table = sweep(graded(), axes, model=taxed, parameters={"bands": [1, 2]})
    assert table["parameters.rate"].tolist() == [0.5, 0.5, 1, 1]
    assert table["parameters.bands"][0].tolist() == table.bands[0].tolist() == [1, 2]
    assert table.profit[:2].tolist() == [30, 35]
    assert table.gain_percent[:2].tolist() == [50, 40]  # 10 of 20, and 10 of 25
    assert table.feasible.tolist() == [True, True, False, False]
    assert (table.problem[2], table.model[2]) == ("all is taxed", "taxed")
    assert math.isnan(table.profit[2])


def test_a_plain_function_needs_no_parameters_and_no_list_of_keys():
    def plain(scenario) -> Row:
        return Row(scenario.costs.shop, None, 0, [])

    assert sweep(graded(), {"costs.shop": [3]}, model=plain).profit.tolist() == [3]


@pytest.mark.parametrize(
    ("changes", "axes", "parameters", "words"),
    [
        ({}, {}, {}, "rate: is missing"),
        ({}, {}, {"rate": 0.1, "bnds": 2}, "did you mean 'bands'"),
        ({}, {"parameters.rate": [0.1, -1]}, {}, r"rate: .*\(got -1"),
        ({}, {}, {"rate": 0.1, "bands": [math.nan]}, "bands.0: must be a finite"),
        ({"approximation": "refined"}, {}, {"rate": 0}, r"honour approximation \(got 'refined'\)"),
        ({}, {"costs.shop": [0, 5]}, {"rate": 0}, r"taxed does not honour costs.shop \(got 5"),
        ({}, {"stations.store.holding_cost": [1]}, {"rate": 0}, "cannot vary"),
    ],
)
def test_what_does_not_fit_a_model_is_refused(changes, axes, parameters, words):
    with pytest.raises(InputError, match=words):
        sweep(graded(changes), axes, model=taxed, parameters=parameters)


def test_a_direct_call_refuses_those_keys_too():
    with pytest.raises(InputError, match=r"taxed does not honour constraints\.price_range"):
        taxed(graded({"constraints.price_range": [0.4, 0.45]}), tax=Tax(rate=0))


def test_one_pattern_of_keys_is_not_read_letter_by_letter():
    @modelling.model(honours="market.*", ignores="costs.*")
    def narrow(scenario) -> Row:
        raise AssertionError("nothing may be solved")

    with pytest.raises(InputError, match=r"does not honour returns\.probability") as refusal:
        sweep(graded(), {}, model=narrow)
    assert "market." not in str(refusal.value)
    assert " costs." not in str(refusal.value)


def test_a_model_that_changes_its_parameters_changes_only_its_own_row():
    class Listed(modelling.Parameters):
        bands: list[float]

    def greedy(scenario, parameters: Listed) -> Row:
        parameters.bands.append(0)
        return Row(len(parameters.bands), None, 0, [])

    table = sweep(graded(), {DELTA: [0.6, 0.7]}, model=greedy, parameters={"bands": [1]})
    assert table.profit.tolist() == [2, 2]
    assert table["parameters.bands"].map(list).tolist() == [[1], [1]]


class Spelt(modelling.Parameters):
    amount: modelling.Amount = 0
    work: modelling.WorkTime = 0
    delay: modelling.CalendarTime = 0


def spelt(scenario, parameters: Spelt) -> Row:
    return Row(parameters.amount + parameters.work + parameters.delay, None, 0, [])


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"amount": "$1"}, 1),
        ({"amount": "2k USD"}, 2000),
        ({"amount": "2 weeks"}, 2),
        ({"delay": "14 days"}, 2),
        ({"work": "2 h"}, 0.05),
        ({"amount": "€1"}, "currency is USD"),
        ({"amount": "2 h"}, "working time or calendar time"),
    ],
    ids=str,
)
def test_parameters_are_read_in_the_scenarios_units(given, expected):
    scenario = load_scenario(LAPTOP, {"units.working_hours": 40})
    if isinstance(expected, str):
        with pytest.raises(InputError, match=expected):
            sweep(scenario, {}, model=spelt, parameters=given)
    else:
        assert sweep(scenario, {}, model=spelt, parameters=given).profit.item() == expected


def test_parameters_need_a_model():
    with pytest.raises(InputError, match="need a `model`"):
        sweep(graded(), {"parameters.rate": [1]})


class NoSupply(NamedTuple):
    profit: float
    gain: float


class WithTable(NamedTuple):
    profit: float
    gain: float
    supply: float
    jobs: dict[str, float]


def returning(kind):
    def function(scenario) -> kind:
        raise AssertionError("nothing may be solved")

    return function


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda scenario: 1, "annotated to return"),
        (lambda scenario, parameters: 1, "subclass of refurbq.modelling.Parameters"),
        (returning(NoSupply), "`supply: float`"),
        (returning(WithTable), "`jobs` must be a float"),
        ("grading", "must be a function"),
    ],
)
def test_a_models_types_are_checked_before_it_runs(function, words):
    with pytest.raises(InputError, match=words):
        sweep(graded(), {}, model=function)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda: 1 / 0, r"ZeroDivisionError.*test_own_models.py, line \d+"),
        (lambda: Row(math.nan, 0, 0, []), "profit: is NaN"),
        (lambda: Row(0, 0, "many", []), "supply: .*'many'"),
        (lambda: 5, "must return the row"),
    ],
)
def test_an_error_in_a_model_names_the_model_and_the_cell(answer, words):
    def broken(scenario) -> Row:
        return answer()

    with pytest.raises(RefurbqError, match=f"broken failed in the cell costs.shop=2: .*{words}"):
        sweep(graded(), {"costs.shop": [2]}, model=broken)


def test_the_names_of_the_librarys_columns_are_known_before_solving():
    table = sweep(graded(), {}).drop(columns=added_outputs(None, grades=3))
    assert set(outputs(None)) == set(table.loc[:, "feasible":])
    assert set(numeric_outputs(None)) == set(table.loc[:, "feasible":].select_dtypes(float))


FILE = """
from typing import NamedTuple
from refurbq import modelling

class Row(NamedTuple):
    profit: float
    gain: float
    supply: float

@modelling.model(honours=modelling.PAPER_KEYS)
def mine(scenario) -> Row:
    return Row(scenario.costs.dismantle, 0, 0)
"""


@pytest.fixture
def saved(tmp_path, monkeypatch):
    """Save a model in the working folder's `models/`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])
    (tmp_path / "models").mkdir()
    return (tmp_path / "models/mine.py").write_text


def test_adding_a_model_is_adding_its_file(saved, tmp_path):
    saved(FILE)
    matrix = planned(tmp_path, model="mine", axes={"costs.dismantle": [3, 4]})
    assert solved(matrix).profit.tolist() == [3, 4]


def test_ones_own_model_goes_before_ours_of_that_name(saved, tmp_path):
    (tmp_path / "models/grading.py").write_text(FILE.replace("mine", "grading"))
    assert solved(planned(tmp_path, model="grading")).profit.item() == 0.02


def test_slow_cells_get_a_job_each(saved, tmp_path):
    saved(FILE)
    axes = {"costs.dismantle": list(range(40))}
    jobs = [
        len(planned(tmp_path, axes=axes, **own).jobs())
        for own in ({"model": "mine"}, {"check": True}, {})
    ]
    assert jobs == [40, 40, 8]


VARIATION = """
from typing import NamedTuple
from refurbq import modelling
from refurbq.questions.shared_line import SharedLine

class Bill(NamedTuple):
    paid: float

class Fee(modelling.Variation):
    fee: modelling.Amount = 0

    def decisions(self, scenario):
        return {"plan": ["flat", "double"]}

    def money(self, state):
        return {"fee": -self.fee * (1 if state.chosen["plan"] == "flat" else 2)}

    def columns(self, state) -> Bill:
        return Bill(-state.terms["fee"])
"""


def test_a_config_names_a_variation_by_its_file_and_shows_its_columns(saved, tmp_path):
    saved(VARIATION)
    figure = {"x": "parameters.fee", "y": "paid"}
    axes = {"parameters.fee": [0.01, 0.02]}
    table = solved(planned(tmp_path, model="mine", axes=axes, figures={"paid": figure}))
    assert (table.profit + table.paid).tolist() == pytest.approx([optimize(graded()).profit] * 2)
    assert table.loc[0, ["model", "plan", "paid", "converged"]].tolist() == [
        "mine",
        "flat",
        0.01,
        True,
    ]
    with pytest.raises(InputError, match="did you mean 'paid'"):
        planned(tmp_path, model="mine", axes=axes, figures={"paid": figure | {"y": "payd"}})


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("mien", FILE, "did you mean 'mine'"),
        ("./mine.py", FILE, "without its folder or its ending"),
        ("os.path", FILE, "must name a file"),
        ("mine", FILE + "\n1 / 0", "mine.py: line 14: ZeroDivisionError"),
        ("mine", FILE.replace("def mine", "def other"), "needs a function called mine"),
        ("mine", VARIATION + "class Other(Fee): pass", r"one variation \(got Fee, Other\)"),
        ("mine", VARIATION.replace("def money", "def mony"), "Fee.mony: .*did you mean 'money'"),
        ("mine", FILE.replace("@modelling", "# "), "must list the scenario's keys"),
    ],
)
def test_a_config_names_a_sound_file_in_that_folder_or_is_refused(
    name, text, words, saved, tmp_path
):
    saved(text)
    with pytest.raises(InputError, match=f"mine.yaml: experiments.mine.model: .*{words}"):
        planned(tmp_path, model=name)
