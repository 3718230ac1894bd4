"""The decomposition against closed forms, and its refusals."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest
from conftest import cobham_jobs
from pytest import approx

from refurbq import InfeasibleError, InputError
from refurbq.network import Network, Station, Visit, linear, solve
from refurbq.network.queues import erlang_c

A, B = ("desk", "a"), ("desk", "b")


def desk(station=None, **a):
    """One station, at which half of class a comes round again as class b."""
    first = replace(Visit(0.5, routes={B: 0.5}, arrival_rate=0.5), **a)
    return Network({"desk": station or Station()}, {A: first, B: Visit(1)})


def random_network(rng, exponential=False):
    """A stable network with feedback and changes of class, and its rates by a power series."""
    names = [f"station {i}" for i in range(rng.integers(1, 6))]
    places = [(station, name) for station in names for name in "abc"]
    count = len(places)
    chances = rng.random((count, count)) * (rng.random((count, count)) < 0.25)
    chances *= 0.8 / np.maximum(chances.sum(axis=1, keepdims=True), 0.8)
    arrivals = rng.random(count) * (rng.random(count) < 0.4)
    rates = sum(arrivals @ np.linalg.matrix_power(chances, k) for k in range(200))
    stations, visits = {}, {}
    for s, station in enumerate(names):
        servers = rng.choice([1, 1, 2, 5, math.inf])
        own = slice(3 * s, 3 * s + 3)
        times = np.ones(3) if exponential else rng.uniform(0.2, 2, 3)
        times *= rng.uniform(0.1, 0.95) * min(servers, 5) / (rates[own] @ times or 1)
        stations[station] = Station(servers, split=rng.choice(["chance", "class"]))
        for place, time, row, rate in zip(
            places[own], times, chances[own], arrivals[own], strict=True
        ):
            scv = 1 if exponential else rng.choice([0, 0.5, 3])
            visits[place] = Visit(time, scv, dict(zip(places, row, strict=True)), rate)
    return Network(stations, visits), dict(zip(places, rates, strict=True))


def markov_jobs(offered, servers):
    """The mean number in an M/M/m queue, from its birth and death chain."""
    counts = np.arange(2000)
    weights = np.cumprod([1, *(offered / np.minimum(counts[1:], servers))])
    return counts @ weights / weights.sum()


@pytest.mark.parametrize("seed", range(20))
def test_jackson_networks(seed):
    network, rates = random_network(np.random.default_rng(seed), exponential=True)
    solution = solve(network)
    for place, rate in rates.items():
        assert solution.visits[place].rate == approx(rate, rel=1e-12, abs=0)
    for name, station in network.stations.items():
        offered = sum(rates[name, each] for each in "abc") * network.visits[name, "a"].mean_time
        assert solution.arrival_scv[name] == approx(1)
        assert solution.stations[name].utilization == approx(offered / station.servers)
        assert solution.stations[name].jobs == approx(markov_jobs(offered, station.servers))


@pytest.mark.parametrize("seed", range(10))
def test_cobham(seed):
    rng = np.random.default_rng(seed)
    times = rng.uniform(0.1, 3, 4)
    rates = rng.dirichlet(np.ones(4)) * 0.9 / times
    scv = rng.uniform(0, 3)
    visits = {("desk", str(k)): Visit(times[k], scv, {}, rates[k]) for k in (2, 0, 3, 1)}
    station = Station(priority=[["0"], ["1"], ["2"]])  # the class left out comes last
    solution = solve(Network({"desk": station}, visits))
    assert solution.stations["desk"].jobs == approx(cobham_jobs(rates, times, scv))
    residual = rates @ times**2 * (1 + scv) / 2
    assert solution.visits["desk", "0"].wait == approx(residual / (1 - rates[0] * times[0]))


@pytest.mark.parametrize("seed", range(20))
def test_priority_conserves_work_and_classes_add_up(seed):
    network, _ = random_network(np.random.default_rng(seed))
    ranked = {n: replace(s, priority=[["c"], ["a"]]) for n, s in network.stations.items()}
    plain, solution = solve(network), solve(replace(network, stations=ranked))
    for name, whole in solution.stations.items():
        parts = [solution.visits[name, each] for each in "cab"]
        assert parts[0].wait <= parts[1].wait <= parts[2].wait
        assert sum(each.jobs for each in parts) == approx(whole.jobs)
        assert sum(each.rate * each.wait for each in parts) == approx(whole.rate * whole.wait)
        waiting_work = sum(each.utilization * each.wait for each in parts)
        assert waiting_work == approx(whole.utilization * plain.stations[name].wait)


@pytest.mark.parametrize("seed", range(10))
def test_the_sparse_solver_agrees_with_the_dense(seed, monkeypatch):
    network, _ = random_network(np.random.default_rng(seed))
    dense = solve(network)
    monkeypatch.setattr(linear, "_FEW_UNKNOWNS", 0)
    for place, measures in solve(network).visits.items():
        assert astuple(measures) == approx(astuple(dense.visits[place]), rel=1e-10, abs=0)


@pytest.mark.parametrize("split", ["chance", "class"])
def test_both_forms_of_appendix_b(split):
    stations = {"1": Station(), "2": Station(4, split=split), "3": Station(math.inf)}
    visits = {
        ("1", "a"): Visit(0.8, 0, {("2", "a"): 1}, arrival_rate=1),
        ("2", "a"): Visit(2, 3, {("3", "a"): 0.3}),
        ("3", "a"): Visit(50, 9, {("4", "a"): 1}),
        ("4", "a"): Visit(1),
    }
    scv = solve(Network(stations | {"4": Station()}, visits)).arrival_scv
    arriving = 1 - 0.8**2
    leaving = 1 + 0.75 * (arriving - 1) + 0.25 * (3 - 1) / 2
    expected = 0.3 * leaving + 0.7 * (1 if split == "chance" else arriving)
    assert scv == approx({"1": 1, "2": arriving, "3": expected, "4": expected})


def test_zero_flow_and_zero_time():
    idle = {("spare", "a"): Visit(3, 0, {A: 1}), ("desk", "c"): Visit(100, 5)}
    solution = solve(desk().updated({"spare": Station(), "bare": Station()}, idle))
    assert solution.stations["desk"] == solve(desk()).stations["desk"]
    assert astuple(solution.stations["spare"]) == astuple(solution.stations["bare"]) == (0,) * 4
    assert astuple(solution.visits["desk", "c"]) == (0, 0, solution.visits[A].wait, 0)
    assert solve(desk(arrival_rate=0)).stations["desk"].jobs == 0
    assert astuple(solve(desk(mean_time=0, routes={})).stations["desk"]) == (0.5, 0, 0, 0)


def test_very_many_servers():
    # Halfin and Whitt's limit, with one standard deviation of servers to spare.
    assert erlang_c(10**8, 1 - 1e-4) == approx(0.2234, abs=1e-4)
    assert solve(desk(Station(10**12))).stations["desk"].wait == 0


def test_routes_may_pass_1_by_rounding():
    assert solve(desk(routes={B: math.nextafter(1, 2)})).visits[B].rate == approx(0.5)


def test_an_unstable_station_is_named():
    with pytest.raises(InfeasibleError, match="station 'desk' has utilization 1, not below 1"):
        solve(desk(arrival_rate=1))


@pytest.mark.parametrize("key", ["mean_time", "scv", "arrival_rate"])
@pytest.mark.parametrize("value", [-1, math.nan, math.inf, "1", None])
def test_a_wrong_number_is_named(key, value):
    with pytest.raises(InputError, match=f"class 'a' at station 'desk': {key} must be"):
        solve(desk(**{key: value}))


@pytest.mark.parametrize(
    ("network", "words"),
    [
        (desk(routes={A: 0.5, B: 0.6}), "class 'a' at station 'desk': its routes add up to 1.1"),
        (desk(routes={A: 1, B: 0}), "class 'a' at station 'desk': its jobs never leave"),
        (desk(routes={B: 1}).updated(visits={B: Visit(1, 1, {B: 1})}), "'b' .* never leave"),
        (desk(routes={B: math.nan}), "chance must be"),
        (desk(routes={B: -0.1}), "chance must be"),
        (desk(routes={("desk", "z"): 0.1}), "'z'.*not among the visits"),
        (desk(routes=[B]), "routes must be a dict"),
        (desk(scv=1e308, mean_time=1.4), "'desk': its numbers are too large"),
        (desk().updated(visits={("dusk", "a"): Visit(1)}), "'dusk': there is no such station"),
        (desk().updated(visits={"desk": Visit(1)}), "a key must be"),
        (desk().updated(visits={B: 1}), "must be a Visit"),
        (desk(2), "must be a Station"),
        (desk(Station(0)), "'desk': servers"),
        (desk(Station(1.5)), "'desk': servers"),
        (desk(Station(math.nan)), "'desk': servers"),
        (desk(Station(split="luck")), "'luck'"),
        (desk(Station(priority=None)), "list of groups"),
        (desk(Station(priority=["a", "b"])), "list of names"),
        (desk(Station(priority=[["z"]])), "'z', which has no visit"),
        (desk(Station(priority=[["a"], ["a"]])), "'a' twice"),
        (Network({}, {}), "no visits"),
    ],
)
def test_a_wrong_description_is_named(network, words):
    with pytest.raises(InputError, match=words):
        solve(network)


def test_moving_classes_takes_their_routes_and_priorities_along():
    before = desk(Station(2, priority=[["b"], ["a"]]))
    after = before.moved("desk", "annex", ["b"], mean_time=3)
    assert after.stations == {"desk": Station(2, (("a",),)), "annex": Station(2, (("b",),))}
    assert after.visits == {
        A: replace(before.visits[A], routes={("annex", "b"): 0.5}),
        ("annex", "b"): Visit(3),
    }
    assert before == desk(Station(2, priority=[["b"], ["a"]]))
    assert solve(before.moved("desk", "annex")).stations == {
        "annex": solve(before).stations["desk"]
    }


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("dusk", "annex"), "no station 'dusk'"),
        (("desk", "annex", ["z"]), "'z' does not visit"),
        (("desk", "annex", "a"), "list of names"),
        (("desk", "desk"), "'a' visits station 'desk' already"),
    ],
)
def test_a_wrong_move_is_named(arguments, words):
    with pytest.raises(InputError, match=words):
        desk().moved(*arguments)
