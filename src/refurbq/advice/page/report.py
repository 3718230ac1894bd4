"""The advice as one page that needs no network."""

import base64
from collections.abc import Callable, Sequence
from functools import partial
from importlib.resources import files
from typing import NamedTuple

import jinja2
import yaml

from refurbq.advice.page.chart import gain_against_price
from refurbq.advice.page.check import check_gain
from refurbq.advice.ranking import limit_of
from refurbq.advice.review import Review
from refurbq.advice.staffing import technicians
from refurbq.advice.text import (
    grade_words,
    margin_words,
    phrases,
    policy_words,
    risk_words,
    staff_words,
    words,
)
from refurbq.advice.text.command import evaluate_command
from refurbq.advice.text.input_values import input_value
from refurbq.advice.text.warning_words import for_the_reader
from refurbq.engine.outcomes.outcome import Outcome
from refurbq.experiments.exhibits.house.style import rendered
from refurbq.inputs.scenario import amounts, arrangements
from refurbq.inputs.scenario.key_names import input_name
from refurbq.version import VERSION


class _Column(NamedTuple):
    heading: str
    policy: Outcome
    is_today: bool = False


def page(review: Review, source: Sequence[str], progress: Callable[[str], None]) -> str:
    """`source` is the scenario's file and any `--set`, as they stood on the command line."""
    scenario = review.scenario
    advice = review.advice
    policy = advice.policy
    nothing = next((each for each in review.comparison.all if limit_of(each) == 0), None)
    baseline = advice.today or nothing
    changes = not advice.keeps_today and any(map(policy_words.refurbishes, (policy, baseline)))

    progress("Simulating; the first time, this compiles the simulator")
    check = check_gain(policy, baseline) if changes and baseline else None
    progress("Drawing the page")
    chart = None
    price_can_move = changes and policy.supply > 0 and not scenario.market.has_broker
    if price_can_move and advice.gain is not None and policy.gain is not None:
        figure = gain_against_price(policy, advice.gain)
        chart = base64.b64encode(rendered(figure, dpi=220)).decode()

    stated = scenario.model_dump(mode="json", exclude_none=True)
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    template = files(__package__).joinpath("report.html.jinja").read_text(encoding="utf-8")
    return environment.from_string(template).render(
        review=review,
        scenario=scenario,
        policy=policy,
        columns=_columns(review, nothing),
        priced_grades=_priced_grades(review),
        check=check,
        chart=chart,
        warnings=for_the_reader(review),
        command=evaluate_command(review, source),
        stated=yaml.safe_dump(stated, sort_keys=False, allow_unicode=True, default_flow_style=None),
        version=VERSION,
        has_contractor=arrangements.has_contractor(scenario),
        money=partial(amounts.money, scenario),
        technicians=technicians,
        amounts=amounts,
        input_name=input_name,
        input_value=input_value,
        grade_words=grade_words,
        margin_words=margin_words,
        phrases=phrases,
        policy_words=policy_words,
        risk_words=risk_words,
        staff_words=staff_words,
        words=words,
    )


def _columns(review: Review, nothing: Outcome | None) -> list[_Column]:
    """Refurbishing nothing, today and the advice, as far as they differ."""
    advice = review.advice
    columns = []
    if nothing and advice.policy.supply:
        heading = "Today" if advice.today and not advice.today.supply else "Refurbishing nothing"
        columns.append(_Column(heading, nothing, is_today=heading == "Today"))
    if advice.today and advice.today.supply and not advice.keeps_today:
        columns.append(_Column("Today", advice.today, is_today=True))
    if advice.keeps_today:
        return [*columns, _Column("Today, as advised", advice.policy, is_today=True)]
    return [*columns, _Column("Advice", advice.policy)]


def _priced_grades(review: Review) -> list[int]:
    """If grades have their own prices, the positions of those that are sold today or as advised."""
    if not arrangements.has_grade_prices(review.scenario):
        return []
    policies = filter(None, (review.advice.today, review.advice.policy))
    return sorted({r for each in policies for r in policy_words.sold_grades(each)})
