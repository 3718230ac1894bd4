"""What every script is given: files on the command line, and JSON on standard input."""

import argparse
import json
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from refurbq.errors import RefurbqError


@dataclass(frozen=True)
class Job:
    inputs: list[Path]
    outputs: list[Path]
    threads: int
    params: Any

    def inputs_in(self, folder: str) -> dict[str, Path]:
        """The inputs in a folder of that name, by stem."""
        return {path.stem: path for path in self.inputs if path.parent.name == folder}

    def output(self, suffix: str) -> Path:
        return next(path for path in self.outputs if path.name.endswith(suffix))


def run(main: Callable[[Job], None]) -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--inputs", nargs="*", type=Path)
    parser.add_argument("--outputs", nargs="+", type=Path)
    parser.add_argument("--threads", type=int)
    try:
        main(Job(**vars(parser.parse_args()), params=json.load(sys.stdin)))
    except RefurbqError as error:
        sys.exit(str(error))
