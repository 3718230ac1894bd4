"""The tables and the figure of the rule `free`, from made-up optima."""

from math import inf, nan

import pytest
from handmade import optima
from plotted import along, close, keys, line_like, panel

from refurbq.inputs.scenario.schema import DELTA, ETA, RULE
from refurbq.studies.free_shares import free_rule
from refurbq.studies.free_shares.figure import draw

# The profit at δ = 0.8 and 0.9.
PAPER = {
    "none": (4, 10),
    "type": (4.8, 7.5),
    "grade": (6, 12),
    "grade_type": (5, 15 - 1e-11),
    "free": (6, 15),
}
WEAR = {"none": (2, 4), "type": (2.5, 6.4), "grade": (2.4, 5), "grade_type": (1.5, 2)}
WEAR |= {"free": (3, 8)}


def by_rule(profits):
    rows = [
        (rule, delta, profit)
        for rule, each in profits.items()
        for delta, profit in zip((0.8, 0.9), each, strict=True)
    ]
    return optima([RULE, DELTA, "profit"], rows)


def test_the_gap_is_in_percent_of_each_rules_own_profit():
    table = free_rule.left_on_the_table({"wear": by_rule(WEAR)})
    assert table.experiment.tolist() == ["wear"] * 5
    assert table.rule.tolist() == ["none", "type", "grade", "grade_type", "best of the four"]
    assert table[["largest_gap", "percent", "willingness_to_pay"]].to_numpy() == close(
        [(4, 100, 0.9), (1.6, 25, 0.9), (3, 60, 0.9), (6, 300, 0.9), (1.6, 25, 0.9)]
    )


def test_delta_is_where_the_gap_is_the_largest_share_of_profit():
    profits = PAPER | {"none": (4, 12)}  # gaps of 2 / 4 and 3 / 12
    row = free_rule.left_on_the_table({"paper": by_rule(profits)}).iloc[0]
    assert (row.largest_gap, row.percent, row.willingness_to_pay) == (2, 50, 0.8)


def test_the_best_of_the_four_is_chosen_at_each_delta_and_a_tie_is_no_gap():
    row = free_rule.left_on_the_table({"paper": by_rule(PAPER)}).iloc[-1]
    assert (row.largest_gap, row.percent) == (0, 0)
    assert row.willingness_to_pay == pytest.approx(nan, nan_ok=True)


def test_limits_under_wear_keep_their_columns():
    table = free_rule.limits_under_wear(optima([ETA, "gain"], [(1, 5), (inf, 4)]))
    assert table.to_dict("list") == {"max_refurbishments": [1, inf], "gain": [5, 4]}


def test_each_rule_is_compared_at_its_own_best_limit():
    profits = {"type": (6, 4), "grade": (8, 5), "grade_type": (7, 10)}
    rows = [
        (0.8, rule, eta, profit)
        for rule, each in profits.items()
        for eta, profit in zip((1, 3), each, strict=True)
    ]
    table = free_rule.at_their_best_limits(optima([DELTA, RULE, ETA, "profit"], rows))
    assert table.lead.tolist() == [(10 - 8) / 8]


@pytest.mark.parametrize(
    ("rule", "paper", "wear"),
    [
        ("no priority", [50, 50], [50, 100]),  # 6 / 4, 15 / 10; 3 / 2, 8 / 4
        ("return count", [25, 100], [20, 25]),
        ("grade", [0, 25], [25, 60]),
        ("grade and return count", [20, 0], [100, 300]),
    ],
)
def test_the_figure_gives_what_free_adds_to_each_rule(rule, paper, wear):
    figure = draw(by_rule(PAPER), by_rule(WEAR))
    key = keys(figure)[rule]
    assert line_like(panel(figure, "a"), key).round(6) == along([0.8, 0.9], paper)
    assert line_like(panel(figure, "b"), key) == along([0.8, 0.9], wear)
