"""The same description, solved and simulated."""

import math
import os
import random
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace

import numpy as np
import pytest
import with_ciw
from pytest import approx
from scipy import stats
from scipy.optimize import brentq

from refurbq import InfeasibleError, InputError
from refurbq.network import Network, Station, Visit, simulate, solve
from refurbq.network.simulator import controls

GUEST = ("desk", "guest")
DESK = Network({"desk": Station()}, {GUEST: Visit(1, arrival_rate=0.5)})
JACKSON = Network(
    stations={"cut": Station(), "dry": Station(math.inf), "pack": Station(2)},
    visits={
        ("cut", "a"): Visit(0.8, 1, {("dry", "a"): 0.7, ("pack", "b"): 0.3}, arrival_rate=0.5),
        ("cut", "b"): Visit(0.8, 1, {("pack", "b"): 1}),
        ("dry", "a"): Visit(4, 1, {("cut", "b"): 0.4, ("dry", "a"): 0.2}),
        ("pack", "b"): Visit(2, 1, {("cut", "a"): 0.1}, arrival_rate=0.1),
    },
)


def assert_agree(network, horizon):
    """Twice the 95% half-width is over four standard errors."""
    exact, run = solve(network), simulate(network, horizon)
    half_widths = run.stations_ci | run.visits_ci
    means = run.stations | run.visits
    for key, measures in (exact.stations | exact.visits).items():
        assert half_widths[key].jobs <= 0.2 * measures.jobs, key
        for name, value in asdict(measures).items():
            noise = 2 * getattr(half_widths[key], name)
            assert getattr(means[key], name) == approx(value, abs=noise), (key, name)


def test_a_jackson_network_with_feedback_and_changes_of_class():
    assert_agree(JACKSON, horizon=1500)


def test_priorities_hold_at_their_own_station():
    visits = {
        ("desk", "a"): Visit(0.5, 0, arrival_rate=0.4),
        ("desk", "b"): Visit(1.5, 2, arrival_rate=0.2),
        ("desk", "c"): Visit(0.5, 0.3),
        ("door", "c"): Visit(0, 1, {("desk", "c"): 1}, arrival_rate=0.2),
        ("till", "a"): Visit(1, 0, arrival_rate=0.3),
        ("till", "b"): Visit(1, 0, arrival_rate=0.3),
    }
    stations = {
        "desk": Station(priority=[["c"], [], ["a"]]),
        "door": Station(math.inf, priority=[[], [], [], [], ["c"]]),
        "till": Station(priority=[["b"]]),
    }
    assert_agree(Network(stations, visits), horizon=3000)


def test_a_class_changes_its_rank_as_it_comes_round():
    again = ("desk", "again")
    visits = {GUEST: Visit(1, 1, {again: 1}, arrival_rate=0.3), again: Visit(1)}
    run = simulate(Network({"desk": Station(priority=[["guest"]])}, visits), 2000)
    assert run.stations["desk"].jobs == approx(1.5, abs=2 * run.stations_ci["desk"].jobs)
    assert run.visits[GUEST].wait < run.visits[again].wait / 1.5


def test_jobs_that_are_still_there_at_the_horizon_count():
    visits = {GUEST: Visit(50, scv=0, arrival_rate=4)}
    run = simulate(Network({"desk": Station(math.inf)}, visits), 100, warmup=50)
    assert run.stations["desk"].jobs == approx(200, rel=0.05)
    assert run.stations["desk"].wait == 0


def test_routes_that_add_up_to_1_but_for_rounding():
    ends = {("end", str(i)): Visit(0) for i in range(9)}
    start = replace(DESK.visits[GUEST], routes=dict.fromkeys(ends, math.nextafter(1 / 9, 1)))
    run = simulate(DESK.updated({"end": Station()}, ends | {GUEST: start}), 200)
    assert run.stations["end"].rate == approx(run.stations["desk"].rate, rel=0.05)
    assert run.stations["end"].jobs == 0


@pytest.mark.parametrize("rate", [0, 0.5])
def test_zero_flow_has_no_wait_to_measure(rate):
    visits = {GUEST: Visit(1, arrival_rate=rate), ("desk", "ghost"): Visit(1)}
    run = simulate(DESK.updated({"spare": Station()}, visits), 50)
    for idle in (run.visits["desk", "ghost"], run.stations["spare"]):
        assert idle.rate == idle.jobs == idle.utilization == 0
        assert math.isnan(idle.wait)


def two_constant_servers(offered):
    """The mean number in M/D/2, from Crommelin's chain: N' = max(N − 2, 0) + Poisson arrivals."""
    counts = np.arange(200)
    steps = stats.poisson.pmf(counts - np.maximum(counts[:, None] - 2, 0), offered)
    return np.linalg.matrix_power(steps, 4096)[0] @ counts


RANKED = {("desk", "a"): Visit(0.5, 0, {}, 0.6), ("desk", "b"): Visit(1.5, 2, {}, 0.33)}
EXACT = {
    "Jackson": (JACKSON, "cut", solve(JACKSON).stations["cut"].jobs),
    "priorities": (
        Network({"desk": Station(priority=[["a"]])}, RANKED),
        "desk",
        0.6 * 0.5 + 0.33 * 1.5 + 1.18875 * (0.6 / 0.7 + 0.33 / (0.7 * 0.205)),  # Cobham
    ),
    "M/D/2": (
        Network({"desk": Station(2)}, {GUEST: Visit(1, scv=0, arrival_rate=1.6)}),
        "desk",
        two_constant_servers(1.6),
    ),
}


@pytest.mark.parametrize("name", EXACT)
def test_intervals_cover_at_their_stated_rate(name):
    network, station, exact = EXACT[name]
    runs = [simulate(network, 4000, seed=seed) for seed in range(100)]
    misses = [abs(run.stations[station].jobs - exact) for run in runs]
    widths = [run.stations_ci[station].jobs for run in runs]
    assert 90 <= np.less_equal(misses, widths).sum() <= 99
    assert not any(run.warnings for run in runs)


def test_controls_narrow_a_busy_queue_and_a_short_run_does_without(monkeypatch):
    busy = DESK.updated(visits={GUEST: Visit(1, arrival_rate=0.9)})
    long, short = simulate(busy, 5e4), simulate(busy, 500)
    monkeypatch.setattr(controls, "_MOST_STATIONS", 0)
    assert simulate(busy, 5e4).stations_ci["desk"].jobs > 5 * long.stations_ci["desk"].jobs
    assert simulate(busy, 500).stations == short.stations


def test_a_network_in_which_nothing_is_random():
    onward = Visit(0.3, 0, {("till", "guest"): 1}, arrival_rate=1 / 0.7, arrival_scv=0)
    line = Network(
        {"desk": Station(), "till": Station()}, {GUEST: onward, ("till", "guest"): Visit(0.6, 0)}
    )
    run = simulate(line, 1e4)
    assert [each.jobs for each in run.stations.values()] == approx([3 / 7, 6 / 7], rel=1e-3)


@pytest.mark.parametrize("scv", [0.5, 3])
def test_arrivals_in_bursts_at_an_exponential_server(scv):
    network = DESK.updated(visits={GUEST: Visit(1, arrival_rate=0.8, arrival_scv=scv)})
    # In GI/M/1, σ is the Laplace transform of a gap at 1 − σ, and the mean number is ρ / (1 − σ).
    sigma = brentq(lambda s: (1 + (1 - s) * scv / 0.8) ** (-1 / scv) - s, 0.01, 0.999)
    exact = 0.8 / (1 - sigma)
    run = simulate(network, 3e4)
    assert run.stations["desk"].jobs == approx(exact, abs=2 * run.stations_ci["desk"].jobs)
    assert solve(network).stations["desk"].jobs == approx(exact, rel=0.1)
    assert solve(network).arrival_scv["desk"] == approx(scv)


def test_repeats_are_one_longer_service():
    network = DESK.updated(visits={GUEST: Visit(0.1, 0, {GUEST: 0.9}, arrival_rate=0.8)})
    assert solve(network).stations["desk"].jobs == approx(3.84)  # Pollaczek and Khinchine
    assert solve(network).visits[GUEST].rate == approx(8)
    assert_agree(network, horizon=1e4)


def test_a_tight_loop_through_another_station_defeats_the_formula():
    back = ("door", "guest")
    visits = {GUEST: Visit(0.1, 0, {back: 0.9}, arrival_rate=0.8), back: Visit(0, 0, {GUEST: 1})}
    network = DESK.updated({"door": Station()}, visits)
    assert simulate(network, 2e4).stations["desk"].jobs == approx(3.84, rel=0.03)
    assert solve(network).stations["desk"].jobs == approx(1.1, abs=0.05)


def test_a_freed_server_goes_to_a_waiting_unit_before_one_that_comes_straight_back():
    again = ("desk", "again")
    visits = {GUEST: Visit(1, 0, {again: 1}, arrival_rate=0.4), again: Visit(1, 0)}
    run = simulate(Network({"desk": Station(priority=[["again"]])}, visits), 2000)
    assert run.visits[again].wait > 0.3  # it would be 0 if that unit kept its server


@pytest.mark.parametrize("replications", [2, 10])
def test_a_network_that_fills_below_full_utilization_gets_a_warning(replications, caplog):
    visits = {
        ("A", "x"): Visit(0.1, 1, {("B", "x"): 1}, arrival_rate=1),
        ("B", "x"): Visit(0.6),
        ("B", "y"): Visit(0.1, 1, {("A", "y"): 1}, arrival_rate=1),
        ("A", "y"): Visit(0.6),
    }
    in_order = Network({"A": Station(), "B": Station()}, visits)
    assert simulate(in_order, 2e4, replications=replications).warnings == []
    ranked = in_order.updated({"A": Station(priority=[["y"]]), "B": Station(priority=[["x"]])})
    (warning,) = simulate(ranked, 2e4, replications=replications).warnings
    assert "keeps growing" in warning in caplog.text


def test_ciw_agrees_where_no_formula_is_exact():
    visits = {
        ("saw", "door"): Visit(1, 0.3, {("paint", "door"): 1}, arrival_rate=0.5, arrival_scv=2),
        ("paint", "door"): Visit(2, 2, {("saw", "rework"): 0.3, ("paint", "door"): 0.1}),
        ("saw", "rework"): Visit(0.5, 0, {("saw", "rework"): 0.4}),
    }
    network = Network({"saw": Station(priority=[["rework"]]), "paint": Station(2)}, visits)
    logs = [with_ciw.run(network, 2500, seed) for seed in range(8)]
    run = simulate(network, 5e4)
    for number, place in enumerate(visits):
        waits = [(log.started - log.arrived)[log.visit == number].mean() for log in logs]
        assert run.visits[place].wait == approx(np.mean(waits), abs=4 * stats.sem(waits))


def test_a_seed_gives_one_result_in_any_thread_and_touches_no_global_generator():
    before = (random.getstate(), np.random.get_state()[1].tolist())  # noqa: NPY002
    with ThreadPoolExecutor(4) as pool:
        runs = list(pool.map(lambda seed: simulate(JACKSON, 2e4, seed=seed), [1, 1, 1, 2]))
    assert runs[0] == runs[1] == runs[2] == simulate(JACKSON, 2e4, seed=1) != runs[3]
    assert (random.getstate(), np.random.get_state()[1].tolist()) == before  # noqa: NPY002


def test_ctrl_c_stops_a_run_that_would_take_years():
    simulate(DESK, 10)  # so that the signal does not fall into the compilation
    # A shell's background job ignores the signal, and so the test would run for those years.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        simulate(DESK, 1e15)
    signal.signal(signal.SIGINT, before)


def test_an_scv_too_small_to_invert_is_a_constant_time():
    tiny, none = (DESK.updated(visits={GUEST: Visit(1, scv, {}, 0.5)}) for scv in (1e-320, 0))
    assert simulate(tiny, 500) == simulate(none, 500)


def test_more_units_than_there_was_room_for():
    visits = {GUEST: Visit(3000, arrival_rate=2)}
    run = simulate(Network({"desk": Station(math.inf)}, visits), 4e4, warmup=2e4, replications=2)
    assert run.stations["desk"].jobs == approx(6000, rel=0.02)


@pytest.mark.parametrize(
    "setting",
    [{"horizon": math.nan}, {"horizon": 0}, {"warmup": 10}, {"replications": 1}, {"seed": -1}],
)
def test_a_wrong_setting_is_named(setting):
    with pytest.raises(InputError, match=next(iter(setting))):
        simulate(DESK, **{"horizon": 10} | setting)


def test_an_unstable_network_is_refused():
    with pytest.raises(InfeasibleError, match="desk"):
        simulate(DESK.updated(visits={GUEST: Visit(1, arrival_rate=2)}), 10)
