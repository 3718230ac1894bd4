"""An interval holds, or the run says that it may not."""

import math
import re
import tracemalloc

import formula_errors
import numpy as np
import pytest
from conftest import ROOT
from pytest import approx

from refurbq.network import Network, Station, Visit, simulate
from refurbq.network.intervals import controlled_means

GUEST = ("desk", "guest")
RARE = ("desk", "rare")


def desk(servers=1, **visits):
    return Network({"desk": Station(servers)}, {("desk", name): v for name, v in visits.items()})


def pollaczek_wait(network):
    visits = network.visits.values()
    load = sum(each.arrival_rate * each.mean_time for each in visits)
    second = sum(each.arrival_rate * each.mean_time**2 * (1 + each.scv) for each in visits)
    return second / (2 * (1 - load))


SHORT = {
    "erratic and very busy": (desk(guest=Visit(1, 20, {}, 0.98)), 6e4, GUEST),
    "erratic": (desk(guest=Visit(1, 20, {}, 0.9)), 1e4, GUEST),
    "very busy": (desk(guest=Visit(1, 1, {}, 0.98)), 1e4, GUEST),
    "a rare class": (desk(guest=Visit(1, 1, {}, 0.8), rare=Visit(1, 1, {}, 1e-5)), 2e4, RARE),
    "rare long jobs": (desk(guest=Visit(1, 1, {}, 0.6), rare=Visit(500, 1, {}, 1e-4)), 2e4, GUEST),
}


@pytest.mark.parametrize("name", SHORT)
def test_a_short_run_warns(name, caplog):
    network, horizon, _ = SHORT[name]
    for seed in range(3):
        assert "would do" in simulate(network, horizon, seed=seed).warnings[0] in caplog.text


@pytest.mark.slow
@pytest.mark.parametrize("name", ["erratic", "very busy"])
def test_the_horizon_that_it_names_does(name):
    network, horizon, place = SHORT[name]
    (warning,) = simulate(network, horizon).warnings
    named = float(re.search(r"a horizon of ([\d,]+)", warning)[1].replace(",", ""))
    runs = [simulate(network, named, seed=seed) for seed in range(40)]
    assert not any(run.warnings for run in runs)
    misses = [abs(run.visits[place].wait - pollaczek_wait(network)) for run in runs]
    assert np.less_equal(misses, [run.visits_ci[place].wait for run in runs]).sum() >= 35


def test_a_measure_from_a_handful_of_visits_has_no_interval():
    network, horizon, _ = SHORT["a rare class"]
    run = simulate(network, horizon)
    assert np.isnan(list(vars(run.visits_ci[RARE]).values())).all()
    assert run.visits_ci[GUEST].wait > 0
    assert run.warnings == [
        "there are too few visits of class 'rare' at station 'desk' to give an interval; a horizon "
        "of 2,000,000 would do, with the default warm-up"
    ]


def test_nor_has_a_wait_that_only_a_handful_had():
    run = simulate(desk(servers=10, guest=Visit(1, 1, {}, 2.5)), 2000)
    assert run.stations["desk"].wait > 0
    assert math.isnan(run.stations_ci["desk"].wait)
    assert run.stations["desk"].jobs == approx(2.5, abs=2 * run.stations_ci["desk"].jobs)
    assert "too few waits" in run.warnings[0]


def test_a_long_delay_that_has_not_filled_is_named():
    network = desk(servers=math.inf, guest=Visit(100, 1, {}, 200))
    assert "too short for station 'desk'" in simulate(network, 2500).warnings[0]


def test_the_unit_of_time_changes_no_warning():
    def warnings(unit):
        return simulate(desk(guest=Visit(unit, 20, {}, 0.9 / unit)), 1e4 * unit).warnings

    assert len(warnings(1e-100)) == len(warnings(1e100)) == len(warnings(1)) == 1


def test_two_constant_streams_get_a_word_on_their_timing():
    stream = Visit(0.3, 0, {}, 1, arrival_scv=0)
    visits = {("desk", "urgent"): stream, GUEST: stream}
    run = simulate(Network({"desk": Station(priority=[["urgent"]])}, visits), 1e4)
    assert run.stations["desk"].wait == approx(0.15)
    (warning,) = run.warnings
    assert "at the same instant take a free server in no set order" in warning
    assert simulate(desk(guest=stream), 1e4).warnings == []


@pytest.mark.parametrize(("servers", "load", "scv"), [(20, 0.7, 4), (20, 0.8, 0), (3, 0.5, 0.5)])
def test_the_exact_waits_of_many_servers_agree_with_simulation(servers, load, scv):
    run = simulate(desk(servers, guest=Visit(1, 1, {}, servers * load, scv)), 1e4)
    exact = formula_errors.exact_wait(servers, load, scv)
    assert run.stations["desk"].wait == approx(exact, abs=2 * run.stations_ci["desk"].wait)
    assert run.stations_ci["desk"].wait < exact / 10


def test_the_manual_has_the_formulas_errors_against_those():
    page = (ROOT / "docs/modelling.md").read_text(encoding="utf-8")
    assert "\n".join(formula_errors.table()) in page


def test_the_controls_are_those_of_a_plain_regression_on_the_other_runs():
    rng = np.random.default_rng(3)
    controls = rng.normal(size=(4, 30, 2)) * [1, 1e6]
    outputs = 5 + controls @ [[2, 0, 1], [0, 1e-6, 0]] + rng.normal(size=(4, 30, 3))
    for run, found in enumerate(controlled_means(outputs, controls)):
        design = np.column_stack([np.delete(controls, run, 0).reshape(-1, 2), np.ones(90)])
        slopes = np.linalg.lstsq(design, np.delete(outputs, run, 0).reshape(-1, 3))[0][:2]
        assert found == approx(outputs[run].mean(axis=0) - controls[run].mean(axis=0) @ slopes)


@pytest.mark.slow
def test_memory_is_a_few_kilobytes_a_visit():
    stations = "abcde"
    visits = {}
    for name in map(str, range(400)):
        for at, station in enumerate(stations):
            onward = {(each, name): 1 for each in stations[at + 1 : at + 2]}
            visits[station, name] = Visit(0.5, 1, onward, arrival_rate=(at == 0) / 400)
    network = Network(dict.fromkeys(stations, Station()), visits)
    simulate(desk(guest=Visit(1, 1, {}, 0.5)), 1e4)  # loads the simulator
    tracemalloc.start()
    simulate(network, 1e4)
    _, most = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert most < 15_000 * len(visits)
