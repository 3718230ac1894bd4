"""Run Snakemake for `make`, and shorten its report of progress to one line a job.

Any line that is not known here passes through, and Snakemake's log file has them all.
"""

import re
import signal
import subprocess
import sys
from collections.abc import Iterable, Iterator

_OF_THE_SCHEDULER = re.compile(r"Select jobs to execute|Execute \d+ jobs|\[[\w :]+\]$")
_TABLE_OF_JOBS = re.compile(r"Job stats:$|job +count$|-+ +-+$|\w+ +\d+$|$")
_FINISHED = re.compile(r"Finished jobid: \d+ \(Rule: (\w+)\)$")
_PROGRESS = re.compile(r"\d+ of \d+ steps \(.*\) done$")


def shortened(lines: Iterable[str]) -> Iterator[str]:
    rule = ""
    for line in lines:
        if finished := _FINISHED.match(line):
            rule = finished[1]
        elif _PROGRESS.match(line):
            yield f"{line.rstrip()}: {rule}\n"
        elif not (_OF_THE_SCHEDULER.match(line) or _TABLE_OF_JOBS.match(line)):
            yield line


if __name__ == "__main__":
    command = [*sys.argv[1:], "--quiet", "rules", "host"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, errors="replace") as run:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Snakemake gets Ctrl-C too, and tidies up
        assert run.stderr is not None
        sys.stderr.writelines(shortened(run.stderr))
    sys.exit(run.returncode)
