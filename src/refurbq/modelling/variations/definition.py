"""The class from which a variation inherits."""

import inspect
from collections.abc import Mapping, Sequence

from refurbq.engine.formulas.profit import TERMS
from refurbq.errors import InputError, shown
from refurbq.inputs.parsing.keys import suggestion
from refurbq.inputs.scenario.schema import Scenario
from refurbq.modelling.variations.answers import optimum_of, state_at
from refurbq.modelling.variations.decisions import Option
from refurbq.modelling.variations.methods import METHODS, Methods, file_of
from refurbq.modelling.variations.state import Optimum, State


class Variation(Methods):
    """A model that states only what differs from the paper's. The library does the search.

    Its fields are its parameters. Write any of the methods `decisions`, `scenario`, `network`,
    `jobs`, `money`, `limits` and `columns`, which are used in that order. Start the name of any
    other method with an underscore. If `money` replaces one of our terms, say so in the class, as
    in `replaces = ("manufacturing",)`.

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
        _refuse_unknown_terms(cls)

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

    def evaluate(
        self,
        scenario: Scenario,
        price: float,
        shares: Sequence[Sequence[float]],
        chosen: Mapping[str, Option] | None = None,
    ) -> State:
        """The state under a given policy. One that breaks a limit names it in `violated`.

        Parameters
        ----------
        scenario : Scenario
        price, shares
            As `refurbq.evaluate` takes them.
        chosen : dict
            A value for each of the `decisions`.

        Raises
        ------
        InfeasibleError
            If a queue would grow without end.
        InputError
            If the policy does not fit the scenario or the decisions.
        """
        return state_at(self, scenario, price, shares, chosen or {})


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


def _refuse_unknown_terms(variation: type) -> None:
    listed = _own_replaces(variation)
    if "replaces" in inspect.get_annotations(variation):  # then it is a parameter
        return
    place = f"{_place(variation)}.replaces"
    if not isinstance(listed, tuple | list | set):
        raise InputError(f'{place}: must list names, as in ("holding",) (got {shown(listed)})')
    ours = [term.key for term in TERMS]
    for name in listed:
        if name not in ours:
            hint = suggestion(str(name), ours)
            raise InputError(f"{place}: is none of our terms; {hint} (got {shown(name)})")


def _own_replaces(variation: type) -> object:
    """What the class itself lists. A list that it inherits was checked with its parent."""
    return vars(variation).get("replaces", ())


def _place(variation: type) -> str:
    return f"{file_of(variation)}: {variation.__name__}"
