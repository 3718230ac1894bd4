"""What was written for the last release keeps working. test_build.py checks its targets."""

import json
import math
import re
import runpy

import pyarrow.parquet as pq
import pytest
import yaml
from conftest import DEFAULT_CONFIG, RELEASES, ROOT
from packaging.version import Version

from refurbq import InfeasibleError, __version__, evaluate, load_scenario, optimize, sweep
from refurbq.experiments.results.reading import read, scenario_of
from refurbq.modelling.catalogue import find_model
from refurbq.studies.plan import plan


def assert_kept(old, new, place=""):
    """Keys may be added. Profit is flat at its peak, so what follows from shares is less sharp."""
    if isinstance(old, dict):
        for key in old.keys() - {"package_version"}:
            assert_kept(old[key], new[key], f"{place}.{key}")
    elif isinstance(old, list):
        assert len(old) == len(new), place
        for i, pair in enumerate(zip(old, new, strict=True)):
            assert_kept(*pair, f"{place}.{i}")
    elif isinstance(old, float):
        sharp = place.endswith(".profit") or "evaluate" in place
        assert new == pytest.approx(old, rel=1e-8 if sharp else 1e-3, abs=1e-10), place
    else:
        assert new == old, place


def assert_same_types(old, new, place=""):
    if isinstance(old, dict):
        for key in old:
            assert_same_types(old[key], new[key], f"{place}.{key}")
    elif isinstance(old, list) and old and new:
        assert_same_types(old[0], new[0], f"{place}.0")
    elif old is not None:  # null stands for no caps, or an unbounded amount
        assert {type(old), type(new)} in ({type(old)}, {int, float}), place


def printed_by(release):
    folder = ROOT / f"tests/data/release_{release}"
    now = json.dumps(runpy.run_path(str(folder / "program.py"))["run"]())
    return json.loads((folder / "expected.json").read_text()), json.loads(now)


def test_programs_for_earlier_releases_print_what_they_did(monkeypatch):
    monkeypatch.chdir(ROOT)
    assert_kept(*printed_by("7d3308b"))
    old, new = printed_by("5cf69bd")
    del old["values"]["optimize"]["warnings"]
    assert_kept(old["values"], new["values"])
    assert_same_types(
        old["types"], new["types"]
    )  # the advice and the method for caps are corrected


@pytest.mark.parametrize("release", ["b127bec", "335f615", "d19555c", "a4379a8"])
def test_a_program_for_a_later_release_prints_what_it_did(release, monkeypatch):
    monkeypatch.chdir(ROOT)
    old, new = printed_by(release)
    assert_kept(old["values"], new["values"])
    assert_same_types(old["types"], new["types"])  # a better search may find other caps


def test_the_version_is_above_that_of_every_earlier_release():
    for release in RELEASES:
        printed = (release / "expected.json").read_text()
        earlier = re.search(r'"package_version": "(.+?)"', printed)[1]
        assert Version(__version__) > Version(earlier)


def test_a_stored_table_with_nan_in_an_infeasible_cell_still_opens():
    stored = ROOT / "tests/data/release_b127bec/infeasible.parquet"
    assert math.isnan(pq.read_table(stored)["profit"][1].as_py())
    table = read(stored)
    assert table.feasible.tolist() == table.profit.notna().tolist() == [True, False]
    assert optimize(scenario_of(table.iloc[0])).profit == pytest.approx(table.profit.max())
    with pytest.raises(InfeasibleError):
        optimize(scenario_of(table.iloc[1]))


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("tests/data/release_*/*.yaml")), ids=lambda p: p.stem
)
def test_configs_of_earlier_releases_are_planned(path, tmp_path):
    for each in path.parent.glob("*.yaml"):
        (tmp_path / each.name).write_bytes(each.read_bytes())
    for folder in ("scenarios", "published"):
        (tmp_path / folder).symlink_to(ROOT / "config" / folder)
    planned = plan(DEFAULT_CONFIG, [tmp_path / path.name], {})
    lists_them = path if path.stem == "example" else path.with_name("config.yaml")
    listed = yaml.safe_load(lists_them.read_bytes())["experiments"]
    # The others are those of our studies, which its sections switch on.
    assert {name for name in planned.experiments if "." not in name} == listed.keys()


def test_a_stored_table_with_caps_and_today_gives_its_profits_again():
    for _, row in read(ROOT / "tests/data/format_1/today.parquet").iterrows():
        shares = row.shares if row.caps is None else None
        again = evaluate(scenario_of(row), row.refurbished_price, shares, caps=row.caps)
        assert again.gain == pytest.approx(row.gain, rel=1e-10 if row.caps is None else 1e-3)


def test_a_stored_scenario_with_arrangements_gives_the_gain_worked_out_by_hand():
    best = optimize(load_scenario(ROOT / "tests/data/format_1/arrangements.yaml"))
    new_margin = 700 * 0.92 - 450 + 0.08 * (180 + 80) / 2
    margin = 400 - 65 - 5 - 180 - 0.1 * new_margin
    holding = 2 * 4
    units = 0.04 * (2000 + 0.1 * 60) / (1 + 0.1 * 0.04)
    assert best.gain == pytest.approx(units * (margin - holding))


def test_a_stored_scenario_with_four_more_facts_gives_todays_profit_worked_out_by_hand():
    today = optimize(load_scenario(ROOT / "tests/data/format_1/facts.yaml")).today
    new = 2000 * (700 * (1 - 0.08 * 0.25) - 450)
    assert today.profit == pytest.approx(new + 60 * (450 - 40 - 15) + 100 * 100 - 12 * 4)


def test_a_stored_study_with_cases_exhibits_and_a_model_is_planned():
    planned = plan(DEFAULT_CONFIG, [ROOT / "tests/data/format_1/study.yaml"], {})
    assert planned.experiments.keys() == {"tested"}


def test_a_stored_table_of_a_model_gives_its_profits_again():
    table = read(ROOT / "tests/data/format_1/model.parquet")
    assert table.season.tolist() == ["quiet", "busy"] * 2
    for _, row in table.iterrows():
        parameters = {name: row[f"parameters.{name}"] for name in ("accuracy", "cost")}
        again = sweep(
            scenario_of(row),
            {},
            model=find_model(row.model, "model").function,
            parameters=parameters,
        )
        assert again.profit.item() == pytest.approx(row.profit, rel=1e-8)


def test_a_stored_study_with_the_keys_of_version_0_4_is_planned():
    planned = plan(DEFAULT_CONFIG, [ROOT / "tests/data/format_1/printed.yaml"], {})
    assert planned.experiments["line"].check.seed == 7


def test_a_stored_study_with_draws_has_a_cell_for_each_draw_and_level():
    planned = plan(DEFAULT_CONFIG, [ROOT / "tests/data/format_1/instances.yaml"], {})
    assert len(planned.experiments["many"].cells) == 8 * 2


def test_a_stored_study_with_numbers_is_planned():
    planned = plan(DEFAULT_CONFIG, [ROOT / "tests/data/format_1/quoted.yaml"], {})
    assert list(planned.experiments["cost"].exhibits.numbers) == ["cost.dearest", "cost.typical"]


def test_a_stored_study_that_extends_two_has_the_experiments_of_both():
    planned = plan(DEFAULT_CONFIG, [ROOT / "tests/data/format_1/joined.yaml"], {})
    assert list(planned.experiments) == ["tested", "line", "rules"]
