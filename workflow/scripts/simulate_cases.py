import pyarrow as pa
from job import Job, run
from tables import experiments

from refurbq.study import accuracy, probes
from refurbq.study.config import Validation
from refurbq.study.store import origin_of, write_table


def main(job: Job) -> None:
    simulate = {"scores": accuracy.scores, "contrasts": probes.contrasts}[job.outputs[0].stem]
    table = simulate(experiments(job), Validation(**job.params), job.threads)
    jobs = [
        each for path in job.inputs_in("experiments").values() for each in origin_of(path)["jobs"]
    ]
    write_table(job.outputs[0], pa.Table.from_pandas(table), validation=job.params, jobs=jobs)


run(main)
