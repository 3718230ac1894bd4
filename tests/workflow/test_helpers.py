"""The workflow's guards, without Snakemake."""

import errno
import fcntl
import logging
import os
import platform
import re
import runpy
import shutil
import subprocess
import sys

import console
import folder
import pytest
from conftest import ROOT

from refurbq.files import whole, write_text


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


def test_outdated_files_move_to_results_on_another_disk(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EXDEV, "Invalid cross-device link")

    figure = tmp_path / "figures/old.png"
    write_text(figure, "a figure")
    monkeypatch.setattr(os, "rename", refuse)
    monkeypatch.setattr(os, "replace", refuse)
    folder.retire(tmp_path / "results", ["figures/*.png"], current=[])
    assert (tmp_path / "results/outdated/figures/old.png").read_text() == "a figure"
    assert not figure.exists()


def test_two_writers_of_one_file_do_not_meet(tmp_path):
    with whole(tmp_path / "a") as first, whole(tmp_path / "a") as second:
        first.write_text("first")
        second.write_text("second")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["first"]


@pytest.mark.parametrize(
    ("python", "system", "words"),
    [("3.14.0", "Linux", "3.14"), ("3.10.1", "Linux", "3.10"), ("3.12.0", "Darwin", "Darwin x86")],
)
def test_make_names_a_platform_without_wheels(python, system, words, monkeypatch):
    monkeypatch.setattr(platform, "python_version_tuple", lambda: python.split("."))
    monkeypatch.setattr(platform, "system", lambda: system)
    monkeypatch.setattr(platform, "machine", lambda: "x86_64")
    with pytest.raises(SystemExit, match=words):
        runpy.run_path(str(ROOT / "workflow/setup/supported.py"), run_name="__main__")


def test_make_finds_the_profile_beside_a_folder_called_default(tmp_path):
    (tmp_path / "default").mkdir()
    shutil.copytree(ROOT / "profiles", tmp_path / "profiles")
    (tmp_path / "Snakefile").write_text("rule all:\n    input: []\n")
    flags = re.search(r"snakemake (--.*)", (ROOT / "Makefile").read_text())[1].split()
    command = [sys.executable, "-m", "snakemake", "--dry-run", *flags]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "profile profiles/default" in run.stderr


def test_the_console_lets_a_snakemake_that_it_does_not_know_speak_for_itself():
    console.shorten(object(), object())
    for event in ("job_info", "job_finished", "progress"):
        assert console.OneLinePerJob().filter(logging.makeLogRecord({"event": event}))
