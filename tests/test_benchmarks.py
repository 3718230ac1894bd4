"""`make bench` is not part of the checks, so nothing else would notice if it stopped loading."""

import runpy

import committed
from conftest import ROOT


def test_the_benchmark_loads_and_times_only_rules_that_exist(monkeypatch):
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        monkeypatch.setenv(name, "1")  # loading sets these, and this undoes it afterwards
    exhibits = runpy.run_path(str(ROOT / "benchmarks/run.py"))["EXHIBITS"]
    assert set(exhibits) <= committed.rule_names()
