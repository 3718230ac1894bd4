from job import Job, run

from refurbq.study.combine import combine


def main(job: Job) -> None:
    cells = [path for path in job.inputs if path.suffix == ".parquet"]
    combine(cells, job.output(".parquet"), job.output(".csv"))


run(main)
