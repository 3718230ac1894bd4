import sys

from job import Job, run

from refurbq.study.store import solve_job, write_table, write_variant


class NoPandas:
    """pyarrow imports pandas, if it can, to see whether it was handed a Series. That would double
    the time of this job."""

    def find_spec(self, name: str, path: object, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name)


def main(job: Job) -> None:
    sys.meta_path.insert(0, NoPandas())
    if isinstance(job.params, list):
        write_variant(job.outputs[0], job.params)
    else:
        write_table(job.outputs[0], solve_job(job.params), jobs=[job.params])


run(main)
