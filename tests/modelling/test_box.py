"""The search over a box, on problems with known answers."""

import math

import numpy as np
import pytest
from pytest import approx

from refurbq import InfeasibleError, InputError, RefurbqError
from refurbq.modelling import Trial, maximize
from refurbq.modelling.climbing import hills


@pytest.mark.parametrize("seed", range(8))
def test_the_nearest_point_of_a_box_on_any_scale(seed):
    rng = np.random.default_rng(seed)
    target = rng.uniform(-1, 4, rng.integers(1, 5))
    scale = 10.0 ** rng.integers(-6, 7)
    best = maximize(
        lambda x: Trial(scale * (50 - ((x - target) ** 2).sum())), [(0, 3)] * len(target)
    )
    assert best.converged
    assert best.point == approx(target.clip(0, 3), abs=1e-4)


def test_a_curved_constraint():
    best = maximize(lambda x: Trial(3 * x[0] + 4 * x[1], [1 - x @ x]), [(0, 1), (0, 1)])
    assert (*best.point, best.value, best.converged) == approx((0.6, 0.8, 5, True), abs=1e-5)


def test_a_queue_whose_pole_lies_inside_the_box():
    def profit(x):
        if x[0] >= 1:
            raise InfeasibleError("unstable")
        return Trial(x[0] - 0.0001 * x[0] / (1 - x[0]))

    best = maximize(profit, [(0, 2)])
    assert (best.point.item(), best.converged) == approx((1 - math.sqrt(0.0001), True), abs=1e-5)


def test_a_start_finds_a_peak_that_the_scan_misses():
    def two_peaks(x):
        return Trial(-((x[0] - 0.3) ** 2) + math.exp(-(((x[0] - 0.9) / 0.002) ** 2)))

    assert maximize(two_peaks, [(0, 1)], starts=[[0.901]]).point == approx([0.9], abs=1e-4)


def test_a_side_of_no_length_fixes_its_variable():
    best = maximize(lambda x: Trial(-((x[0] - x[1]) ** 2)), [(0, 1), (0.4, 0.4)])
    assert (*best.point, best.converged) == approx((0.4, 0.4, True), abs=1e-5)


def test_a_search_that_is_cut_short_says_so(monkeypatch, caplog):
    monkeypatch.setattr(hills, "_MOST_STEPS", 1)
    valley = maximize(
        lambda x: Trial(-((1 - x[0]) ** 2) - 100 * (x[1] - x[0] ** 2) ** 2), [(-2, 2)] * 2
    )
    assert not valley.converged
    assert "did not converge" in caplog.text


def unstable(_):
    raise InfeasibleError("the shop is overloaded")


@pytest.mark.parametrize(
    ("objective", "sides", "error", "words"),
    [
        (lambda x: Trial(x[0], [-1 - x[0]]), [(0, 1)], InfeasibleError, "breaks a constraint"),
        (unstable, [(0, 1)], InfeasibleError, "the shop is overloaded"),
        (lambda x: Trial(math.nan), [(0, 1)], RefurbqError, "not finite"),
        (lambda x: x[0], [(0, 1)], RefurbqError, "must return a Trial"),
        (lambda x: Trial(0), [(1, 0)], InputError, "the lower first"),
    ],
)
def test_no_answer_is_made_up(objective, sides, error, words):
    with pytest.raises(error, match=words):
        maximize(objective, sides)
