from typing import Any

from job import running

from refurbq.experiments.markup import as_csv
from refurbq.experiments.results import read
from refurbq.files import write_text

snakemake: Any

with running(snakemake):
    for source, path in zip(snakemake.input.tables, snakemake.output, strict=True):
        # A whole scenario in each row would make a small table large.
        write_text(path, as_csv(read(source).drop(columns="scenario", errors="ignore")))
