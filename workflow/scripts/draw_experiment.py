import pandas as pd
from job import Job, run

from refurbq.plots import experiment
from refurbq.plots.style import save


def main(job: Job) -> None:
    table = pd.read_parquet(job.inputs[0], columns=experiment.COLUMNS)
    for kind, draw in (("supply", experiment.supply), ("profit", experiment.profit)):
        save(draw(table, job.params["name"]), job.output(f"{kind}.png"))


run(main)
