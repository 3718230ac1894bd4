from pathlib import Path
from typing import Any

from job import running
from staging import staged

from refurbq.experiments.results.reading import read
from refurbq.files import write_text

snakemake: Any

folder = Path(snakemake.output[0])
with running(snakemake):
    for row in read(snakemake.input.table).itertuples():
        write_text(staged(folder / f"{row.conclusion}.yaml"), row.scenario)
# There may be no counterexample. The folder is made last, since it shows that the job succeeded.
folder.mkdir(parents=True, exist_ok=True)
