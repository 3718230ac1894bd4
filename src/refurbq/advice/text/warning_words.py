"""The advice's warnings: by key for whoever typed the file, and in plain names for the page."""

from functools import partial

from refurbq.advice.review import Review
from refurbq.advice.risks import ranges_of
from refurbq.advice.text.input_values import input_value
from refurbq.advice.text.phrases import capitalized, listed
from refurbq.engine.outcomes.doubts.record import as_warnings
from refurbq.inputs.scenario.key_names import input_name
from refurbq.inputs.scenario.ranges import stated_values
from refurbq.inputs.scenario.schema import Scenario


def for_the_typist(review: Review) -> list[str]:
    warnings = as_warnings(review.advice.doubts) + _stale_ranges(review.scenario)
    if review.idle_pay:
        warnings.append(
            "if your technicians have other work, state their pay as costs.technician_hour, in "
            "place of costs.technician"
        )
    return warnings


def for_the_reader(review: Review) -> list[str]:
    name_of = partial(input_name, review.scenario)
    doubts = [doubt for doubt in review.advice.doubts if not doubt.is_about_typing]
    return [capitalized(doubt.worded(name_of)) for doubt in doubts]


def _stale_ranges(scenario: Scenario) -> list[str]:
    """A warning for each range that is left out."""
    warnings = []
    for key in ranges_of(scenario).stale:
        low, high = (input_value(scenario, key, end) for end in (scenario.uncertainty or {})[key])
        stated = dict.fromkeys(input_value(scenario, key, v) for v in stated_values(scenario, key))
        warnings.append(
            f"The range for {input_name(scenario, key)}, {low} to {high}, does not hold the "
            f"{listed(list(stated))} that your other numbers give, so it is left out"
        )
    return warnings
