"""A policy as instructions: which returns to refurbish, and at what price to sell them."""

import math
from collections.abc import Iterable

from refurbq.advice.text.phrases import how_often, listed
from refurbq.engine.outcomes.doubts.about_today import inferred_shelf
from refurbq.engine.outcomes.outcome import Outcome
from refurbq.engine.outcomes.selection import selection_of, units_by_grade
from refurbq.engine.simulator.simulation import Simulation
from refurbq.inputs.scenario.amounts import as_percent, figure, money
from refurbq.inputs.scenario.arrangements import has_contractor
from refurbq.inputs.scenario.sections import Grade

_ORDINALS = {1: "first", 2: "second", 3: "third"}


def refurbishes(policy: Outcome | Simulation | None) -> bool:
    """Whether the policy would, even if its price draws no buyers."""
    return policy is not None and bool(selection_of(policy).values.any())


def what_to_do(policy: Outcome | Simulation) -> list[str]:
    if not refurbishes(policy):
        return ["Refurbish nothing, and dismantle every return."]
    return [which_returns(policy), selling(policy)]


def which_returns(policy: Outcome | Simulation) -> str:
    scenario = policy.scenario
    which = _by_caps(policy, policy.caps) if policy.caps else _by_shares(policy)
    if scenario.refurbishment_limit < math.inf:
        which.append(f"Refurbish a unit {how_often(scenario.refurbishment_limit)}.")
    return " ".join([*which, "Dismantle the rest."])


def sold_grades(policy: Outcome | Simulation) -> list[int]:
    """The positions of the grades that it refurbishes."""
    by_grade = selection_of(policy).values.reshape(-1, len(policy.scenario.grades)).T
    return [r for r, own in enumerate(by_grade) if own.any()]


def main_grade(policy: Outcome) -> int:
    """The position of the grade of which it sells most."""
    return int(units_by_grade(policy).argmax())


def grade_prices(policy: Outcome | Simulation) -> str | None:
    """Those of the grades that it refurbishes. None if all sell at the refurbished price."""
    scenario = policy.scenario
    sold = [scenario.grades[r] for r in sold_grades(policy)]
    if all(grade.sells_for == 1 for grade in sold):
        return None
    prices = _named_together((grade, policy.refurbished_price * grade.sells_for) for grade in sold)
    return listed([f"{names} at {money(scenario, price, 6)}" for names, price in prices])


def selling(policy: Outcome | Simulation) -> str:
    scenario = policy.scenario
    buyer = " to your broker" if scenario.market.has_broker else ""
    if prices := grade_prices(policy):
        return f"Sell refurbished units{buyer} by grade: {prices}."
    price = policy.refurbished_price
    return (
        f"Sell refurbished units{buyer} at {money(scenario, price, 6)}, which is "
        f"{as_percent(price / scenario.market.new_price)} of the new price."
    )


def shelf_today(today: Outcome | None) -> list[str]:
    """Only where it is inferred."""
    units = inferred_shelf(today)
    if units is None:
        return []
    return [f"Today's shelf is inferred from its service level, at {figure(units)} units."]


def truckloads(policy: Outcome) -> list[str]:
    """The danger of caps."""
    if not (policy.supply and policy.caps):
        return []
    return [
        "Caps assume that returns are looked at one by one. If yours come by the truckload, feed "
        "them to the shop through the days that follow, and do not dismantle a load's rest at once."
    ]


def _named_together(values: Iterable[tuple[Grade, float]]) -> list[tuple[str, float]]:
    """Each value once, after the names of the grades that have it."""
    names: dict[float, list[str]] = {}
    for grade, value in values:
        names.setdefault(value, []).append(f"“{grade.name}”")
    return [(listed(own), value) for value, own in names.items()]


def _by_caps(policy: Outcome | Simulation, caps: list[int]) -> list[str]:
    grades = zip(policy.scenario.grades, caps, strict=True)
    (first, cap), *others = _named_together((grade, cap) for grade, cap in grades if cap > 0)
    stock = "no unit is" if cap == 1 else f"fewer than {cap:,} units are"
    place = "at the contractor" if has_contractor(policy.scenario) else "in the shop"
    said = [f"Refurbish {first} returns while {stock} {place} or on the shelf."]
    if others:
        other_caps = listed([f"{cap:,} for {name} returns" for name, cap in others])
        said.append(f"The cap is {other_caps}.")
    return said


def _by_shares(policy: Outcome | Simulation) -> list[str]:
    said = []
    last = len(policy.shares)
    for trip, shares in enumerate(policy.shares, 1):
        parts = [
            f"all “{grade.name}”"
            if share == 1
            else f"{figure(100 * share, 4)}% of the “{grade.name}”"
            for grade, share in zip(policy.scenario.grades, shares, strict=True)
            if share > 0
        ]
        if not parts:
            continue
        if last == 1:
            said.append(f"Refurbish {listed(parts)} returns.")
            continue
        time = _ORDINALS.get(trip, f"{trip}th")
        if trip == last < policy.scenario.refurbishment_limit:
            time += " or later"
        said.append(f"Of the units back a {time} time, refurbish {listed(parts)} returns.")
    return said
