from pathlib import Path
from typing import Any

from job import running
from staging import staged

from refurbq.experiments.results.reading import read
from refurbq.files import write_text
from refurbq.studies.article.verdict import as_committed, committed, largest_difference

snakemake: Any

with running(snakemake):
    for source, path in zip(snakemake.input.tables, snakemake.output.tables, strict=True):
        ours = committed(Path(path))
        built = as_committed(read(source))
        # A table that matches stays, so that git shows no change for a processor's rounding.
        is_same = largest_difference(ours, built).matches
        write_text(staged(path), ours if ours and is_same else built)
    write_text(staged(snakemake.output.done), "")
