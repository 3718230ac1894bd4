"""What a variation says of a policy, and of what its optimum rests on."""

import json
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from conftest import LAPTOP, graded, phone
from examples import (
    Headcount,
    Packing,
    Quota,
    TradeIn,
    Warranty,
    cost_of_ignoring,
    deal_at,
    licence,
    sorting,
)
from pytest import approx
from small_study import planned, solved

from refurbq import InfeasibleError, InputError, evaluate, load_scenario, modelling, optimize, sweep
from refurbq.experiments.exhibits.selection import select
from refurbq.experiments.exhibits.specs import TableSpec
from refurbq.experiments.results.combine import combine
from refurbq.experiments.results.reading import read
from refurbq.experiments.results.store import write_table
from refurbq.experiments.solving.jobs import solve_job
from refurbq.files import write_text
from refurbq.inputs.scenario.schema import DELTA, RULE
from refurbq.modelling.catalogue import find_model
from refurbq.studies.accuracy.random_cases import random_scenario

BY_GRADE = graded({RULE: "grade"})
SHOP = load_scenario(LAPTOP)
NEW_PRICE = "market.new_price"


class NewPrice(modelling.Variation):
    highest: float = 1200

    def decisions(self, scenario):
        return {"price": modelling.Between(1050, self.highest)}

    def scenario(self, scenario, chosen):
        return modelling.changed(scenario, {NEW_PRICE: chosen["price"]})


@pytest.mark.parametrize("seed", range(20))
def test_with_no_method_it_prices_any_policy_as_the_library_does(seed):
    rng = np.random.default_rng(seed)
    scenario = random_scenario(rng)
    rows = int(min(max(scenario.refurbishment_limit, 1), 4))
    shares = (rng.random((rows, len(scenario.grades))) * rng.choice([0, 0.1, 1])).tolist()
    price = scenario.market.line().top * rng.uniform(0.7, 1)
    try:
        ours = evaluate(scenario, price, shares)
    except InfeasibleError:
        with pytest.raises(InfeasibleError):
            modelling.Variation().evaluate(scenario, price, shares)
    else:
        state = modelling.Variation().evaluate(scenario, price, shares)
        assert state.terms == approx(ours.terms, rel=1e-12)
        assert sorted(state.violated) == sorted(ours.violated)


@pytest.mark.parametrize("variation", [Quota(), TradeIn(), Headcount(), Packing()])
@pytest.mark.parametrize("delta", [0.7, 0.9])
def test_at_an_optimum_it_gives_that_optimums_profit(variation, delta):
    scenario = graded({RULE: "grade", DELTA: delta})
    best = variation.optimize(scenario)
    again = variation.evaluate(scenario, best.demand.price, best.shares, best.chosen)
    assert again.profit == approx(best.profit, rel=1e-10)
    assert again.violated == best.violated == []


def test_a_policy_past_a_limit_or_a_range_has_a_profit_and_says_so():
    best = optimize(SHOP)
    state = NewPrice(highest=1060).evaluate(
        SHOP, best.refurbished_price, best.shares, {"price": 1100}
    )
    assert (state.profit, state.violated) == (approx(best.profit), ["price:high"])
    assert Quota(least=1).evaluate(SHOP, 925, [[1, 0, 0]]).violated == [
        "min_service_level",
        "quota",
    ]


@pytest.mark.parametrize("variation", [modelling.Variation(), Packing()])
def test_an_unstable_policy_has_no_profit(variation):
    with pytest.raises(InfeasibleError, match="the store is supplied"):
        variation.evaluate(BY_GRADE, 0.45, [[1, 1, 1]])


@pytest.mark.parametrize(
    ("variation", "chosen", "words"),
    [
        (TradeIn(), {}, "offer: is missing"),
        (TradeIn(), {"ofer": 0.1}, "did you mean 'offer'"),
        (TradeIn(), {"offer": "much"}, "must be a finite number"),
        (TradeIn(), {"offer": 5}, "TradeIn.scenario.*returns.probability"),
        (Headcount(), {"technicians": 9}, r"must be one of \[1, 2, 3, 4\]"),
    ],
)
def test_a_wrong_choice_is_named(variation, chosen, words):
    with pytest.raises(InputError, match=words):
        variation.evaluate(BY_GRADE, 0.3, [[1, 0, 0]], chosen)


@pytest.mark.parametrize(
    "scenario",
    [SHOP, phone({RULE: "grade"}), graded({RULE: "grade", "constraints.min_service_level": 0.95})],
)
def test_with_no_method_its_row_has_the_librarys_numbers(scenario):
    ours = sweep(scenario, {}).iloc[0]
    row = sweep(scenario, {}, model=modelling.Variation).iloc[0]
    names = [name for name in ours.index if name.startswith(("terms.", "jobs.", "utilization."))]
    names += ["new_demand", "refurbished_demand", "dismantled"]
    assert row[names].tolist() == approx(ours[names].tolist(), rel=1e-3)
    assert row.binding == optimize(scenario).binding
    assert not [name for name in row.index if name.startswith("used.")]


def test_a_row_has_the_variations_own_terms_stations_and_values():
    offer = sweep(BY_GRADE, {}, model=TradeIn).iloc[0]
    assert offer.filter(like="terms.").sum() == approx(offer.profit)
    assert offer["terms.offers"] == approx(-offer.offer * (offer.supply + offer.dismantled))
    assert list(offer["used.returns.probability"]) == approx([0.05 + 2 * offer.offer])
    assert tuple(offer["returns.probability"]) == BY_GRADE.returns.probability
    packed = sweep(BY_GRADE, {}, model=Packing).iloc[0]
    assert packed["utilization.packing"] == approx(packed.new_demand)
    assert packed["jobs.packing"] > packed["utilization.packing"]


def test_a_key_has_its_column_even_where_the_optimum_keeps_the_stated_value():
    row = sweep(BY_GRADE, {}, model=Headcount).iloc[0]
    assert row["used.stations.refurbishing.servers"] == row["stations.refurbishing.servers"] == 1


def test_a_users_own_names_win():
    class Own(NamedTuple):
        binding: bool

    class Taken(modelling.Variation):
        def decisions(self, scenario):
            return {"dismantled": ["all"]}

        def columns(self, state) -> Own:
            return Own(True)

    row = sweep(BY_GRADE, {"new_demand": {"usual": {}}}, model=Taken).iloc[0]
    assert (row.binding, row.dismantled, row.new_demand) == (True, "all", "usual")


def test_a_decision_at_an_end_of_its_range_is_named_once(caplog):
    rows = sweep(SHOP, {"parameters.highest": [1100, 1200, 1900]}, model=NewPrice)
    assert [each == ["price:high"] for each in rows.binding] == [True, True, False]
    assert caplog.text.count("'price' ends at the high end of its range") == 1
    caplog.clear()
    (binding,) = sweep(BY_GRADE, {}, model=TradeIn, parameters={"response": 0}).binding
    assert ("offer:low" in binding, caplog.text) == (True, "")


def test_an_axis_that_the_model_overwrites_is_named(caplog):
    class OwnDelta(modelling.Variation):
        def scenario(self, scenario, chosen):
            dearer = 2 * scenario.costs.dismantle
            return modelling.changed(
                scenario, {DELTA: 0.9, NEW_PRICE: 1000, "costs.dismantle": dearer}
            )

    axes = {DELTA: [0.7, 0.8], NEW_PRICE: [1100, 1200], "costs.dismantle": [30, 40]}
    sweep(SHOP, axes, model=OwnDelta)
    named = [each.split(": ")[1] for each in caplog.messages if "overwrites it" in each]
    assert named == [NEW_PRICE, DELTA]


MODEL = """
from refurbq import modelling

class Dearer(modelling.Variation):
    by: float

    def scenario(self, scenario, chosen):
        price = scenario.market.new_price + self.by
        return modelling.changed(scenario, {"market.new_price": price})

    def money(self, state):
        return {"stamp duty": -state.demand.new}

    def limits(self, state):
        return {'a "tenth"': 0.1 - state.refurbished_share}
"""


@pytest.fixture
def dearer(tmp_path, monkeypatch):
    write_text(tmp_path / "models/dearer.py", MODEL)
    monkeypatch.chdir(tmp_path)
    return {"scenario": str(LAPTOP), "model": "dearer", "axes": {"parameters.by": [0, 50]}}


def test_an_exhibit_shows_the_value_that_was_used(dearer, tmp_path):
    matrix = planned(tmp_path, **dearer)
    for stem, job in matrix.jobs().items():
        write_table(tmp_path / stem, solve_job(job, find_model("dearer", "")), jobs=[job])
    combine(list(map(tmp_path.joinpath, matrix.jobs())), tmp_path / "all", tmp_path / "all.csv")
    table = read(tmp_path / "all")
    assert table[NEW_PRICE].tolist() == [1100, 1100]
    assert table[f"used.{NEW_PRICE}"].tolist() == [1100, 1150]
    assert json.loads(pd.read_csv(tmp_path / "all.csv").binding[0]) == ['a "tenth"']
    spec = TableSpec(value=[NEW_PRICE], rows=["parameters.by"])
    assert select(table, ["parameters.by"], spec).rows[NEW_PRICE].tolist() == [1100, 1150]


def test_a_config_may_show_the_new_columns_and_a_slip_is_refused_at_once(dearer, tmp_path):
    def with_table(*values):
        return planned(tmp_path, **dearer, tables={"t": {"rows": "parameters.by", "value": values}})

    shown = ["terms.stamp duty", f"used.{NEW_PRICE}", "jobs.store", "binding"]
    assert set(shown) <= set(solved(with_table(*shown)))
    with pytest.raises(InputError, match=r"did you mean 'terms\.stamp duty'"):
        with_table("terms.stamp_duty")


class Tax(modelling.Variation):
    def money(self, state):
        return {"manufacturing": -30 * state.demand.new}


def test_replacing_one_of_our_terms_is_said_aloud(caplog):
    class Meant(Tax):
        replaces = ("manufacturing",)

    meant = Meant().optimize(SHOP)
    assert caplog.text == ""
    rows = sweep(SHOP, {DELTA: [0.8, 0.85]}, model=Tax)
    (warning,) = caplog.messages
    assert all(words in warning for words in ("Tax.money", "another name", "replaces = ('manu"))
    assert rows.profit[1] == approx(meant.profit)
    Tax().evaluate(SHOP, meant.demand.price, meant.shares)
    assert len(caplog.messages) == 2


@pytest.mark.parametrize(("listed", "words"), [("holding", "must list"), (["holdng"], "'holding'")])
def test_a_slip_in_replaces_is_refused(listed, words):
    with pytest.raises(InputError, match=words):

        class Slip(modelling.Variation):
            replaces = listed


def test_the_manuals_cost_of_ignoring_a_warranty():
    """Its claims are one more cost of moving a unit to the shop."""
    dearer = load_scenario(LAPTOP, {"costs.to_refurbishing": 15 + 120})
    unaware = optimize(SHOP)
    earned = evaluate(dearer, unaware.refurbished_price, unaware.shares).profit
    lost = cost_of_ignoring(Warranty(claims=120), SHOP)
    assert lost == approx(optimize(dearer).profit - earned, rel=1e-6)
    assert lost > 0


@pytest.mark.slow
def test_the_manuals_two_players(caplog):
    deal = licence(SHOP)
    assert caplog.text == ""
    free = deal_at(SHOP, 0)
    assert deal.fee > 0
    assert 0 < deal.supply < free.supply
    assert free.profit < deal.profit
    assert deal.profit + deal.third_party_profit < optimize(SHOP).profit
    # At a fee of the new price nothing is refurbished, and 180 new laptops sell each week.
    idle = evaluate(SHOP, 1100, [[0, 0, 0]])
    by_hand = 180 * (0.88 * 1100 - 750) - 20 * idle.jobs["manufacturing"]
    assert deal_at(SHOP, 1100).profit == approx(by_hand)


def test_the_manuals_function_runs_on_the_scenario_of_a_new_study():
    unsorted = optimize(load_scenario(LAPTOP, {RULE: "none"}))
    row = sweep(SHOP, {}, model=sorting).iloc[0]
    assert row.worth_of_sorting == approx(optimize(SHOP).profit - unsorted.profit)
