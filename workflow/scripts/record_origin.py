"""The tables have fixed columns, so what made them is recorded in a file beside them."""

import json

from job import Job, run

from refurbq.files import write_text
from refurbq.version import stamp


def main(job: Job) -> None:
    write_text(job.outputs[0], json.dumps(stamp() | job.params, indent=1) + "\n")


run(main)
