"""Where this refurbq was installed from, so that a study can install the same one again.

refurbq is on no package index. Its bare name could fetch a stranger's package, so none is written.
"""

import hashlib
import json
import logging
import re
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path, PurePosixPath
from typing import NamedTuple
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

from refurbq.version import VERSION

_log = logging.getLogger(__name__)
WHEELS = "wheels"
# The only credentials that PEP 610 lets stand: ssh's usual user, and variables of the environment.
_NO_SECRET = r"git|\$\{\w+\}(:\$\{\w+\})?"


class Origin(NamedTuple):
    requirement: str
    words: str
    """For the study's README."""
    archive: Path | None = None
    """The file that it was installed from, which the study keeps a copy of."""


def origin() -> Origin:
    """From the record that the installer keeps (PEP 610)."""
    record = {}
    with suppress(metadata.PackageNotFoundError):
        record = json.loads(metadata.distribution("refurbq").read_text("direct_url.json") or "{}")
    url = record.get("url", "")
    subdirectory = record.get("subdirectory", "")
    if repository := record.get("vcs_info"):
        return _from_repository(repository["vcs"], url, repository["commit_id"], subdirectory)
    if "archive_info" in record:
        return _from_archive(url, record["archive_info"].get("hashes", {}), subdirectory)
    if "dir_info" not in record:
        return _unknown("its installer kept no record of where it came from")
    # Only an editable install runs what its folder holds now.
    if record["dir_info"].get("editable"):
        return _from_clone(_path_of(url) / subdirectory)
    return _unknown(f"it was installed from {_path_of(url)}, which may have changed since")


def library_pins() -> list[str]:
    """The installed version of each library that refurbq and its workflow ask for."""
    pins = set()
    with suppress(metadata.PackageNotFoundError):
        for requirement in metadata.requires("refurbq") or ():
            if "extra ==" not in requirement or re.search("extra == .workflow", requirement):
                name = re.split(r"[^\w.-]", requirement)[0]
                with suppress(metadata.PackageNotFoundError):
                    pins.add(f"{name}=={metadata.version(name)}")
    return sorted(pins)


def _from_repository(system: str, url: str, commit: str, subdirectory: str) -> Origin:
    words = "`requirements.txt` names the repository and the commit that refurbq comes from."
    if url.startswith("file:"):
        words += "\nThat is a folder on one machine. Elsewhere, put a clone's address in its place."
    address = f"{system}+{_to_share(url)}@{commit}"
    return Origin(_requirement(address, {"subdirectory": subdirectory}), words)


def _from_archive(url: str, hashes: Mapping[str, str], subdirectory: str) -> Origin:
    digest = hashes.get("sha256", "")
    if url.startswith("file:"):
        file = _path_of(url)
        if not file.is_file():
            return _unknown(f"{file}, from which it was installed, is gone")
        if digest and hashlib.sha256(file.read_bytes()).hexdigest() != digest:
            return _unknown(f"{file} has changed since it was installed")
        if not subdirectory:  # which a plain path cannot name
            words = f"refurbq comes from the file in `{WHEELS}/`. Commit it with the study."
            return Origin(f"./{WHEELS}/{file.name}[workflow]", words, file)
    name = PurePosixPath(unquote(urlsplit(url).path)).name
    words = f"`requirements.txt` says where to find `{name}`, which refurbq comes from."
    parts = {"sha256": digest, "subdirectory": subdirectory}
    return Origin(_requirement(_to_share(url), parts), words)


def _from_clone(project: Path) -> Origin:
    def git(*arguments: str) -> str:
        command = ["git", "-C", str(project), *arguments]
        return subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL).strip()

    try:
        git("cat-file", "-e", "HEAD:./pyproject.toml")  # it may merely lie in another repository
        commit = git("rev-parse", "HEAD")
        top = Path(git("rev-parse", "--show-toplevel"))
        subdirectory = git("rev-parse", "--show-prefix").rstrip("/")
        changes = git("status", "--porcelain", "--", "src", "workflow", "Snakefile")
    except (OSError, subprocess.CalledProcessError):
        return _unknown(f"git knows no commit of {project}, from which it runs")
    if changes:
        _log.warning("%s has changes that are in no commit, and the study will lack them", project)
    return _from_repository("git", top.as_uri(), commit, subdirectory)


def _unknown(reason: str) -> Origin:
    wheel = f"{WHEELS}/refurbq-{VERSION}-py3-none-any.whl"
    making = f"`pip wheel --no-deps --wheel-dir {WHEELS} SOURCE`"
    _log.warning(
        "requirements.txt cannot name the source of this refurbq, as %s. The study builds here, "
        "but elsewhere it needs %s. To make that, run %s in the study, with refurbq's folder or "
        "address as SOURCE",
        *(reason, wheel, making),
    )
    words = (
        f"refurbq must come from the wheel `{wheel}`. If that is missing, make it\n"
        f"with {making}, where SOURCE is refurbq's folder.\nCommit it with the study."
    )
    return Origin(f"./{wheel}[workflow]", words)


def _requirement(address: str, parts: Mapping[str, str]) -> str:
    fragment = "&".join(f"{key}={value}" for key, value in parts.items() if value)
    return f"refurbq[workflow] @ {address}{'#' if fragment else ''}{fragment}"


def _to_share(url: str) -> str:
    """Without a user's credentials, which uv records with stars for the password."""
    parts = urlsplit(url)
    credentials, _, host = parts.netloc.rpartition("@")
    is_ssh_user = parts.scheme == "ssh" and ":" not in credentials
    if credentials and not (is_ssh_user or re.fullmatch(_NO_SECRET, credentials)):
        _log.warning(
            "requirements.txt names %s without your user name and password, so whoever installs "
            "from it needs access of their own",
            host,
        )
        return parts._replace(netloc=host).geturl()
    # The pip that comes with Python 3.11 refuses an address without a host.
    return url.replace("file:///", "file://localhost/", 1)


def _path_of(url: str) -> Path:
    return Path(url2pathname(urlsplit(url).path))
