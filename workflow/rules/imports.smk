# Let the rules import workflow/lib and, in a clone, the clone's own refurbq.
import os
import sys
from pathlib import Path

HOME = Path(str(workflow.current_basedir)).parents[1]
PROJECT = Path(os.path.relpath(HOME))
IS_CLONE = (HOME / "src").is_dir()

sys.path.insert(0, str(HOME / "workflow/lib"))
if IS_CLONE:
    sys.path.insert(0, str(HOME / "src"))

# A notebook that starts the workflow names its own backend, which may not be installed here.
os.environ.pop("MPLBACKEND", None)
