"""What the article says of our program and of its inputs."""

from collections.abc import Iterable
from typing import NamedTuple

from refurbq.inputs.scenario.arrangements import grades_as_run
from refurbq.inputs.scenario.schema import Scenario
from refurbq.inputs.scenario.sections import at_return
from refurbq.studies.wording import limit, span


class Parameters(NamedTuple):
    """One scenario. A list runs over its grades, or over its stations in their order."""

    new_price: str
    return_probabilities: str
    first_grades: str
    later_grades: str
    parts_prices: str
    repair_costs: str
    repair_times: str
    repair_scv: str
    other_costs: str
    other_times: str
    other_scvs: str
    holding_costs: str
    """In ten-thousandths."""
    limit: str
    slope: str
    least_served: str
    least_spare: str


class Setup(NamedTuple):
    version: str
    deltas: str
    delta_count: str
    single_grade: Parameters
    graded: Parameters


def facts(version: str, deltas: list[float], single_grade: Scenario, graded: Scenario) -> Setup:
    return Setup(
        version=version,
        deltas=span(deltas),
        delta_count=f"{len(deltas)}",
        single_grade=_parameters(single_grade),
        graded=_parameters(graded),
    )


def _parameters(scenario: Scenario) -> Parameters:
    grades = grades_as_run(scenario)
    costs = scenario.costs
    stations = scenario.stations
    before_the_shop = (stations.manufacturing, stations.consumers, stations.evaluation)
    every_station = (*before_the_shop, stations.refurbishing, stations.store)
    return Parameters(
        new_price=_listed([scenario.market.new_price]),
        return_probabilities=_listed(at_return(scenario.returns.probability, i) for i in (0, 1)),
        first_grades=_listed(at_return(grade.share, 0) for grade in grades),
        later_grades=_listed(at_return(grade.share, 1) for grade in grades),
        parts_prices=_listed(grade.dismantle_price[0] for grade in grades),
        repair_costs=_listed(grade.refurbish_cost[0] for grade in grades),
        repair_times=_listed(grade.refurbish_time[0] for grade in grades),
        repair_scv=span(grade.refurbish_scv[0] for grade in grades),
        other_costs=_listed([costs.manufacture, costs.dismantle, costs.to_refurbishing]),
        other_times=_listed(each.mean_time if each else None for each in before_the_shop),
        other_scvs=_listed(each.scv if each else None for each in before_the_shop),
        holding_costs=_listed(1e4 * each.holding_cost if each else None for each in every_station),
        limit=limit(scenario.refurbishment_limit),
        slope=_listed([scenario.market.dismantle_price_slope]),
        least_served=_listed([scenario.constraints.min_service_level]),
        least_spare=_listed([1 - scenario.constraints.max_utilization]),
    )


def _listed(values: Iterable[float | None]) -> str:
    """None stands for a station that the scenario leaves out.

    >>> _listed([10 / 3, None, 0.25])
    '3.333, –, 0.25'
    """
    return ", ".join("–" if value is None else f"{value:.4g}" for value in values)
