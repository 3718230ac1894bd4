"""Which of our studies a config switches on, and on what."""

import importlib
import inspect
import subprocess
import sys

import committed
import pytest
from conftest import DEFAULT_CONFIG, LAPTOP, ROOT

from refurbq import InputError
from refurbq.studies.free_shares import jobs as free_shares
from refurbq.studies.jobs import Drawing, Page, Table, rule_of
from refurbq.studies.plan import plan

PAPERS_FIGURES = [f"figure{number}" for number in range(1, 6)]


def extended(folder, changes):
    (folder / "mine.yaml").write_text(f"extends: {DEFAULT_CONFIG}\n{changes}", encoding="utf-8")
    return plan(DEFAULT_CONFIG, [folder / "mine.yaml"], {})


def test_the_default_config_lacks_nothing_and_every_exhibit_has_a_caption():
    assert plan(DEFAULT_CONFIG, [], {}).jobs.lacking == []
    jobs = [job for _, job in committed.listed()]
    wanted = [job.name for job in jobs if isinstance(job, Drawing)]
    wanted += [f"{job.name}_table" for job in jobs if isinstance(job, Table)]
    assert committed.CAPTIONS.keys() == {*wanted, "eta_ranking_table", *PAPERS_FIGURES}
    assert all({*job.optional_facts} <= {*job.facts} for job in jobs if isinstance(job, Page))
    assert len(set(map(rule_of, jobs))) == len(jobs)


def test_each_figure_names_a_function_that_takes_its_arguments():
    calls = [job.call for _, job in committed.listed() if isinstance(job, Drawing)]
    assert calls
    for call in calls:
        draw = getattr(importlib.import_module(call.module), call.function)
        assert inspect.signature(draw).bind(**call.inputs, **call.settings)


def test_planning_loads_neither_matplotlib_nor_scipys_solvers():
    script = f"""
import sys, pathlib
from refurbq.studies.plan import plan
plan(pathlib.Path({str(DEFAULT_CONFIG)!r}), [], {{}})
print(*sorted({{"matplotlib", "numba", "scipy.optimize", "scipy.sparse"}} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == []


def test_our_studies_run_on_the_configs_own_scenario(tmp_path):
    changes = "{priority: {set: {costs.dismantle: 0.03}}, wear: {set: {costs.dismantle: 0.04}}}"
    experiments = extended(tmp_path, f"experiments: {changes}").experiments
    assert experiments["caps.gain"].base.costs.dismantle == 0.03
    assert experiments["free_shares.limits"].base.costs.dismantle == 0.04


def test_a_section_that_is_left_out_switches_its_studies_off(tmp_path):
    planned = extended(tmp_path, "validation: null")
    assert "caps.gain" not in planned.experiments
    assert "free_shares.limits" in planned.experiments


def test_what_a_changed_experiment_takes_out_of_the_build_is_named(tmp_path):
    changes = "{cannibalization: {axes: {costs.dismantle: [0.02]}}, grading: null}"
    jobs = extended(tmp_path, f"experiments: {changes}").jobs
    demand, questions = jobs.lacking
    assert "notebook 8" in demand.what
    assert "cannibalization" in demand.why
    assert questions == ("the page questions", "the config has no experiment grading")
    assert "README" in {job.name for _, job in jobs.listed}


@pytest.mark.parametrize(
    ("kind", "right", "slip"),
    [("experiment", "wear", "waer"), ("table", "eta_under_wear", "eta_under_waer")],
)
def test_a_misspelt_input_of_a_job_is_an_error(kind, right, slip, monkeypatch):
    own = getattr(free_shares, kind)
    monkeypatch.setattr(free_shares, kind, lambda name: own(slip if name == right else name))
    with pytest.raises(InputError, match=rf"free_shares/jobs\.py.*/{slip}.*mean.*/{right}\."):
        plan(DEFAULT_CONFIG, [], {})


def test_an_experiment_may_not_take_the_name_of_one_of_ours(tmp_path):
    with pytest.raises(InputError, match=r"mine\.yaml: experiments\.caps\.gain"):
        extended(tmp_path, f"experiments: {{caps.gain: {{scenario: {LAPTOP}}}}}")


@pytest.mark.parametrize("path", sorted(ROOT.glob("config/studies/*")), ids=lambda path: path.stem)
def test_each_of_our_studies_is_a_config_that_a_user_could_run(path):
    assert plan(DEFAULT_CONFIG, [path], {}).experiments
