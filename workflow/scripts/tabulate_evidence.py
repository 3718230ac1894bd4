from job import Job, run
from tables import experiments, published, write

from refurbq.study import accuracy, evidence
from refurbq.study.results import read


def main(job: Job) -> None:
    match name := job.outputs[0].stem:
        case "calibration":
            table = evidence.slope_evidence(read(job.inputs[0]), published(job))
        case "readings":
            table = evidence.reading_evidence(read(job.inputs[0]), published(job))
        case "free_rule":
            table = evidence.left_on_the_table(experiments(job))
        case "approximation_errors":
            table = accuracy.errors(read(job.inputs[0]))
        case "simulated_comparisons":
            table = read(job.inputs[0])
        case _:
            raise ValueError(f"no table is called {name}")
    write(job, name, table)


run(main)
