from typing import Any

from job import running
from staging import staged

from refurbq.experiments.exhibits.figure import notes_of
from refurbq.experiments.exhibits.specs import FigureSpec
from refurbq.experiments.results.reading import read
from refurbq.files import write_text

snakemake: Any

with running(snakemake) as settings:
    (spec,) = settings["figures"].values()
    notes = notes_of(read(snakemake.input.table), FigureSpec(**spec), settings["axes"])
    write_text(staged(snakemake.output[0]), notes + "\n")
