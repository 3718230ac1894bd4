"""Stop `make` at once where the pinned versions have no wheels."""

import platform
import sys

PYTHONS = ("3.11", "3.12", "3.13")
SYSTEMS = ("Linux x86_64", "Linux aarch64", "Darwin arm64")

if __name__ == "__main__":
    python = ".".join(platform.python_version_tuple()[:2])
    system = " ".join([platform.system(), platform.machine()])
    if python not in PYTHONS:
        sys.exit(f"refurbq needs Python 3.11 to 3.13 (got {python}); try make PYTHON=python3.13")
    if system not in SYSTEMS:
        sys.exit(
            f"refurbq's pinned versions need Linux or a Mac with Apple silicon (got {system}); "
            "see docs/workflow.md"
        )
