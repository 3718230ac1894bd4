"""What a command says on standard error while it works."""

import logging
import sys
import threading
from typing import Self

_PATIENCE = 2  # seconds


class Console(logging.Handler):
    """Prints each warning once, and the steps of any work that proves long."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.warnings: list[str] = []
        """All so far, for a result to carry."""
        self._step = ""
        self._timer = threading.Timer(_PATIENCE, self._say_step)

    def __enter__(self) -> Self:
        logging.getLogger("refurbq").addHandler(self)
        self._timer.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._timer.cancel()
        logging.getLogger("refurbq").removeHandler(self)

    def emit(self, record: logging.LogRecord) -> None:
        self.warn([record.getMessage()])

    def warn(self, warnings: list[str]) -> None:
        for warning in warnings:
            if warning not in self.warnings:
                self.warnings.append(warning)
                print(f"refurbq: warning: {warning}", file=sys.stderr)

    def step(self, name: str) -> None:
        self._step = name
        if not self._timer.is_alive():
            self._say_step()

    def _say_step(self) -> None:
        if self._step:
            print(f"{self._step} ...", file=sys.stderr, flush=True)
