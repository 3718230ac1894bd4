"""Estimates with confidence intervals, from independent runs of a network."""

import logging
import math

from refurbq.arrays import Array
from refurbq.errors import InputError
from refurbq.network.checks import check_amount, check_count
from refurbq.network.decomposition import solve
from refurbq.network.description import Network
from refurbq.network.doubts import Doubts, Run
from refurbq.network.intervals import half_width
from refurbq.network.results import Estimates, Measures
from refurbq.network.simulator.replications import Samples, replicate

_log = logging.getLogger(__name__)


def simulate(
    network: Network,
    horizon: float,
    *,
    warmup: float | None = None,
    replications: int = 10,
    seed: int = 0,
) -> Estimates:
    """Estimate the steady state of a network by simulation.

    A time with scv 0 is constant, and any other is gamma. Each run starts empty. Control variates
    take most of the noise out of the busiest stations, unless the run is too short for them.

    A server that becomes free goes to the units that already wait. A unit that is routed straight
    back to the same station arrives just after that, whatever its priority. Units that arrive at
    the same instant do so one at a time, in no set order, and the first takes a free server.

    Parameters
    ----------
    network : Network
    horizon : float
        The length of each replication, warm-up included.
    warmup : float
        The time discarded at the start of each replication. By default, a tenth of the horizon.
    replications : int
        The number of independent runs, at least 2.
    seed : int
        The same seed gives the same estimates, in any thread.

    Returns
    -------
    Estimates
        What `solve` gives, with the half-widths of Student's 95% intervals. One that would rest on
        a handful of visits is NaN. If the runs are too short for their intervals, or the number of
        units inside keeps growing, it says so in `warnings` and in the log.

    Raises
    ------
    InputError, InfeasibleError
        If `solve` would, or a setting is wrong.

    Examples
    --------
    >>> from refurbq.network import Network, Station, Visit, simulate
    >>> desk = Network({"desk": Station()}, {("desk", "guest"): Visit(1, arrival_rate=0.5)})
    >>> run = simulate(desk, horizon=2000)
    >>> abs(run.stations["desk"].jobs - 1) < 2 * run.stations_ci["desk"].jobs < 0.3
    True
    """
    check_amount("horizon", horizon)
    warmup = horizon / 10 if warmup is None else warmup
    check_amount("warmup", warmup)
    if warmup >= horizon:
        raise InputError(f"warmup ({warmup:g}) must be less than horizon ({horizon:g})")
    check_count("replications", replications, least=2)
    check_count("seed", seed, least=0)
    solution = solve(network)  # which refuses an overloaded station

    samples = replicate(network, solution, horizon, warmup, int(replications), int(seed))
    estimates = Estimates({}, {}, {}, {}, list(samples.warnings))
    run = Run(horizon, warmup, int(replications))
    doubts = Doubts(network, solution, run)
    columns: dict[str, list[int]] = {station: [] for station in network.stations}
    for column, place in enumerate(network.visits):
        station = place[0]
        columns[station].append(column)
        mean, width = _estimate(samples, [column], network.stations[station].servers)
        estimates.visits[place] = mean
        estimates.visits_ci[place] = doubts.honest(place, width, samples.has_waited[..., column])
    for station, own in columns.items():
        mean, width = _estimate(samples, own, network.stations[station].servers)
        estimates.stations[station] = mean
        has_waited = samples.has_waited[..., own].max(axis=-1, initial=False)
        estimates.stations_ci[station] = doubts.honest(station, width, has_waited)

    # A network that fills without bound has no horizon that would do.
    estimates.warnings.extend([] if samples.warnings else doubts.warnings())
    for warning in estimates.warnings:
        _log.warning(warning)
    return estimates


def _estimate(samples: Samples, columns: list[int], servers: float) -> tuple[Measures, Measures]:
    """The measures of some visits to one station taken together, and their half-widths."""
    rate = samples.rate[:, columns].sum(axis=1)
    waiting = samples.waiting[:, columns].sum(axis=1)
    in_service = samples.in_service[:, columns].sum(axis=1)
    utilization = in_service / servers
    jobs = waiting + in_service
    mean_rate = _mean(rate)
    wait = math.nan
    wait_ci = math.nan
    if mean_rate:
        # Little's law over all runs, since one run may see no job of a rare class. The interval
        # of this ratio is by the delta method.
        wait = _mean(waiting) / mean_rate
        wait_ci = half_width((waiting - wait * rate) / mean_rate)
    return (
        Measures(mean_rate, _mean(utilization), wait, _mean(jobs)),
        Measures(half_width(rate), half_width(utilization), wait_ci, half_width(jobs)),
    )


def _mean(samples: Array) -> float:
    """The controls can take the estimate of a rare event just below zero."""
    return max(float(samples.mean()), 0.0)
