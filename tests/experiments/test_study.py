"""Configs, the experiment matrix and result files, without Snakemake."""

import csv
import json
import math

import pandas as pd
import pyarrow.parquet as pq
import pytest
import small_study
from conftest import DEFAULT_CONFIG, GRADED, PHONE, ROOT, graded

from refurbq import InputError, evaluate, optimize, sweep
from refurbq.experiments.results.combine import combine
from refurbq.experiments.results.reading import read, scenario_of
from refurbq.experiments.results.store import origin_of, write_table
from refurbq.experiments.solving.jobs import solve_job
from refurbq.inputs.scenario.load import as_data
from refurbq.studies.plan import plan

SHOP = str(ROOT / "tests/data/shop.yaml")
ODD_NAMES = ["=1+1", "$x^$", 'it\'s "a" b', "A", "a", "_é/.."]


@pytest.fixture
def planned(tmp_path):
    def make(text, **overrides):
        path = tmp_path / "mine.yaml"
        path.write_text(text.replace("GRADED", str(GRADED)).replace("DEFAULT", str(DEFAULT_CONFIG)))
        return plan(DEFAULT_CONFIG, [path], overrides)

    return make


def one(axes, more=""):
    return f"experiments:\n  mine:\n    scenario: GRADED\n    axes: {axes}\n{more}"


def test_a_users_config_stands_alone_in_its_own_folder(planned):
    mine = planned(one("{costs.dismantle: [0.01, 2e-2]}"))
    assert list(mine.experiments) == ["mine"]
    assert (mine.config.output, mine.config.paper) == ("runs/mine", None)
    assert mine.experiments["mine"].cells == [{"costs.dismantle": 0.01}, {"costs.dismantle": 0.02}]


def test_command_line_text_gives_the_same_jobs_as_a_file():
    as_text = {"repeatability": {"axes": {"returns.probability.1": ["0.2", "2.5e-1", "0.30"]}}}
    changed = plan(DEFAULT_CONFIG, [], {"experiments": as_text, "validation": "null"})
    assert changed.cells == plan(DEFAULT_CONFIG, [], {"validation": None}).cells
    assert changed.config.validation is None


def test_study_reads_a_config_that_snakemake_could_not(tmp_path):
    path = tmp_path / "windows.yaml"
    path.write_text(one("{name: [café]}").replace("GRADED", str(GRADED)), encoding="utf-16")
    assert plan(DEFAULT_CONFIG, [], {"study": str(path)}).experiments["mine"].cells == [
        {"name": "café"}
    ]


def test_as_printed_has_the_printed_values():
    printed = plan(DEFAULT_CONFIG, [ROOT / "config/as_printed.yaml"], {})
    base = printed.experiments["jackson"].base
    assert printed.config.output == "runs/as_printed"
    assert base.market.dismantle_price_slope == 0
    rates = 1 / base.stations.evaluation.mean_time, 1 / base.grades[0].refurbish_time[0]
    assert rates == pytest.approx((0.3, 0.6))


def test_jobs_do_not_grow_with_delta_values_and_large_matrices_are_batched(planned):
    def jobs(levels, step):
        deltas = f"willingness_to_pay: {{start: 0.5, stop: 0.9, step: {step}}}"
        axes = f"{{costs.dismantle: {{start: 1, stop: {levels}, step: 1}}}}"
        return len(planned(one(axes, deltas)).cells["mine"])

    assert jobs(20, 0.1) == jobs(20, 0.0001) == 20
    assert jobs(1000, 0.1) == jobs(1000, 0.001) == 8


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (one("{costs.dismantel: [1]}"), ["experiments.mine.axes", "did you mean 'dismantle'"]),
        (one("{costs.dismantle: [1, 2, -3]}"), ["costs.dismantle", "-3"]),
        (one("{costs.dismantle: [0.5, 0.50]}"), ["twice", "0.5"]),
        (one("{costs.dismantle: [0,5]}"), ["comma", "0,5"]),
        (one("{costs.dismantle: []}"), ["costs.dismantle", "levels"]),
        (one("{costs.dismantle: {start: 0, stop: 1, stepp: 1}}"), ["did you mean 'step'"]),
        (one("{costs.dismantle: {start: 0, stop: 1, step: 1e-9}}"), ["limit"]),
        (
            one("{costs.dismantle: &a {start: 0, stop: 1, step: 1e-3}, costs.manufacture: *a}"),
            ["limit"],
        ),
        (one("{}", "willingness_to_pay: [0.5, 1.5]"), ["willingness_to_pay", "1.5"]),
        (one("{}", "output: README.md/x"), ["output", "README.md", "is a file"]),
        (one("{units.working_hours: [20, 40]}"), ["units.working_hours", "no effect"]),
        (one("{market.willingness_to_pay: [0.8]}").replace("GRADED", SHOP), ["willingness_to_pay"]),
        (one("{}", "willingness_to_pay: 0.8").replace("GRADED", SHOP), ["willingness_to_pay"]),
        (one("{}", "output: ."), ["output", "overwrite"]),
        (one("{}").replace("axes", "axis"), ["experiments.mine.axis", "did you mean 'axes'"]),
        (one("{}").replace("GRADED", "nowhere.yaml"), ["nowhere.yaml", "cannot be read"]),
        ("extends: mine.yaml", ["leads back"]),
        ("extends: DEFAULT\nexperiments: {jackson: null}", ["experiments.jackson", "missing"]),
        ("extends: DEFAULT\nwillingness_to_pay: [0.7, 0.8]", ["paper.table_deltas", "0.75"]),
        ("extends: DEFAULT\ncalibration: {slopes: [0, 2]}", ["dismantle_price_slope", "2"]),
        ("extends: DEFAULT\nvalidation: {fixed_policy: {price: 0.44}}", ["fixed_policy", "store"]),
    ],
)
def test_mistakes_are_named_before_any_job(planned, text, words):
    with pytest.raises(InputError) as raised:
        planned(text)
    for word in ["mine.yaml", *words]:
        assert word in str(raised.value)


def test_result_files_keep_text_as_text_and_record_their_origin(planned, tmp_path):
    first, second, _ = as_data(graded())["grades"]
    grades = [[first | {"share": 1}], [first | {"share": 0.5}, second | {"share": 0.5}]]
    mine = planned(one(json.dumps({"name": ODD_NAMES, "grades": grades})))
    jobs = mine.cells["mine"]
    assert len({stem.lower() for stem in jobs}) == 12
    for stem, job in jobs.items():
        write_table(tmp_path / f"{stem}.parquet", solve_job(job), jobs=[job])
    combine([tmp_path / f"{stem}.parquet" for stem in jobs], tmp_path / "all", tmp_path / "all.csv")

    table = read(tmp_path / "all")
    assert table["name"].unique().tolist() == ODD_NAMES
    for _, row in table.iloc[:2].iterrows():
        assert optimize(scenario_of(row)).profit == pytest.approx(row.profit, abs=1e-14)
    assert origin_of(tmp_path / "all").keys() == {
        "format_version",
        "package_version",
        "jobs",
        "versions",
    }
    with (tmp_path / "all.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [row["name"] for row in rows[::2]] == ["'=1+1", *ODD_NAMES[1:]]
    assert json.loads(rows[1]["shares"]) == [list(shares) for shares in table.shares[1]]
    assert (rows[0]["grades.1.share"], rows[1]["grades.1.share"]) == ("", "[0.5]")


def test_a_heading_is_no_formula_either(tmp_path):
    (job,) = small_study.planned(tmp_path, axes={"=1+1": {"as is": {}}}).jobs().values()
    write_table(tmp_path / "cell", solve_job(job), jobs=[job])
    combine([tmp_path / "cell"], tmp_path / "all", tmp_path / "all.csv")
    with (tmp_path / "all.csv").open(encoding="utf-8") as file:
        assert next(csv.DictReader(file))["'=1+1"] == "as is"
    assert "=1+1" in read(tmp_path / "all")


def test_what_has_no_value_is_stored_as_null(planned, tmp_path):
    text = one("{stations.evaluation.mean_time: [1, 99]}", "willingness_to_pay: [0.5, 0.9]")
    jobs = planned(text).cells["mine"]
    cells = [tmp_path / stem for stem in jobs]
    for path, job in zip(cells, jobs.values(), strict=True):
        write_table(path, solve_job(job), jobs=[job])
    combine(cells, tmp_path / "all", tmp_path / "all.csv")

    no_buyers, selling, *infeasible = pq.read_table(tmp_path / "all").to_pylist()
    assert no_buyers["service_level"] is None
    assert selling["profit"] > 0
    assert [row["profit"] for row in infeasible] == [None, None]
    for row in (no_buyers, selling, *infeasible):
        numbers = [value for value in row.values() if isinstance(value, float)]
        assert not any(map(math.isnan, numbers))
    assert read(cells[1]).profit.dtype == float  # although the file has no profit at all


def test_a_swept_row_can_be_evaluated():
    row = sweep(graded(), {"policy.max_refurbishments": range(1, 3)}).iloc[-1]
    again = evaluate(scenario_of(row), row.refurbished_price, row.shares)
    assert again.profit == pytest.approx(row.profit, abs=1e-13)


@pytest.mark.parametrize("rule", ["grade", "stock"])
def test_what_we_write_is_accepted_back(rule, planned, tmp_path):
    (job,) = planned(one(f"{{policy.priority: [{rule}]}}")).cells["mine"].values()
    write_table(tmp_path / "cell", solve_job(job), jobs=[job])
    combine([tmp_path / "cell"], tmp_path / "all", tmp_path / "all.csv")
    for row in (read(tmp_path / "all").iloc[0], pd.read_csv(tmp_path / "all.csv").iloc[0]):
        keys = [
            "returns.probability",
            "grades.0.share",
            "policy.priority",
            "policy.max_refurbishments",
        ]
        again = evaluate(graded(dict(row[keys])), row.refurbished_price, row.shares, caps=row.caps)
        assert again.profit == pytest.approx(row.profit, abs=1e-11)


def test_an_experiment_without_delta_has_the_axes_that_it_has(planned):
    mine = planned(one("{market.cannibalization: [0.2, 0.6]}").replace("GRADED", SHOP))
    table = pd.concat(solve_job(job).to_pandas() for job in mine.cells["mine"].values())
    assert table["market.cannibalization"].tolist() == [0.2, 0.6]
    assert mine.experiments["mine"].exhibits.figures["mine_supply"].x == "market.cannibalization"


def test_units_take_effect_under_set(planned):
    text = one("{}", "    set: {units.working_hours: 80}").replace("GRADED", str(PHONE))
    assert planned(text).experiments["mine"].base.grades[1].refurbish_time == (1 / 80,)


def test_format_1_files_still_open():
    stored = ROOT / "tests/data/format_1"
    table = read(stored / "cell.parquet")
    for _, row in table.iterrows():
        assert optimize(scenario_of(row)).profit == pytest.approx(row.profit, abs=1e-10)
    old = plan(DEFAULT_CONFIG, [stored / "config.yaml"], {})
    assert old.experiments["stored"].base == scenario_of(table.iloc[-1])
