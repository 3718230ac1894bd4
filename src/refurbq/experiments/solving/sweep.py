"""Optimize over a grid of scenario values, from Python."""

import gc
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING, Any

from tqdm import tqdm

from refurbq.experiments.grid.axes import deltas_of, split_delta
from refurbq.experiments.grid.cells import base_of, expand, refuse_check
from refurbq.experiments.grid.drawn_ranges import with_draws
from refurbq.experiments.grid.draws import Draws
from refurbq.inputs.parsing.fields import Section
from refurbq.inputs.parsing.validation import validated
from refurbq.inputs.scenario.schema import DELTA, Scenario
from refurbq.modelling.catalogue import model_of
from refurbq.modelling.checking.request import CheckOrNot
from refurbq.version import stamp

if TYPE_CHECKING:
    import pandas as pd


class _Request(Section):
    check: CheckOrNot
    draws: Draws | None


@contextmanager
def _without_collection() -> Iterator[None]:
    """Python would search thousands of new scenarios for cycles, of which they have none."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def sweep(
    scenario: Scenario,
    axes: Mapping[str, Any],
    *,
    model: Callable[..., object] | None = None,
    parameters: Mapping[str, object] | None = None,
    check: bool | Mapping[str, float] = False,
    draws: Mapping[str, object] | None = None,
) -> "pd.DataFrame":
    """The optimum at every combination of levels, one row each.

    Parameters
    ----------
    scenario : Scenario
        It gives every value that no axis varies.
    axes : dict
        Dotted scenario keys, each with its levels: a sequence, or a mapping with `start`, `stop`
        and `step`. Combinations with the same grades, limit and rule are solved together.
        To move several keys together, give an axis a name of your own, and a mapping from the name
        of each case to the keys that it sets.
    model : class or function
        A model of your own, in place of the library's: a subclass of `modelling.Variation`, or a
        function from a scenario, and perhaps its `modelling.Parameters`, to a row.
    parameters : dict
        Values for that model's parameters. An axis reaches one as `parameters.NAME`.
    check : bool or dict
        Whether to check each optimum by simulation, which takes about ten seconds a row. A dict
        may give the `orders` at each simulated policy, and a `seed`. It adds `simulated_profit`,
        `simulated_gain`, `simulated_supply` and `simulated_price`, each with its `_ci`, and the
        same for a variation's limits, ranges and own numbers.
    draws : dict
        Instances at random: their `count`, a `seed`, and `ranges`, which give dotted keys a `low`
        and a `high`. They make one more axis, `draw`, and `level.KEY` holds each drawn value.

    Returns
    -------
    pandas.DataFrame
        A column for every input, by its dotted key, and for the numbers of an `Outcome`, such as
        `profit` and `jobs.store`. A combination with no feasible policy has `feasible` false and
        says why in `problem`.

    Examples
    --------
    >>> import refurbq
    >>> phone = refurbq.example_scenario({"policy.priority": "grade"})
    >>> table = refurbq.sweep(phone, {"grades.used.refurbish_cost": [80, 300]})
    >>> table.supply.round().tolist()
    [1245.0, 844.0]
    >>> small = {"stations.refurbishing.servers": 12, "costs.shop": 3000}
    >>> table = refurbq.sweep(phone, {"shop": {"small": small, "as is": {}}})
    >>> table[["shop", "costs.shop"]].to_numpy().tolist()
    [['small', 3000.0], ['as is', 5000.0]]
    """
    from refurbq.experiments.solving.optima import solve
    from refurbq.experiments.solving.used import warn_of_overwritten_axes

    own_model = None if model is None else model_of(model, "sweep")
    axes, given = split_delta(axes, None)
    deltas = None if given is None else deltas_of(given, f"sweep: {DELTA}")
    points = len(deltas) if deltas else 1
    request = validated(_Request, {"check": check, "draws": draws}, "sweep")
    asked = request.check
    refuse_check(own_model, asked, "sweep: check")
    base = base_of(scenario, axes, own_model, parameters or {}, "sweep", asked)
    base, axes = with_draws(base, axes, request.draws, "sweep: draws")
    if deltas:
        base.refuse_curve("sweep")
    with _without_collection():
        cells = list(expand(base, axes, points, "sweep"))
    warn_of_overwritten_axes(own_model, cells, deltas, "sweep")
    # The bar shows only on a terminal, and only once the sweep has proved long.
    bar = tqdm(total=len(cells) * points, unit=" optima", delay=2, disable=None, leave=False)
    # A model or a check does make cycles, and megabytes of them for each row.
    with bar, nullcontext() if own_model or asked else _without_collection():
        table = solve(cells, deltas, progress=bar.update, model=own_model, check=asked)
    frame = table.to_pandas()
    # Plain lists, so that a row's policy can go straight back into `evaluate`.
    for key in {"shares", "caps", "binding"} & set(frame):
        frame[key] = table[key].to_pylist()
    frame.attrs = stamp()
    return frame
