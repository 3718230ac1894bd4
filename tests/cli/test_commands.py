import json
import os
import pty
import re
import signal
import subprocess
import sys
import termios
import time
from pathlib import Path

import pytest
from conftest import GRADED, LAPTOP, SINGLE, WEAR
from pytest import approx

from refurbq import load_scenario
from refurbq.cli import commands, console
from refurbq.cli.main import main
from refurbq.inputs.scenario.schema import STATIONS


@pytest.fixture
def run(capsys):
    def call(*arguments, status=0):
        assert main(list(map(str, arguments))) == status
        out, err = capsys.readouterr()
        if status:
            assert out == ""
            return err
        return json.loads(out) if "--json" in arguments else out

    return call


def test_evaluate_json(run):
    policy = ["--price", 0.368, "--shares", "[[1,0.5,0]]"]
    data = run("evaluate", GRADED, *policy, "--set", "policy.priority=grade", "--json")
    assert data["profit"] == approx(0.0623070296, abs=1e-10)
    assert tuple(data["jobs"]) == tuple(data["utilization"]) == STATIONS
    assert data["scenario"]["policy"]["priority"] == "grade"
    assert list(data) == [
        *("format_version", "package_version", "profit", "refurbished_price", "shares"),
        *("new_demand", "refurbished_demand", "supply", "dismantled", "service_level", "gain"),
        *("jobs", "utilization", "terms", "binding", "violated", "scenario"),
        *("caps", "warnings", "market", "today", "gain_over_today"),
    ]


def test_a_list_of_prices_sells_each_grade_at_its_own_and_demand_answers_to_their_mean(run):
    policy = [GRADED, "--set", "policy.priority=grade", "--shares", "[[0.5,0.5,0]]", "--json"]
    listed = run("evaluate", *policy, "--price", "[0.38, 0.34, 0.3]")
    grades = listed["scenario"]["grades"]
    price = listed["refurbished_price"]
    assert [price * grade["sells_for"] for grade in grades] == approx([0.38, 0.34, 0.3])
    assert 0.34 < price < 0.38
    assert listed["profit"] == approx(run("evaluate", *policy, "--price", price)["profit"])


def test_set_repeats_and_takes_lists(run):
    settings = ["--set", "returns.probability=[0.2, 0.3]", "market.size=5e-1"]
    data = run("optimize", SINGLE, *settings, "--set", "name==a: $b", "--json")["scenario"]
    assert data["returns"]["probability"] == [0.2, 0.3]
    assert (data["market"]["size"], data["name"]) == (0.5, "=a: $b")


def test_recommendation(run):
    text = run(
        "optimize",
        LAPTOP,
        "--set",
        "stations.refurbishing.servers=1",
        "grades.*.refurbish_scv=0",
        "constraints.max_utilization=0.95",
    )
    for words in (
        "Sell refurbished",
        "open box",
        "Gain over not",
        "Service level",
        "would otherwise buy new",
        "1% higher would lose",
        "limit at refurbishing",
    ):
        assert words in text
    assert "Refurbish nothing" in run("optimize", SINGLE, "--set", "market.willingness_to_pay=0.5")


def test_compare_ranks_every_limit_and_rule(run):
    ranking = run("compare", WEAR, "--json")["ranking"]
    assert len(ranking) == 1 + 5 * 5
    profits = [row["profit"] for row in ranking]
    assert profits == approx(sorted(profits, reverse=True), abs=1e-10)
    assert {row["rank"] for row in ranking if row["priority"] == "free"} == {1}


def test_compare_says_what_is_infeasible(run):
    text = run("compare", SINGLE, "--set", "stations.manufacturing.mean_time=2")
    assert "left out: no feasible policy" in text


def test_simulate(run):
    settings = ["--horizon", "3e5", "--replications", 4, "--seed", 1]
    data = run("simulate", SINGLE, *settings, "--json")
    assert data["refurbished_price"] == approx(0.369205, abs=1e-6)
    assert tuple(data["jobs"]) == tuple(data["jobs_ci"]) == STATIONS
    assert f"{data['profit']:.7f}" in run("simulate", SINGLE, *settings)


@pytest.mark.slow
def test_progress_bar_on_a_terminal_only():
    command = [sys.executable, "-m", "refurbq", "simulate", SINGLE, "--horizon", "3e5"]
    terminal, line = pty.openpty()
    termios.tcsetwinsize(line, (24, 80))
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=line, check=True)
    assert b"simulating" in os.read(terminal, 4096)
    assert subprocess.run(command, capture_output=True, check=True).stderr == b""


def test_init_writes_a_scenario_and_never_overwrites(run, tmp_path):
    path = tmp_path / "my product.yaml"
    run("init", path)
    assert load_scenario(path).today.new_sales == 20000
    path.write_text("mine")
    assert "exists" in run("init", path, status=2)
    assert path.read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["optimize", "missing.yaml"], 2, "missing.yaml: cannot be read"),
        (["optimize", SINGLE, "--set", "market.sise=2"], 2, "did you mean 'size'"),
        (["optimize", SINGLE, "--set", "market.size"], 2, "KEY=VALUE"),
        (["optimize", SINGLE, "--set", "market.size.x=1"], 2, "market.size"),
        (["optimize", SINGLE, "--set", "returns.probability=[0,25]"], 2, "decimal comma"),
        (["optimize", SINGLE, "--set", "stations.evaluation.mean_time=99"], 1, "evaluation"),
        (["evaluate", SINGLE, "--price", "0.38", "--shares", "[[1]]"], 1, "store"),
        (["evaluate", SINGLE, "--price", "nan", "--shares", "[[1]]"], 2, "price"),
        (["evaluate", SINGLE, "--price", "0,3", "--shares", "[[1]]"], 2, "comma"),
        (["evaluate", SINGLE, "--price", "0.3", "--shares", "[[0,5]]"], 2, "one share per grade"),
        (["evaluate", SINGLE, "--price", "0.3", "--shares", "[[nan]]"], 2, "between 0 and 1"),
        (["evaluate", SINGLE, "--price", "0.3", "--shares", "[[1"], 2, "--shares"),
        (["evaluate", GRADED, "--price", "0.3", "--shares", str([[1] * 3] * 4)], 2, "4 rows"),
        (["evaluate", GRADED, "--price", "0.3"], 2, "is missing; give one per grade"),
        (
            ["evaluate", GRADED, "--price", "[0.3, 0.3]", "--shares", "[[1,0,0]]"],
            2,
            "or 3, one per",
        ),
        (["evaluate", GRADED, "--price", "[0.3, 0, 1]", "--shares", "[[1,0,0]]"], 2, "above 0"),
        (["evaluate", GRADED, "--price", "[0.3, x, 1]", "--shares", "[[1,0,0]]"], 2, "price"),
        (["evaluate", GRADED, "--price", "[0.3, 0.3, 1]", "--shares", "[[1,0,0]]"], 2, "twice"),
        (["report", SINGLE, "--output", "."], 2, "folder"),
        (["report", SINGLE, "--output", SINGLE.parent], 2, "folder"),
        (["simulate", SINGLE, "--horizon", "10", "--warmup", "20"], 2, "warmup"),
    ],
)
def test_errors(run, arguments, status, words):
    assert words in run(*arguments, status=status)


def test_caps(run):
    policy = [GRADED, "--set", "policy.priority=stock", "--price", 0.371, "--caps", "[19,10,4]"]
    words = "Refurbish “light” returns while fewer than 19 units are in the shop or on the shelf"
    assert words in run("evaluate", *policy)
    assert words in run("simulate", *policy, "--horizon", "1e5")
    assert run("evaluate", *policy, "--json")["caps"] == [19, 10, 4]
    assert "whole number" in run("evaluate", *policy[:-1], "[1.5, 1, 1]", status=2)
    compared = run("compare", GRADED, "--json")
    assert compared["stock"]["profit"] > compared["ranking"][0]["profit"]


@pytest.mark.skipif(not os.access("/dev/full", os.W_OK), reason="needs a device that is full")
def test_a_full_disk_is_no_traceback():
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "refurbq", "optimize", SINGLE]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr.count("\n"), "No space" in done.stderr) == (2, 1, True)


def test_ctrl_c_while_the_libraries_load(tmp_path):
    (tmp_path / "numpy.py").write_text(
        "import os, signal\nos.kill(os.getpid(), signal.SIGINT)\nid(1)"
    )
    command = [sys.executable, "-m", "refurbq", "optimize", SINGLE]

    def as_in_a_terminal():
        # A shell starts its background jobs with Ctrl-C ignored, and their children inherit that.
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    done = subprocess.run(command, capture_output=True, cwd=tmp_path, preexec_fn=as_in_a_terminal)
    assert (done.returncode, done.stderr) == (130, b"")


def test_a_warning_is_given_once_and_long_work_shows_its_steps(capsys, monkeypatch):
    monkeypatch.setattr(console, "_PATIENCE", 0)
    assert (
        main(["compare", str(SINGLE), "--json", "--set", "units.time=week", "market.size=1.000"])
        == 0
    )
    out, err = capsys.readouterr()
    assert [err.count(words) for words in ("less sensitive", "not 1000", "Choosing")] == [1, 1, 1]
    assert len(json.loads(out)["advice"]["policy"]["warnings"]) == 2


def test_a_long_step_is_said_again_and_again(capsys, monkeypatch):
    monkeypatch.setattr(console, "_PATIENCE", 0)
    monkeypatch.setattr(console, "_REMINDER", 0.01)
    optimize, said = commands.optimize, []

    def once_reminded(scenario):
        deadline = time.monotonic() + 60
        while "so far" not in "".join(said) and time.monotonic() < deadline:
            said.append(capsys.readouterr().err)
            time.sleep(0.05)
        return optimize(scenario)

    monkeypatch.setattr(commands, "optimize", once_reminded)
    assert main(["optimize", str(SINGLE)]) == 0
    assert re.search(r"Searching for the best policy \.\.\. \d+ s so far", "".join(said))
