from typing import Any

import pandas as pd
import pyarrow.parquet as pq
from job import running

from refurbq.plots import experiment
from refurbq.plots.style import save

snakemake: Any

with running(snakemake) as settings:
    name = settings["name"]
    columns = set(experiment.COLUMNS) & set(pq.read_schema(snakemake.input.table).names)
    table = pd.read_parquet(snakemake.input.table, columns=list(columns))
    for draw, path in zip((experiment.supply, experiment.profit), snakemake.output, strict=True):
        save(draw(table, name), path)
