"""What `make` does about its environment."""

import shutil
import subprocess
import sys

import pytest
from conftest import ROOT
from moved import made_for

from refurbq.files import write_text

# The two ways in which pip starts a program.
PLAIN = "#!{python}\nimport sys\n"
THROUGH_SHELL = "#!/bin/sh\n'''exec' \"{python}\" \"$0\" \"$@\"\n' '''\n"
READ_BY_MAKE = [
    "Makefile",
    "pyproject.toml",
    "requirements.txt",
    "src/refurbq/version.py",
    "workflow/setup/moved.py",
]


def set_up(project, launcher=PLAIN):
    """A project as `make setup` leaves it, without the packages."""
    for name in READ_BY_MAKE:
        (project / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(ROOT / name, project / name)
    venv = project / ".venv"
    write_text(venv / "bin/pip", launcher.format(python=venv / "bin/python3"))
    link = venv / "lib/python3.11/site-packages/__editable__.refurbq-0.1.0.pth"
    write_text(link, f"{project / 'src'}\n")
    (venv / ".installed").touch()
    return project


def steps_of_setup(project):
    command = ["make", "--dry-run", "setup", f"PYTHON={sys.executable}"]
    return subprocess.run(command, cwd=project, capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize(("name", "launcher"), [("shop", PLAIN), ("it's a shop", THROUGH_SHELL)])
def test_make_replaces_an_environment_that_was_made_elsewhere(tmp_path, name, launcher):
    original = set_up(tmp_path / name, launcher)
    assert "pip install" not in steps_of_setup(original)

    copy = shutil.copytree(original, tmp_path / "copy")
    renamed = original.rename(tmp_path / "renamed")
    for project in (copy, renamed):
        steps = steps_of_setup(project)
        assert steps.index("rm -rf .venv") < steps.index("pip install")


def test_an_environment_that_two_projects_link_to_belongs_to_one(tmp_path):
    original = set_up(tmp_path / "original")
    (tmp_path / "copy").mkdir()
    (tmp_path / "copy/.venv").symlink_to(original / ".venv")
    assert made_for(tmp_path / "copy") == original


def test_an_environment_stays_if_its_project_is_reached_by_a_link(tmp_path):
    (tmp_path / "link").symlink_to(set_up(tmp_path / "project"))
    assert made_for(tmp_path / "link") is None


def test_pip_installs_into_the_environment_whatever_the_user_has_set(tmp_path, monkeypatch):
    project = set_up(tmp_path)
    (project / ".venv/.installed").unlink()
    installs = [step for step in steps_of_setup(project).splitlines() if "pip install" in step]
    assert ["--no-user" in step for step in installs] == [True, True]

    monkeypatch.setenv("PIP_TARGET", "elsewhere")
    (project / "show.mk").write_text("show:\n\t@env\n")
    command = ["make", "-f", "Makefile", "-f", "show.mk", "show"]
    assert "PIP_TARGET" not in subprocess.check_output(command, cwd=project, text=True)
