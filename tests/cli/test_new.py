"""What `refurbq new` writes and says. tests/test_install.py builds such a study."""

import hashlib
import json
import subprocess
from importlib import metadata

import pytest

from refurbq.cli.main import main
from refurbq.cli.origin import origin

AT_A_COMMIT = {"vcs_info": {"vcs": "git", "commit_id": "abc"}}
WHEEL = "refurbq-9-py3-none-any.whl"


def test_new_overwrites_nothing(tmp_path, capsys):
    (tmp_path / "Snakefile").write_text("my own")
    assert main(["new", str(tmp_path)]) == 2
    assert "Snakefile: there already" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["my own"]
    assert main(["new", str(tmp_path / "Snakefile/inside")]) == 2


def test_a_hosts_two_files_stay_and_it_says_what_to_add(tmp_path, capsys, monkeypatch):
    own = {"README.md": "# thesis\n", ".gitignore": "__pycache__/\n"}
    for name, text in own.items():
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    assert main(["new", "."]) == 0
    said = capsys.readouterr().out
    assert {name: (tmp_path / name).read_text() for name in own} == own
    assert (tmp_path / "paper/paper.typ").exists()
    assert "    /results/\n" in said
    assert "__pycache__" not in said
    assert "pip install -r requirements.txt" in said
    assert "Wrote a study to this folder. " in said


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """The origin of an installation with this record."""

    def with_record(record):
        if record:
            (tmp_path / "direct_url.json").write_text(json.dumps(record))
        monkeypatch.setattr(metadata, "distribution", lambda _: metadata.Distribution.at(tmp_path))
        return origin()

    return with_record


@pytest.mark.parametrize(
    ("record", "address"),
    [
        ({"url": "file:///a/q"} | AT_A_COMMIT, "git+file://localhost/a/q@abc"),
        ({"url": "ssh://git@a.example/q"} | AT_A_COMMIT, "git+ssh://git@a.example/q@abc"),
        ({"url": "https://${ME}@a.example/q"} | AT_A_COMMIT, "git+https://${ME}@a.example/q@abc"),
        (
            {"url": "https://a.example/q", "subdirectory": "tools/q"} | AT_A_COMMIT,
            "git+https://a.example/q@abc#subdirectory=tools/q",
        ),
        ({"url": f"https://a.example/{WHEEL}", "archive_info": {}}, f"https://a.example/{WHEEL}"),
        (
            {
                "url": "https://a.example/q.zip",
                "subdirectory": "q",
                "archive_info": {"hashes": {"sha256": "12"}},
            },
            "https://a.example/q.zip#sha256=12&subdirectory=q",
        ),
    ],
)
def test_a_study_names_the_address_that_refurbq_came_from(record, address, installed, caplog):
    assert installed(record).requirement == f"refurbq[workflow] @ {address}"
    assert not caplog.text


@pytest.mark.parametrize("credentials", ["ada:****", "****"])
def test_masked_credentials_are_left_out(credentials, installed, caplog):
    found = installed({"url": f"https://{credentials}@a.example/q"} | AT_A_COMMIT)
    assert found.requirement == "refurbq[workflow] @ git+https://a.example/q@abc"
    assert "needs access of their own" in caplog.text


@pytest.mark.parametrize("record", [None, {"url": f"file:///gone/{WHEEL}", "archive_info": {}}])
def test_without_a_source_it_says_so_and_never_gives_the_bare_name(record, installed, caplog):
    assert installed(record).requirement.startswith("./wheels/refurbq-")
    assert "cannot name the source" in caplog.text


@pytest.mark.parametrize(("content", "is_copied"), [(b"installed", True), (b"rebuilt", False)])
def test_a_local_wheel_is_copied_if_it_is_the_one_installed(
    content, is_copied, installed, tmp_path, caplog
):
    wheel = tmp_path / WHEEL
    wheel.write_bytes(content)
    hashes = {"sha256": hashlib.sha256(b"installed").hexdigest()}
    found = installed({"url": wheel.as_uri(), "archive_info": {"hashes": hashes}})
    assert found.archive == (wheel if is_copied else None)
    assert ("has changed" in caplog.text) != is_copied


def test_a_clones_commit_is_trusted_only_for_an_editable_install(installed, tmp_path, caplog):
    def git(*arguments):
        command = ["git", "-c", "user.name=Test", "-c", "user.email=test@a.example", *arguments]
        return subprocess.check_output(command, cwd=tmp_path, text=True).strip()

    for name in ("q", "untracked"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "pyproject.toml").touch()
    git("init", "--quiet")
    git("add", "q")
    git("commit", "--quiet", "--message", "Start")
    editable = {"url": (tmp_path / "q").as_uri(), "dir_info": {"editable": True}}
    address = f"git+file://localhost{tmp_path}@{git('rev-parse', 'HEAD')}#subdirectory=q"
    assert installed(editable).requirement == f"refurbq[workflow] @ {address}"
    assert not caplog.text
    for change in ({"dir_info": {}}, {"url": (tmp_path / "untracked").as_uri()}):
        assert installed(editable | change).requirement.startswith("./wheels/refurbq-")
    assert caplog.text.count("cannot name the source") == 2
