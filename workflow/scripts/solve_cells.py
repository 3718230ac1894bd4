from typing import Any

from job import running

from refurbq.experiments.store import solve_job, write_table, write_variant

snakemake: Any

with running(snakemake) as job:
    if isinstance(job, list):
        write_variant(snakemake.output[0], job)
    else:
        write_table(snakemake.output[0], solve_job(job), jobs=[job])
