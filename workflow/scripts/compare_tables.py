from pathlib import Path
from typing import Any

from job import running
from staging import staged

from refurbq.experiments.results.reading import read
from refurbq.files import write_text
from refurbq.studies.article.verdict import as_committed, committed, largest_difference, verdict

snakemake: Any

with running(snakemake) as ours:
    built = {f"tables/{Path(p).stem}.csv": as_committed(read(p)) for p in snakemake.input.tables}
    differences = {
        path: largest_difference(committed(Path(path)), built.get(path))
        for path in sorted({*ours, *built})
    }
    write_text(staged(snakemake.output[0]), verdict(differences))
