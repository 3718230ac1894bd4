"""Warnings about a scenario that is allowed, but is probably a mistake or a long guess."""

import re

import numpy as np

from refurbq import tolerances
from refurbq.model.demand import price_at
from refurbq.parsing import limits
from refurbq.scenario import arrangements
from refurbq.scenario.schema import Scenario

# A station that is offered this many times its capacity probably has a time in the wrong unit.
_SUSPECT_LOAD = 5
_OWN_SHOP = re.compile(r"refurbishing\.servers|refurbish_time|refurbish_scv|technician")
_STEEP_ELASTICITY = 15
# A straight demand line is a guess further than this share from the price at which it is known.
_FAR_FROM_KNOWN_PRICE = 0.2
# With no returns at all, the elasticity is quoted as if this share came back.
_FEWEST_RETURNS = 0.001


def doubts(scenario: Scenario) -> list[str]:
    """The warnings that need no policy."""
    return typing_doubts(scenario) + _impossible_prices(scenario) + _free_stock(scenario)


def typing_doubts(scenario: Scenario) -> list[str]:
    """Those that concern whoever typed the file, and not whoever reads its advice."""
    return _overloads(scenario) + _unused_keys(scenario)


def steep_demand(scenario: Scenario, elasticity: float | None) -> list[str]:
    """For a real firm whose δ implies a very steep demand."""
    market = scenario.market
    line = market.line()
    is_a_real_firm = scenario.today or scenario.units
    if not market.willingness_to_pay or not is_a_real_firm:
        return []
    if elasticity is None:  # nothing is sold, so take the price that would sell every first return
        return_rate = max(scenario.returns.probability[0], _FEWEST_RETURNS)
        returns = return_rate * market.undisturbed_demand
        elasticity = float(line.slope * line.top / returns - 1)
    if elasticity <= _STEEP_ELASTICITY:
        return []
    return [
        f"market.willingness_to_pay is {market.willingness_to_pay:.1%}, which implies that a 1% "
        f"change in the refurbished price moves its demand by {elasticity:,.0f}%, and that "
        f"{line.cannibalization:.0%} of its buyers would have bought new. If your buyers are less "
        "sensitive, state market.refurbished_demand and market.cannibalization instead"
    ]


def sold_at_a_loss(scenario: Scenario, new_margin: float) -> list[str]:
    if new_margin >= 0 or scenario.market.line().cannibalization == 0:
        return []
    return [
        "A new unit sells at a loss after refunds, so each new sale that a "
        "refurbished unit takes counts as a gain. If every unit in use brings later income, such "
        "as subscriptions, subtract that from the costs of making and of refurbishing one"
    ]


def far_fetched(scenario: Scenario, price: float, caps: list[int] | None) -> list[str]:
    """For an optimum that rests on more than the scenario can know."""
    found = []
    if 1 - price / scenario.market.new_price <= tolerances.FEASIBILITY:
        found.append(
            "The best refurbished price is the new price itself, at which few would really choose "
            "refurbished; check how demand responds to price, or set a highest price"
        )

    point = scenario.market.refurbished_demand
    away = price / point.price - 1 if point and point.price else 0
    if abs(away) > _FAR_FROM_KNOWN_PRICE:
        found.append(
            f"The best refurbished price is {abs(away):.0%} {'above' if away > 0 else 'below'} the "
            "one at which you know demand, and a straight line is a guess so far away; "
            "move the price in steps, and measure demand as you go"
        )

    largest_cap = max(caps or [0])
    stock_is_free = bool(_free_stock(scenario))
    if largest_cap == limits.CAP or (largest_cap > 0 and stock_is_free):
        found.append(
            "stations.store.holding_cost is so low that a larger cap always earns "
            f"slightly more, so the search for caps stopped at {largest_cap:,}"
        )
    return found


def _overloads(scenario: Scenario) -> list[str]:
    stations = scenario.stations
    orders = scenario.market.undisturbed_demand
    returns = orders * scenario.returns.probability[0]
    load = {}
    if arrangements.has_shop(scenario) or not arrangements.technicians_pay(scenario):
        grades = [
            grade for grade in arrangements.grades_as_run(scenario) if grade.may_be_refurbished
        ]
        mean_time = sum(grade.share[0] * grade.refurbish_time[0] for grade in grades)
        load["refurbishing"] = returns * mean_time / arrangements.as_run(scenario).shop_servers
    if making := stations.manufacturing:
        load["manufacturing"] = orders * making.mean_time / making.servers
    if grading := stations.evaluation:
        load["evaluation"] = returns * grading.mean_time / grading.servers

    found = []
    for name, times in load.items():
        key = "grades.*.refurbish_time" if name == "refurbishing" else f"stations.{name}.mean_time"
        if times > _SUSPECT_LOAD:
            found.append(
                f"{key} would have {name} offered {times:,.0f} times the work that it can do; if "
                "these are hours typed as a longer unit of time, write them as in 2 h"
            )
    return found


def _unused_keys(scenario: Scenario) -> list[str]:
    """Keys that an arrangement leaves without effect, where a reader might not expect that."""
    found = []
    if arrangements.has_contractor(scenario):
        unused = [key for key in scenario.uncertainty or () if _OWN_SHOP.search(key)]
        if scenario.costs.technician > 0:
            unused.append("costs.technician")
        found += [
            f"{key} has no effect, since a contractor does the work"
            for key in dict.fromkeys(unused)
        ]
    point = scenario.market.refurbished_demand
    if point and point.price and scenario.market.has_broker:
        if point.elasticity:
            found.append("market.refurbished_demand.elasticity has no effect with a broker")
        low, high = scenario.constraints.price_range or (point.price, point.price)
        if not low <= point.price <= high:
            found.append("constraints.price_range has no effect, since the broker sets the price")
    return found


def _free_stock(scenario: Scenario) -> list[str]:
    if scenario.stations.store.holding_cost > 0 or scenario.market.has_broker:
        return []
    return ["stations.store.holding_cost is 0, so the best policy piles up stock for free"]


def _impossible_prices(scenario: Scenario) -> list[str]:
    """A price range in which nothing can be sold."""
    if scenario.constraints.price_range is None or scenario.market.has_broker:
        return []
    low, high = scenario.constraints.price_range
    new_price = scenario.market.new_price
    line = scenario.market.line()
    least_price = float(price_at(line, np.asarray(line.crowded_from)))
    if low > new_price:
        reason = f"lies above the new price of {new_price:,.6g}"
    elif low >= line.top:
        reason = f"lies where nobody buys, since refurbished demand ends at {line.top:,.6g}"
    elif high < least_price:
        reason = f"lies below {least_price:,.6g}, where nobody would buy a new product"
    else:
        return []
    return [
        f"constraints.price_range of {low:,.6g} to {high:,.6g} {reason}. No price can meet it, "
        "which leaves only refurbishing nothing; correct the range"
    ]
