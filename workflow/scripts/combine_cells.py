from job import Job, run

from refurbq.study.combine import combine


def main(job: Job) -> None:
    combine(job.inputs, job.output(".parquet"), job.output(".csv"))


run(main)
