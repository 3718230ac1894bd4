import subprocess
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd
from job import running
from staging import staged

from refurbq.experiments.exhibits.house.markup import as_csv
from refurbq.experiments.results.reading import read
from refurbq.files import write_text
from refurbq.studies.article.verdict import TOLERANCE, largest_difference, verdict

snakemake: Any


def small(table: pd.DataFrame) -> pd.DataFrame:
    """Without a whole scenario in each row, or the lists of an experiment's rows."""
    if "feasible" not in table:
        return table.drop(columns="scenario", errors="ignore")
    table = table.loc[:, ~table.columns.str.match(r"level\.|refurbished_share")]
    scalars = table.select_dtypes(["number", "bool", "string"])
    inputs = scalars.loc[:, :"feasible"]
    return scalars.drop(columns=inputs.columns[inputs.nunique() <= 1])


def committed(path: Path) -> str | None:
    """As git has it, since an earlier build may have rewritten the file."""
    with suppress(OSError, subprocess.CalledProcessError):
        command = ["git", "show", f"HEAD:./{path.as_posix()}"]
        return subprocess.check_output(command, stderr=subprocess.DEVNULL).decode()
    return path.read_text(encoding="utf-8") if path.exists() else None


with running(snakemake):
    differences = {}
    for source in snakemake.input.tables:
        path = Path("tables", f"{Path(source).stem}.csv")
        ours = committed(path)
        built = as_csv(small(read(source)))
        differences[str(path)] = largest_difference(ours, built)
        write_text(
            staged(path), ours if ours and differences[str(path)].size <= TOLERANCE else built
        )
    write_text(staged(snakemake.output.verdict), verdict(differences))
