from pathlib import Path

import pytest
from models.quota import Quota

import refurbq

SCENARIO = refurbq.load_scenario(Path(__file__).parents[1] / "config/scenario.yaml")


def test_without_a_quota_it_gives_the_librarys_answer():
    best = Quota(least=0).optimize(SCENARIO)
    assert best.profit == pytest.approx(refurbq.optimize(SCENARIO).profit, rel=1e-8)


def test_a_quota_is_met():
    assert Quota(least=0.9).optimize(SCENARIO).refurbished_share >= 0.9 - 1e-6
