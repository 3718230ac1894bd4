"""Everything that is worked out for one firm, and its JSON."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from refurbq.advice.arithmetic import Arithmetic, GradeMargin, arithmetic_of
from refurbq.advice.choice import Advice, advise
from refurbq.advice.hands import with_hands
from refurbq.advice.idle_pay import IdlePay, idle_pay
from refurbq.advice.limit_costs import (
    CalmerShop,
    LimitCost,
    calmer_shop,
    limit_costs,
    with_todays_grades,
)
from refurbq.advice.obstacles import Obstacle
from refurbq.advice.ranking import Comparison, compare
from refurbq.advice.risks import Input, Risks, if_finite, risks_of
from refurbq.advice.staffing import with_some_staff
from refurbq.engine.outcomes.interface import beside_today
from refurbq.engine.outcomes.outcome import Outcome
from refurbq.inputs.parsing.fields import limit_as_data
from refurbq.inputs.scenario.arrangements import has_open_hands
from refurbq.inputs.scenario.load import as_data
from refurbq.inputs.scenario.schema import Scenario
from refurbq.inputs.scenario.sections import Grade
from refurbq.version import stamp


class Review(NamedTuple):
    scenario: Scenario
    """With the number of hands that pay, if `chose_hands`."""
    chose_hands: bool
    comparison: Comparison
    advice: Advice
    risks: Risks | None
    arithmetic: Arithmetic
    limit_costs: list[LimitCost]
    calmer_shop: CalmerShop | None
    idle_pay: IdlePay | None
    todays_grades: Outcome | None

    def to_dict(self, warnings: list[str]) -> dict[str, object]:
        """docs/usage.md describes the keys. `warnings` go with the advised policy."""
        advice = self.advice
        stock = self.comparison.stock
        idle = self.idle_pay
        return {
            **stamp(),
            "ranking": [
                _row(rank, outcome)
                for rank, tier in enumerate(self.comparison.ranked, 1)
                for outcome in tier
            ],
            "unranked": [
                {"max_refurbishments": limit_as_data(eta), "priority": rule, "problem": why}
                for (eta, rule), why in self.comparison.problems.items()
            ],
            "scenario": as_data(self.scenario),
            "stock": stock and beside_today(stock).to_dict(),
            "advice": {
                "policy": replace(advice.policy, warnings=warnings).to_dict(),
                "simplest": beside_today(advice.optimum).to_dict(),
                "gain": advice.gain,
                "cautious_gain": if_finite(advice.cautious.gain),
                "one_more_technician": advice.technician,
                "keeps_today": advice.keeps_today,
                "worth_of_changing_staff": advice.staff_change,
                "margins": list(map(_margin, self.scenario.grades, self.arithmetic.grades)),
                "other_lines": {line.words: line.amount for line in self.arithmetic.lines},
                "limit_costs": dict(self.limit_costs),
                "paid_by_the_hour": idle and {"busy": idle.busy, "gain": idle.gain},
                "uncertainty": self.risks and _uncertainty(self.risks),
            },
        }


def review_of(stated: Scenario, progress: Callable[[str], None] = lambda step: None) -> Review:
    progress("Comparing every rule and limit")
    scenario = with_hands(stated)
    comparison = compare(with_some_staff(scenario))
    progress("Choosing the advice")
    advice = advise(scenario, comparison)
    if scenario.uncertainty:
        progress("Trying it over your ranges")
    risks = risks_of(scenario, comparison, advice)
    progress("Working out what your limits cost")
    return Review(
        scenario=scenario,
        chose_hands=has_open_hands(stated),
        comparison=comparison,
        advice=advice,
        risks=risks,
        arithmetic=arithmetic_of(advice.policy),
        limit_costs=limit_costs(scenario, advice),
        calmer_shop=calmer_shop(scenario, advice),
        idle_pay=idle_pay(scenario, advice),
        todays_grades=with_todays_grades(scenario, advice),
    )


def _row(rank: int, outcome: Outcome) -> dict[str, object]:
    return {
        "rank": rank,
        **outcome.scenario.policy.model_dump(mode="json"),
        "profit": outcome.profit,
        "gain": outcome.gain,
        "refurbished_price": outcome.refurbished_price,
        "shares": outcome.shares,
    }


def _margin(stated: Grade, each: GradeMargin) -> dict[str, object]:
    margin = each.margin if stated.refurbish else None
    return {"grade": each.grade, "margin": margin, "units": each.units, "price": each.price}


def _uncertainty(risks: Risks) -> dict[str, object]:
    return {
        **risks.held._asdict(),
        "price_adjusted": risks.adjusted._asdict(),
        "best_at_stated_values": risks.unrounded._asdict(),
        "most_worth_measuring": risks.inputs[0].key,
        "inputs": [_input(each) for each in risks.inputs],
        "unstable_baseline": risks.unstable_baseline,
        "without_baseline": {why.name: draws for why, draws in risks.without_baseline.items()},
    }


def _input(each: Input) -> dict[str, object]:
    figures = {
        "gain_at_low": each.low.gain,
        "gain_at_high": each.high.gain,
        "cost_at_low": each.low.cost,
        "cost_at_high": each.high.cost,
        "worth_of_measuring": each.worse_end.cost,
    }
    why_null = {key: why.name for key, why in figures.items() if isinstance(why, Obstacle)}
    ends = {"key": each.key, "low": each.low.value, "high": each.high.value}
    return {**ends, **figures, **dict.fromkeys(why_null), "why_null": why_null}
