"""`make bench` is not part of the checks, so nothing else would notice if it stopped loading."""

import runpy

import jinja2.meta
from conftest import ROOT


def test_the_benchmark_loads_and_measures_all_that_its_page_quotes(monkeypatch):
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        monkeypatch.setenv(name, "1")  # loading sets these, and this undoes it afterwards
    steps = runpy.run_path(str(ROOT / "benchmarks/run.py"))["STEPS"]
    page = (ROOT / "benchmarks/performance.md.jinja").read_text(encoding="utf-8")
    quoted = jinja2.meta.find_undeclared_variables(jinja2.Environment().parse(page))
    assert quoted - {"machine", "python", "short"} <= set(steps)
