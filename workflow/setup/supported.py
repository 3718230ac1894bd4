"""Stop `make` at once where the pinned versions cannot be installed, or say what they lacked."""

import platform
import sys

PYTHONS = ("3.11", "3.12", "3.13", "3.14")
SYSTEMS = ("Linux x86_64", "Linux aarch64", "Darwin arm64")
WITHOUT_A_WHEEL = """\
On Python 3.14, Snakemake's package `immutables` is built from source. If pip failed at that,
install a C compiler and Python's headers, and run make again:
  Debian or Ubuntu   sudo apt install gcc python3.14-dev
  Fedora             sudo dnf install gcc python3-devel
  macOS              xcode-select --install
Or use an earlier Python, which needs neither: rm -rf .venv && make PYTHON=python3.13"""

if __name__ == "__main__":
    python = ".".join(platform.python_version_tuple()[:2])
    system = " ".join([platform.system(), platform.machine()])
    if python not in PYTHONS:
        sys.exit(f"refurbq needs Python 3.11 to 3.14 (got {python}); try make PYTHON=python3.14")
    if system not in SYSTEMS:
        sys.exit(
            f"refurbq's pinned versions need Linux or a Mac with Apple silicon (got {system}); "
            "see docs/workflow.md"
        )
    if "--failed" in sys.argv:
        sys.exit(
            WITHOUT_A_WHEEL if python == "3.14" else "pip could not install the pinned versions"
        )
