"""Execute a notebook. The committed file is the source, and keeps the outputs for readers."""

import os
from pathlib import Path

import nbformat
from job import Job, run
from nbclient import NotebookClient

from refurbq.files import write_text


def main(job: Job) -> None:
    source = job.inputs[0]
    before = source.read_text(encoding="utf-8")
    notebook = nbformat.reads(before, as_version=4)
    os.environ["REFURBQ_RESULTS"] = str(Path(job.params["results"]).resolve())
    client = NotebookClient(notebook, record_timing=False, coalesce_streams=True, timeout=600)
    client.execute(cwd=str(source.parent))
    notebook.metadata.language_info = {"name": "python"}  # the rest differs between machines
    after = nbformat.writes(notebook) + "\n"
    # Someone may have saved the notebook while it ran; their edit must not be lost.
    if job.params["publish"] and after != before == source.read_text(encoding="utf-8"):
        write_text(source, after)
    write_text(job.outputs[0], after)


run(main)
