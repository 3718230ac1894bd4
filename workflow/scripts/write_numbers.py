from typing import Any

from job import running
from staging import staged

from refurbq.experiments.exhibits.house.quoting import as_json, as_latex
from refurbq.experiments.exhibits.numbers import quoted
from refurbq.experiments.exhibits.specs import TableSpec
from refurbq.experiments.results.reading import read
from refurbq.files import write_text

snakemake: Any

with running(snakemake) as experiments:
    numbers = {}
    for file, settings in zip(snakemake.input.tables, experiments, strict=True):
        table = read(file)
        for name, spec in settings["numbers"].items():
            numbers[name] = quoted(name, table, TableSpec(**spec), settings["axes"])
    write_text(staged(snakemake.output.tex), as_latex(numbers))
    write_text(staged(snakemake.output.json), as_json(numbers))
