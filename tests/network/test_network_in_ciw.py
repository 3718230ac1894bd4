"""The same description, solved and simulated."""

import math
import random
import sys
from dataclasses import asdict, replace

import pytest
from pytest import approx
from scipy import stats

from refurbq import InfeasibleError, InputError
from refurbq.network import Network, Station, Visit, simulate, solve

GUEST = ("desk", "guest")
DESK = Network({"desk": Station()}, {GUEST: Visit(1, arrival_rate=0.5)})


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
    stations = {"cut": Station(), "dry": Station(math.inf), "pack": Station(2)}
    visits = {
        ("cut", "a"): Visit(0.8, 1, {("dry", "a"): 0.7, ("pack", "b"): 0.3}, arrival_rate=0.5),
        ("cut", "b"): Visit(0.8, 1, {("pack", "b"): 1}),
        ("dry", "a"): Visit(4, 1, {("cut", "b"): 0.4, ("dry", "a"): 0.2}),
        ("pack", "b"): Visit(2, 1, {("cut", "a"): 0.1}, arrival_rate=0.1),
    }
    assert_agree(Network(stations, visits), horizon=1500)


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


@pytest.mark.slow
def test_intervals_cover_at_their_stated_rate():
    network = DESK.updated(visits={GUEST: Visit(1, scv=0.5, arrival_rate=0.4)})
    exact, runs = asdict(solve(network).stations["desk"]), 150
    covered = dict.fromkeys(exact, 0)
    for seed in range(runs):
        run = simulate(network, 600, replications=4, seed=seed)
        mean, half_width = asdict(run.stations["desk"]), asdict(run.stations_ci["desk"])
        for name in exact:
            covered[name] += abs(mean[name] - exact[name]) <= half_width[name]
    low, high = stats.binom.interval(0.999, runs, 0.95)
    assert all(low <= count <= high for count in covered.values()), covered


def test_the_seed_decides_and_the_callers_generator_is_left_alone():
    before = random.getstate()
    assert simulate(DESK, 50, seed=1) == simulate(DESK, 50, seed=1) != simulate(DESK, 50, seed=2)
    assert random.getstate() == before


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


def test_without_ciw_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "ciw", None)
    monkeypatch.delitem(sys.modules, "refurbq.network.with_ciw", raising=False)
    assert solve(DESK).stations["desk"].jobs == 1
    with pytest.raises(ModuleNotFoundError, match="pip install ciw"):
        simulate(DESK, 10)
