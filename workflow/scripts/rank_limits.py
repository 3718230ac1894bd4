from job import Job, run
from tables import experiments

from refurbq.files import write_text
from refurbq.study.axes import deltas_of
from refurbq.study.evidence import eta_ranking
from refurbq.study.markup import (
    as_csv,
    as_html,
    as_markdown,
    level_text,
    ranking_grid,
    ranking_latex,
)


def main(job: Job) -> None:
    deltas = deltas_of(job.params["deltas"], "paper.table_deltas")
    ranking = eta_ranking(experiments(job)["repeatability"], deltas)
    printed = ranking.map(lambda value: value if isinstance(value, str) else level_text(value))
    write_text(job.output(".csv"), as_csv(printed))
    write_text(job.output(".md"), as_markdown(ranking_grid(ranking)))
    write_text(job.output(".html"), as_html(ranking_grid(ranking)))
    write_text(job.output(".tex"), ranking_latex(ranking))


run(main)
