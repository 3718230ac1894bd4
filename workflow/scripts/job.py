"""What every script shares. A script imports this first, as it puts `src` on the path."""

import atexit
import gc
import json
import logging
import os
import site
import sys
import sysconfig
import traceback
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

# Loading the libraries makes no garbage, yet Python would spend a tenth of that time looking.
gc.disable()

HOME = Path(__file__).resolve().parents[2]
# In a clone, the code that runs is the clone's, whatever else is installed.
if (HOME / "src").is_dir():
    sys.path.insert(0, str(HOME / "src"))
sys.path.insert(0, str(HOME / "workflow/lib"))

from edits import Snapshot, edited, snapshot  # noqa: E402
from staging import planned_sources, put_in_place  # noqa: E402

# To `import refurbq` would make every job depend on all that it offers, such as the simulator.
from refurbq import errors  # noqa: E402
from refurbq.errors import RefurbqError  # noqa: E402

PACKAGE = Path(errors.__file__).resolve().parent
_MODELS = Path("models").resolve()
_resolved = cache(Path.resolve)


@contextmanager
def running(snakemake: Any, also_reads: Sequence[str | Path] = ()) -> Iterator[Any]:
    """Send all output to the job's log, give the rule's settings, and say why if the job fails.

    The job writes each output to `staged(output)`. It fails, and puts none in place, if any code
    that it ran was edited after the run was planned. `also_reads` are the files that it reads
    without importing them.
    """
    console = os.dup(2)
    # On its way out, Python would search all that pandas and SciPy have loaded for garbage, which
    # takes a fifth of a short job's time. Our files are closed by then.
    atexit.register(gc.freeze)
    gc.freeze()
    gc.enable()
    try:
        log = os.open(snakemake.log[0], os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666)
        os.dup2(log, 1)
        os.dup2(log, 2)
        logging.basicConfig(format="warning: %(message)s")
        before = {**snapshot(also_reads), **planned_sources()}
        yield json.loads(snakemake.params.job)["settings"]
        followed = [file for file in _imported() if _is_within(file, [PACKAGE, _MODELS])]
        _refuse_edits([*also_reads, *followed, *_wiring()], before)
        put_in_place()
    except Exception as error:
        is_ours = isinstance(error, RefurbqError)
        reason = str(error) if is_ours else f"{type(error).__name__}: {error}"
        # Under --quiet Snakemake shows no log, and on a full disk there is none.
        said = f"refurbq: {snakemake.rule} failed: {reason} (see {snakemake.log[0]})\n"
        os.write(console, said.encode(errors="replace"))
        with suppress(OSError):
            os.write(
                2, (f"{error}\n" if is_ours else traceback.format_exc()).encode(errors="replace")
            )
        raise SystemExit(1) from None


def warn_of_strays() -> None:
    """Name the user's own modules that a model imported from where no change is followed."""
    installed = [*site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("stdlib")]
    known = [PACKAGE, _MODELS, HOME / "workflow", *(Path(each).resolve() for each in installed)]
    for file in _imported():
        if not _is_within(file, known) and "site-packages" not in file.parts:
            logging.warning(
                "the model imports %s, and a change there will rerun nothing; move it into models/",
                os.path.relpath(file),
            )


def _imported() -> list[Path]:
    modules = [module for name, module in list(sys.modules.items()) if not name.startswith("__")]
    files = (vars(module).get("__file__") for module in modules if hasattr(module, "__dict__"))
    return [Path(file) for file in files if isinstance(file, str) and file.endswith(".py")]


def _is_within(file: Path, folders: Iterable[Path]) -> bool:
    """By text, since a job has a thousand modules and a short life."""
    return f"{_resolved(file.parent)}{os.sep}".startswith(tuple(f"{f}{os.sep}" for f in folders))


def _wiring() -> list[Path]:
    return [*HOME.glob("workflow/scripts/[!.]*.py"), *HOME.glob("workflow/rules/[!.]*.smk")]


def _refuse_edits(files: Iterable[str | Path], before: Snapshot) -> None:
    if changed := edited(files, before):
        raise RefurbqError(
            f"{', '.join(changed)}: changed after this run was planned, so this job's result is "
            "discarded; run the same command again"
        )
