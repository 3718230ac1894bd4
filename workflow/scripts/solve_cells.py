from typing import Any

from job import running, warn_of_strays
from staging import staged

from refurbq.experiments.results.store import write_table
from refurbq.experiments.solving.jobs import solve_job, write_variant
from refurbq.modelling.catalogue import find_model

snakemake: Any

with running(snakemake, list(snakemake.params.get("data") or ())) as job:
    if isinstance(job, list):
        write_variant(staged(snakemake.output[0]), job)
    else:
        model = find_model(job["model"], "model") if "model" in job else None
        write_table(staged(snakemake.output[0]), solve_job(job, model), jobs=[job])
        if model:
            warn_of_strays()
