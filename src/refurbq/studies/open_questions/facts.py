"""Every number about the open questions that the prose quotes, apart from those in lines.py."""

from typing import NamedTuple

import pandas as pd

from refurbq.inputs.scenario.schema import DELTA, ETA
from refurbq.studies.replication.config import SLOPE
from refurbq.studies.wording import Grid, span, text_of

_OWN_SPEED = "1×"
_FAST = "1000×"


class NewPrice(NamedTuple):
    prices: str
    deltas: str
    slopes: str
    left: str
    """The share of the gain that is left at the best new price."""
    left_if_fast: str


class Load(NamedTuple):
    price: str
    at_stated_price: str
    """The utilization of manufacturing, if nothing is refurbished."""
    at_best_price: str
    table: Grid


class Categories(NamedTuple):
    largest_loss: str
    gains_if_fast: str
    immaterial: str
    """How many of those gains lie below our threshold, as "2 of those 4"."""
    material: str


class Kept(NamedTuple):
    """Shares of the best plan's gain, at one slope k."""

    slope: str
    by_shares: str
    by_shares_and_price: str | None
    """None if the config leaves that policy out."""


class LifeCycle(NamedTuple):
    prompt: list[Kept]
    """In the long lives with prompt returns."""
    short: str
    late: str


class Answers(NamedTuple):
    unsettled: int
    """The cases in which a search did not converge."""
    test_is_worth: str
    categories: Categories
    life_cycle: LifeCycle


class StartUp(NamedTuple):
    table: Grid


def new_price(table: pd.DataFrame) -> NewPrice:
    return NewPrice(
        prices=span(table.new_price, ".2f"),
        deltas=span(table[DELTA]),
        slopes=span(table.get(SLOPE, [])),
        left=span(_at(table, "size", _OWN_SPEED).percent_of_gain_left / 100, ".0%"),
        left_if_fast=span(_at(table, "size", _FAST).percent_of_gain_left / 100, ".0%"),
    )


def load(
    table: pd.DataFrame, monopolist: pd.DataFrame, slope: float, backorder_cost: float
) -> Load:
    """`table` has one higher price for every δ, and `monopolist` the best price for each."""
    alike = _at(_at(monopolist, "size", _OWN_SPEED), SLOPE, slope)
    left = alike.groupby(DELTA).percent_of_gain_left.min() / 100
    never = table[table[ETA] == 0].set_index(["firm", DELTA])
    best = table[table[ETA] > 0].set_index(["firm", DELTA])
    busy = never["utilization.manufacturing"]
    stated_gain = best.gain["the paper's"]
    fewer_orders = (never["jobs.manufacturing"] - best["jobs.manufacturing"])["the paper's"]
    shares = pd.DataFrame(
        {
            "backlog": backorder_cost * fewer_orders / stated_gain,
            "left": left.reindex(stated_gain.index),
            "at_equal_load": best.gain["best price at equal load"] / stated_gain,
        }
    )
    headings = ["δ", "Due to the shorter backlog", "Left at the best price", "Left at equal load"]
    rows = [
        [f"{delta:.2f}", *(text_of(share, ".0%") for share in own)]
        for delta, own in shares.iterrows()
    ]
    return Load(
        price=span(never["market.new_price"]["best price"]),
        at_stated_price=span(busy["the paper's"], ".0%"),
        at_best_price=span(busy["best price"], ".0%"),
        table=Grid(headings, rows),
    )


def answers(
    material: float,
    grading: pd.DataFrame,
    shared: pd.DataFrame,
    categories: pd.DataFrame,
    lives: pd.DataFrame,
) -> Answers:
    converged = pd.concat([table.converged for table in (shared, categories, lives)])
    perfect = _at(grading, "parameters.accuracy", 1)
    return Answers(
        unsettled=int((~converged.astype(bool)).sum()),
        test_is_worth=f"{perfect.break_even_cost.max():.4f}",
        categories=_categories(categories, material),
        life_cycle=_life_cycle(lives),
    )


def start_up(table: pd.DataFrame) -> StartUp:
    rows = [
        [f"{slope:g}", f"{delta:g}", *(_thousands(rule) for _, rule in rules.iterrows())]
        for (slope, delta), rules in table.groupby(["dismantle_price_slope", "willingness_to_pay"])
    ]
    return StartUp(Grid(["k", "δ", "Sorting by grade", "Caps on stock"], rows))


def _at(table: pd.DataFrame, axis: str, level: object) -> pd.DataFrame:
    return table[table[axis] == level] if axis in table else table


def _categories(table: pd.DataFrame, material: float) -> Categories:
    own = _at(table, "size", _OWN_SPEED).percent_over_one_category / 100
    fast = _at(table, "size", _FAST).percent_over_one_category / 100
    return Categories(
        largest_loss=f"{-own.min():.2%}",
        gains_if_fast=span(fast, ".2%"),
        immaterial=f"{(fast <= material).sum() or 'none'} of those {len(fast)}",
        material=f"{100 * material:g}%",
    )


def _life_cycle(lives: pd.DataFrame) -> LifeCycle:
    gains = lives.pivot(index=["life", SLOPE, DELTA], columns="parameters.policy", values="gain")
    policies = ["steady_shares", "steady_while_stocked"]
    kept = gains.reindex(columns=policies).div(gains.plan, axis=0).reset_index()
    prompt = kept[kept.life.isin(["base", "decaying value"])]
    return LifeCycle(
        prompt=[_kept(slope, rows) for slope, rows in prompt.groupby(SLOPE)],
        short=span(kept[kept.life == "short and steep"].steady_shares, ".0%"),
        late=f"{kept[kept.life == 'very late returns'].steady_shares.max():.0%}",
    )


def _kept(slope: float, lives: pd.DataFrame) -> Kept:
    with_the_price = lives.steady_while_stocked
    return Kept(
        slope=f"{slope:g}",
        by_shares=span(lives.steady_shares, ".1%"),
        by_shares_and_price=span(with_the_price, ".0%") if with_the_price.notna().any() else None,
    )


def _thousands(rule: pd.Series) -> str:
    if rule.verdict != "resolved":
        return str(rule.verdict)
    return f"{rule.sales / 1000:.0f} ({rule.sales_low / 1000:.0f} to {rule.sales_high / 1000:.0f})"
