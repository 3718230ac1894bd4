"""The workflow's guards, without Snakemake."""

import errno
import fcntl
import os
import platform
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import edits
import folder
import pytest
from conftest import ROOT
from running import briefly

from refurbq.files import whole


def test_a_file_system_without_locks_gets_a_warning(tmp_path, monkeypatch, capsys):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "flock", refuse)
    folder.claim(tmp_path, "mine.yaml")
    assert "cannot be locked" in capsys.readouterr().err
    folder.check_owner(tmp_path, "mine.yaml")


def test_a_second_run_in_one_folder_stops(tmp_path):
    folder.claim(tmp_path, "mine.yaml")
    with pytest.raises(SystemExit, match="another run"):
        folder.claim(tmp_path, "mine.yaml")


@pytest.mark.parametrize(
    ("place", "explained"), [("My Drive", True), ("it's", True), ("thèse_2.0-b", False)]
)
def test_a_python_that_snakemake_cannot_start_is_explained(place, explained, capsys):
    folder.explain_unquoted(f"/{place}/.venv/bin/python")
    assert (place in capsys.readouterr().err) == explained


def test_only_a_change_of_content_counts_as_an_edit_even_if_it_is_undone_or_backdated(tmp_path):
    files = {name: tmp_path / name for name in ("backed up", "undone", "backdated", "deleted")}
    for file in files.values():
        file.write_text("1")
        os.utime(file, (0, 0))
    before = edits.snapshot(files.values())
    os.link(files["backed up"], tmp_path / "backup")
    files["backed up"].chmod(0o400)
    files["undone"].write_text("1")
    files["backdated"].write_text("2")
    os.utime(files["backdated"], (0, 0))
    files["deleted"].unlink()
    found = edits.edited(files.values(), before)
    assert [Path(file).name for file in found] == ["backdated", "deleted", "undone"]


def test_two_writers_of_one_file_do_not_meet(tmp_path):
    with whole(tmp_path / "a") as first, whole(tmp_path / "a") as second:
        first.write_text("first")
        second.write_text("second")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["first"]


@pytest.mark.parametrize(
    ("python", "system", "words"),
    [("3.15.0", "Linux", "3.15"), ("3.10.1", "Linux", "3.10"), ("3.12.0", "Darwin", "Darwin x86")],
)
def test_make_names_a_platform_without_wheels(python, system, words, monkeypatch):
    monkeypatch.setattr(platform, "python_version_tuple", lambda: python.split("."))
    monkeypatch.setattr(platform, "system", lambda: system)
    monkeypatch.setattr(platform, "machine", lambda: "x86_64")
    with pytest.raises(SystemExit, match=words):
        runpy.run_path(str(ROOT / "workflow/setup/supported.py"), run_name="__main__")


def test_make_takes_python_3_14_and_says_what_a_build_from_source_needs(monkeypatch):
    script = str(ROOT / "workflow/setup/supported.py")
    monkeypatch.setattr(platform, "python_version_tuple", lambda: ("3", "14", "0"))
    runpy.run_path(script, run_name="__main__")
    monkeypatch.setattr(sys, "argv", [script, "--failed"])
    with pytest.raises(SystemExit, match="a C compiler and Python's headers"):
        runpy.run_path(script, run_name="__main__")


def test_make_counts_the_jobs_and_leaves_a_failure_in_sight(tmp_path):
    (tmp_path / "Snakefile").write_text(
        "rule last:\n    input: 'a'\n    output: 'b'\n    shell: 'echo a slip >&2; exit 1'\n"
        "rule first:\n    output: 'a'\n    shell: 'touch a'\n"
    )
    run = subprocess.run(briefly(), cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 1
    lines = run.stderr.splitlines()
    at = lines.index("1 of 2 steps (50%) done: first")
    assert lines[at + 1] == "a slip"
    assert not [line for line in lines if line.startswith(("Select", "Execute"))]


def test_make_finds_the_profile_beside_a_folder_called_default(tmp_path):
    (tmp_path / "default").mkdir()
    shutil.copytree(ROOT / "profiles", tmp_path / "profiles")
    (tmp_path / "Snakefile").write_text("rule all:\n    input: []\n")
    flags = re.search(r"snakemake (--.*)", (ROOT / "Makefile").read_text())[1].split()
    command = [sys.executable, "-m", "snakemake", "--dry-run", *flags]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "profile profiles/default" in run.stderr


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("work", ["open('/dev/full', 'wb', 0).write(b'x')", "1 / 0"])
def test_a_job_whose_log_cannot_be_written_still_says_what_went_wrong(work, tmp_path, monkeypatch):
    script = f"""
from pathlib import Path
from types import SimpleNamespace as Fields
from planning import planned

planned(dict, Path("runs"))
from job import running
with running(Fields(rule="draw", log=["/dev/full"], params=Fields(job='{{"settings": 1}}'))):
    {work}
"""
    path = os.pathsep.join(str(ROOT / "workflow" / part) for part in ("lib", "scripts"))
    monkeypatch.setenv("PYTHONPATH", path)
    command = [sys.executable, "-c", script]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 1
    assert ("ZeroDivision" if work == "1 / 0" else "No space left on device") in run.stderr


def test_a_users_rule_owns_its_files_at_any_wildcard_and_in_any_format(tmp_path):
    for name in ("mine.tex", "by_a.tex", "mine_old.tex"):
        (tmp_path / name).touch()
    outputs = [f"{tmp_path}/mine.typ", f"{tmp_path}/by_{{key,[a-z]{{1}}}}.tex"]
    assert folder.matching(outputs) == [f"{tmp_path}/mine.tex", f"{tmp_path}/by_a.tex"]
