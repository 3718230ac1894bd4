from job import Job, run
from tables import experiments, published, write

from refurbq.study.claims.table import claims_table
from refurbq.study.results import read, split


def main(job: Job) -> None:
    variants = {}
    for path in job.inputs_in("variants").values():
        table = read(path)
        variants[table.variant[0]] = split(table, "experiment")
    refined = variants.pop("refined", None)
    contrasts = next(map(read, job.inputs_in("simulations").values()), None)
    write(
        job, "claims", claims_table(experiments(job), published(job), variants, refined, contrasts)
    )


run(main)
