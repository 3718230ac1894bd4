"""Reading and writing that several scripts share."""

import pandas as pd
from job import Job

from refurbq.files import write_text
from refurbq.study.markup import as_csv, as_html
from refurbq.study.published import Published, load_published
from refurbq.study.results import read


def experiments(job: Job) -> dict[str, pd.DataFrame]:
    return {name: read(path) for name, path in job.inputs_in("experiments").items()}


def published(job: Job) -> Published:
    return load_published(*job.params["published"])


def write(job: Job, name: str, table: pd.DataFrame) -> None:
    """As CSV, and as a page for the report."""
    write_text(job.output(f"{name}.csv"), as_csv(table))
    write_text(job.output(f"{name}.html"), as_html(table))
