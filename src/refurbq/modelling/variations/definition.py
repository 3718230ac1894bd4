"""The class from which a variation inherits."""

import inspect

from refurbq.errors import InputError
from refurbq.inputs.parsing.keys import suggestion
from refurbq.inputs.scenario.schema import Scenario
from refurbq.modelling.variations.methods import METHODS, Methods, file_of
from refurbq.modelling.variations.search import optimum_of
from refurbq.modelling.variations.state import Optimum


class Variation(Methods):
    """A model that states only what differs from the paper's. The library does the search.

    Its fields are its parameters. Write any of the methods `decisions`, `scenario`, `network`,
    `jobs`, `money`, `limits` and `columns`, which are used in that order. Start the name of any
    other method with an underscore.

    Examples
    --------
    >>> import refurbq
    >>> from refurbq import modelling
    >>> class Quota(modelling.Variation):
    ...     least: modelling.Share = 0.9
    ...
    ...     def limits(self, state):
    ...         return {"quota": state.demand.supply / state.returns - self.least}
    >>> dear = {"policy.priority": "grade", "grades.used.refurbish_cost": 300}
    >>> best = Quota(least=0.7).optimize(refurbq.example_scenario(dear))
    >>> round(best.demand.supply / best.returns, 6), best.gain
    (0.7, None)
    """

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        _refuse_slips(cls)

    def optimize(self, scenario: Scenario) -> Optimum:
        """The best state, over the price, the shares by the scenario's rule, and `decisions`.

        Raises
        ------
        InfeasibleError
            If no policy meets the scenario's constraints and the variation's limits.
        InputError
            If the scenario has a key that a variation cannot honour.
        """
        return optimum_of(self, scenario)


def _refuse_slips(variation: type) -> None:
    """A misspelt method would never be called, and the answer would look right."""
    for name in inspect.get_annotations(variation):
        if name in (*METHODS, "optimize"):
            problem = "is the name of one of our methods, so a parameter needs another"
            raise InputError(f"{_place(variation)}.{name}: {problem}")
    for name, member in vars(variation).items():
        is_method = inspect.isfunction(member) or isinstance(member, staticmethod | classmethod)
        if is_method and name not in (*METHODS, "model_post_init") and not name.startswith("_"):
            raise InputError(
                f"{_place(variation)}.{name}: is no method that a variation can state; "
                f"{suggestion(name, METHODS)} (start a helper's name with an underscore)"
            )


def _place(variation: type) -> str:
    return f"{file_of(variation)}: {variation.__name__}"
