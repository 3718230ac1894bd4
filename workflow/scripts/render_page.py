import jinja2
import pandas as pd
from job import Job, run
from tables import experiments, published

from refurbq.files import write_text
from refurbq.study.claims.verdicts import short
from refurbq.study.evidence import eta_ranking
from refurbq.study.markup import as_markdown, ranking_grid
from refurbq.study.results import read


def main(job: Job) -> None:
    template = jinja2.Template(
        job.inputs[0].read_text(encoding="utf-8"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    tables = {
        name: pd.read_csv(path, dtype={"section": str})
        for name, path in job.inputs_in("tables").items()
    }
    deltas = published(job).table.willingness_to_pay
    text = template.render(
        **tables,
        scores=read(job.inputs_in("simulations")["scores"]),
        ranking=ranking_grid(eta_ranking(experiments(job)["repeatability"], deltas)),
        slope=job.params["slope"],
        settings=job.params["validation"],
        table=lambda frame, names, digits=5: as_markdown(
            frame[list(names)].rename(columns=names) if names else frame, digits
        ),
        short=short,
    )
    for path in job.outputs:
        write_text(path, text)


run(main)
