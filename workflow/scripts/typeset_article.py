import json
from pathlib import Path
from typing import Any

from job import running
from staging import staged

from refurbq.files import whole
from refurbq.studies.article.typesetting import typeset

snakemake: Any
given = snakemake.input

with running(snakemake, [given.text, given.references, given.citation, *given.captions]):
    article = typeset(
        Path(given.text),
        Path(given.references),
        Path(given.citation),
        facts={Path(path).stem: json.loads(Path(path).read_bytes()) for path in given.facts},
        captions={
            Path(path).stem: Path(path).read_text("utf-8").strip() for path in given.captions
        },
        figures=list(map(Path, given.figures)),
    )
    for path in map(Path, snakemake.output):
        # A committed article that says the same is left as it is.
        if not (path.exists() and article.digest.encode() in path.read_bytes()):
            with whole(staged(path)) as file:
                file.write_bytes(article.pdf)
