"""The columns `used.KEY`, which hold what a variation made of the scenario's KEY."""

from collections.abc import Collection

import pyarrow as pa
import pyarrow.compute as pc

USED = "used."


def with_unchanged(table: pa.Table, names: Collection[str]) -> pa.Table:
    """Fill these columns with the stated value, in each feasible row that left their key alone."""
    for name in names:
        key = name.removeprefix(USED)
        if name.startswith(USED) and key in table.column_names:
            used = table[name]
            is_unchanged = pc.and_(used.is_null(), table["feasible"])
            filled = pc.if_else(is_unchanged, table[key], used.cast(table[key].type))
            table = table.set_column(table.column_names.index(name), name, filled)
    return table
