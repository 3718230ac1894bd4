"""Join an experiment's cell files into one parquet file and one CSV file, a piece at a time."""

import json
import re
from collections.abc import Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet as pq

from refurbq.experiments.results.store import origin_of, stamped
from refurbq.experiments.results.used import with_unchanged
from refurbq.files import FORMULA_START, whole
from refurbq.version import stamp


def combine(cells: Sequence[str | Path], parquet: str | Path, csv: str | Path) -> None:
    """Cells may differ in their columns, as when an axis changes the number of grades."""
    schema = pa.unify_schemas([pq.read_schema(cell) for cell in cells])
    schema = stamped(schema, jobs=[job for cell in cells for job in origin_of(cell)["jobs"]])
    with (
        whole(parquet) as parquet_file,
        whole(csv) as csv_file,
        pq.ParquetWriter(parquet_file, schema) as parquet_writer,
        pyarrow.csv.CSVWriter(csv_file, _for_csv(schema.empty_table()).schema) as csv_writer,
    ):
        for cell in cells:
            for batch in pq.ParquetFile(cell).iter_batches(20_000):
                pieces = [schema.empty_table(), pa.Table.from_batches([batch])]
                table = pa.concat_tables(pieces, promote_options="default").combine_chunks()
                table = with_unchanged(table, set(schema.names) - set(batch.schema.names))
                parquet_writer.write_table(table)
                csv_writer.write_table(_for_csv(table))


def _for_csv(table: pa.Table) -> pa.Table:
    columns = {}
    for name in table.column_names:
        column = table[name].combine_chunks()
        if pa.types.is_string(column.type):
            column = pc.replace_substring_regex(column, FORMULA_START, r"'\1")
        elif pa.types.is_floating(column.type):
            column = pc.if_else(pc.is_nan(column), None, column)
        heading = re.sub(FORMULA_START, r"'\1", name)
        columns[heading] = _as_json(column) if pa.types.is_list(column.type) else column
    columns["package_version"] = pa.repeat(stamp()["package_version"], len(table))
    return pa.table(columns)


def _as_json(column: pa.Array) -> pa.Array:
    if pa.types.is_string(column.type):
        return pa.array(
            [json.dumps(text, ensure_ascii=False) for text in column.to_pylist()], pa.string()
        )
    if not pa.types.is_list(column.type):
        return column.cast(pa.string())
    texts = pa.ListArray.from_arrays(column.offsets, _as_json(column.values))
    joined = pc.binary_join_element_wise("[", pc.binary_join(texts, ", "), "]", "")
    return pc.if_else(column.is_valid(), joined, None)
