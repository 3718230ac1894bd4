"""Stand-ins for Slurm's commands, which run each job in the background on this machine."""

import os
import subprocess

from refurbq.files import write_text

# Each job has a folder, with its arguments, its script, what it printed and its exit status.
COMMANDS = {
    "sbatch": """
job="$QUEUE/$$"
mkdir "$job"
echo "$@" > "$job/arguments"
{ export -p; cat; } > "$job/script"
export SLURM_JOB_ID=$$
(
    while [ -e "$QUEUE/paused" ]; do sleep 0.05; done
    sh "$job/script"
    echo $? > "$job/status"
) > "$job/printed" 2>&1 < /dev/null &
echo $$
""",
    "squeue": """
for job in "$QUEUE"/[0-9]*; do
    case $(cat "$job/status" 2> /dev/null) in
        "") state=RUNNING ;;
        0) state=COMPLETED ;;
        *) state=FAILED ;;
    esac
    echo "${job##*/}|$state"
done
""",
    "srun": 'while [ "$1" != sh ]; do shift; done; exec "$@"',
    "sinfo": "echo 'main*'",
    "scontrol": "echo 'MinJobAge = 300 sec'; echo 'MaxArraySize = 1001'",
    **dict.fromkeys(("sacct", "sacctmgr", "sshare", "scancel"), "exit 1"),
}


class Slurm:
    flags = (
        *("--profile", "workflow/profiles/slurm"),
        *("--slurm-init-seconds-before-status-checks", "1"),
    )

    def __init__(self, folder, monkeypatch):
        self.queue = folder
        for name, script in COMMANDS.items():
            write_text(folder / "bin" / name, f"#!/bin/sh\n{script}\n")
            (folder / "bin" / name).chmod(0o755)
        monkeypatch.setenv("PATH", str(folder / "bin"), prepend=os.pathsep)
        monkeypatch.setenv("QUEUE", str(folder))

    def jobs(self):
        return sorted(path.parent for path in self.queue.glob("*/printed"))

    def is_idle(self):
        return all((job / "status").exists() for job in self.jobs())

    def printed(self):
        return "".join((job / "printed").read_text() for job in self.jobs())

    def requeue(self, job, folder):
        """Run a job once more, and give what it prints."""
        return subprocess.run(["sh", job / "script"], cwd=folder, capture_output=True, text=True)
