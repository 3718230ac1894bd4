"""The page that an analyst forwards."""

import os
import re
import shutil
import subprocess
import sys
import warnings

import pytest
from conftest import PHONE, ROOT, SINGLE, single

from refurbq.advice.page.report import page as page_of
from refurbq.advice.review import review_of
from refurbq.cli.main import main
from refurbq.inputs.scenario.schema import DELTA

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("report")]
SHOP = ROOT / "tests/data/shop.yaml"
NAME = "<script>alert(1)</script> & $x^$ {{7*7}}"
SMALL = [
    "today.new_sales=1000",
    "today.refurbished_sales=40",
    "costs.shop=0",
    "stations.refurbishing.servers=2",
]


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    names = [f"name={NAME}", "grades.0.name=<b>"]
    assert main(["report", str(PHONE), "--output", str(path), "--set", *names, *SMALL]) == 0
    return path


def test_the_page_opens_with_the_gain_and_keeps_text_as_text(page):
    text = page.read_text(encoding="utf-8")
    gain, change, rule = re.findall("<p>(.*)</p>", text)[:3]
    assert re.fullmatch(r"<strong>This advice earns .* a week more than today\.</strong>", gain)
    assert re.match(r"Start refurbishing .* Lower the price from \$595 to \$\d+\. Staff", change)
    assert "Refurbish “&lt;b&gt;” returns while fewer than" in rule
    assert "What it leaves out" in text
    assert "{{7*7}}" in text
    assert not re.search('<script|<b>|(src|href)="(?!data:)', text)
    assert text.count("<img") == 1


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_it_fits_a_phone_in_a_browser(page):
    overflows = "[b,...b.querySelectorAll('.wide')].some(each=>each.scrollWidth>each.clientWidth)"
    probe = f"<script>onload=()=>{{b=document.body;b.append('overflow='+{overflows})}}</script>"
    narrow = page.with_name("narrow.html")
    narrow.write_text(page.read_text("utf-8") + "<style>html{width:400px}</style>" + probe, "utf-8")
    flags = ["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking"]
    flags += ["--window-size=500,800"]  # Chromium's least width
    flags += ["--disable-component-update", "--disable-sync", f"--user-data-dir={page.parent}/user"]
    flags += ["--no-sandbox"] * (os.geteuid() == 0)
    shown = subprocess.check_output(["chromium", *flags, "--dump-dom", narrow.as_uri()], timeout=90)
    assert b"overflow=false" in shown


def test_the_page_sets_stopping_and_what_is_stated_beside_the_advice(page):
    text = page.read_text(encoding="utf-8")
    assert "<th>Refurbishing nothing</th><th>Today</th><th>Advice</th>" in text
    assert "<td>$595*</td>" in text
    assert "refurbishes the grades in the order in which you list them" in text
    assert re.search(r"on the shelf</td><td>–</td><td>[\d.]+</td>", text)  # inferred, so no star
    assert "refurbq evaluate template.yaml --set " in text
    assert str(PHONE.parent) not in text


def test_doubts_about_typing_stay_on_the_screen_and_any_currency_is_legible(tmp_path, capsys):
    scenario, page = tmp_path / "yen.yaml", tmp_path / "yen.html"
    scenario.write_text(SHOP.read_text() + "units: {currency: 円, time: month, working_hours: 34}")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert main(["report", str(scenario), "--output", str(page), "--set", *SMALL]) == 0
    on_screen = " ".join(re.findall("warning: .*", capsys.readouterr().err))
    text = page.read_text(encoding="utf-8")
    assert "working_hours" in on_screen
    assert "Check this" not in text
    assert "the gain over today, in 円, if" in text


def test_parts_that_need_today_or_ranges_are_left_out():
    text = page_of(review_of(single({DELTA: 0.5})), ["mine.yaml"], print)
    assert "Refurbish nothing" in text
    assert not re.search("Side by side|numbers are wrong", text)


def test_nothing_is_replaced_by_a_failed_run(tmp_path, capsys):
    mine, old = tmp_path / "mine.txt", tmp_path / "old.html"
    mine.write_bytes(SINGLE.read_bytes())
    old.write_text("old")
    assert main(["report", str(mine), "--output", str(mine)]) == 2
    assert main(["report", str(mine), "--output", str(mine / "page.html")]) == 2
    overload = "stations.evaluation.mean_time=99"
    assert main(["report", str(mine), "--output", str(old), "--set", overload]) == 1
    assert "hours typed" in capsys.readouterr().err
    assert (mine.read_bytes(), old.read_text()) == (SINGLE.read_bytes(), "old")
    assert len(list(tmp_path.iterdir())) == 2


def test_a_link_stays_a_link_and_a_private_file_private(tmp_path):
    link, target = tmp_path / "link.html", tmp_path / "private.html"
    target.touch(0o600)
    link.symlink_to(target.name)
    assert main(["report", str(SINGLE), "--output", str(link), "--set", f"{DELTA}=0.5"]) == 0
    assert (link.is_symlink(), target.stat().st_mode & 0o777) == (True, 0o600)
    assert "Refurbish nothing" in target.read_text(encoding="utf-8")


def test_a_notebooks_backend_from_another_environment_is_ignored(tmp_path):
    page = tmp_path / "page.html"
    command = [sys.executable, "-m", "refurbq", "report", str(SINGLE), "--output", str(page)]
    inherited = os.environ | {"MPLBACKEND": "inline-of-another-environment"}
    subprocess.run([*command, "--set", f"{DELTA}=0.5"], env=inherited, check=True)
    assert "Refurbish nothing" in page.read_text(encoding="utf-8")
