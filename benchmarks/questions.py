"""What one optimum of a variation or of an open question costs, against one of the library's."""

import statistics
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.optimize import differential_evolution

from refurbq import InfeasibleError, load_scenario, modelling, optimize
from refurbq.modelling.catalogue import find_model
from refurbq.modelling.variations.search.best import Search
from refurbq.modelling.variations.search.spaces import Space, subproblems
from refurbq.questions import life_cycle
from refurbq.questions.best_new_price import OwnPrice

GRADED = "config/scenarios/graded.yaml"
PARAMETERS = {
    "best_new_price": None,
    "grading": {"accuracy": 0.75, "cost": 0.001},
    "shared_facility": {},
    "categories": {"worth": [0.92, 0.85, 0.78], "sold_as": ["a", "b", "c"]},
    "life_cycle": {"period": 83.333},
}


def questions() -> dict[str, float]:
    """Ratios of processor time, each from the same rounds."""
    changes = {"policy.priority": "grade", "policy.max_refurbishments": "inf"}
    scenario = load_scenario(GRADED, changes)
    ratios = {}
    for name, given in PARAMETERS.items():
        model = find_model(name, "benchmark")
        parameters = model.parameters(**given) if model.parameters else None
        solve = partial(model.row, scenario, parameters)
        solve()  # loads its libraries
        rounds = [_seconds(solve) / _seconds(partial(optimize, scenario), 20) for _ in range(5)]
        ratios[name] = statistics.median(rounds)
    return ratios


def long_life() -> float:
    """The time of 400 periods over that of 40."""
    scenario = load_scenario(GRADED, {"policy.max_refurbishments": "inf"})

    def seconds(periods: int) -> float:
        shape = {"periods": periods, "rise": periods * 3 // 10, "fall": periods * 11 // 20}
        parameters = life_cycle.Parameters(period=83.333, **shape)
        return _seconds(partial(life_cycle.life_cycle, scenario, parameters))

    return statistics.median(seconds(400) / seconds(40) for _ in range(3))


class TradeIn(modelling.Variation):
    def decisions(self, scenario):
        return {"offer": modelling.Between(0, 0.3 * scenario.market.new_price)}

    def scenario(self, scenario, chosen):
        chance = 0.05 + 0.9 * chosen["offer"] / scenario.market.new_price
        return modelling.changed(scenario, {"returns.probability": chance, "returns.refund": 0})

    def money(self, state):
        return {"offers": -state.chosen["offer"] * state.returns}


def variations() -> list[dict[str, float]]:
    """Two variations with one further decision each, in three scenarios under their own rules."""
    scenarios = [
        load_scenario("config/scenarios/single_grade.yaml"),
        load_scenario(GRADED, {"policy.priority": "grade"}),
        load_scenario("config/scenarios/laptop.yaml"),
    ]
    figures = []
    for scenario in scenarios:
        for variation in (TradeIn(), OwnPrice()):
            best = variation.optimize(scenario)
            ours = _seconds(partial(variation.optimize, scenario))
            library = _seconds(partial(optimize, scenario), 20)
            start = time.process_time()
            evolved = _evolved(Search(variation, scenario))
            evolution = time.process_time() - start
            lead = (evolved - best.profit) / best.profit
            figures.append(
                {"ours": ours, "ratio": ours / library, "evolution": evolution, "lead": lead}
            )
    return figures


def _evolved(search: Search) -> float:
    """The best profit that differential evolution finds in any step of the rule, or with none."""
    (settings,) = search.combinations

    def loss(point, space):
        try:
            trial = search.climber.trial_at(space, point)
        except InfeasibleError:
            return np.inf
        return -trial.value if min(trial.slacks) >= 0 else np.inf

    steps = [Space(settings), *subproblems(settings, settings.base.policy.priority)]
    options = {"seed": 0, "tol": 1e-8, "polish": False, "maxiter": 150}
    return max(-differential_evolution(loss, s.box, (s,), **options).fun for s in steps)


def _seconds(work: Callable[[], object], calls: int = 1) -> float:
    start = time.process_time()
    for _ in range(calls):
        work()
    return (time.process_time() - start) / calls
