"""Several columns along y become one, and an axis that tells them apart."""

from dataclasses import replace

import pandas as pd

from refurbq.experiments.exhibits.labels import Labels, split_unit
from refurbq.experiments.exhibits.selection import Selection
from refurbq.experiments.exhibits.specs import FigureSpec

# No column of results can have these names.
_SERIES = "y\ncolumn"
_VALUE = "y\nvalue"


def as_one_column(chosen: Selection, spec: FigureSpec) -> tuple[Selection, FigureSpec]:
    """The columns take the colours, or the dashes if the colours are taken."""
    if len(spec.ys) == 1:
        return chosen, spec
    rows = chosen.rows
    parts = []
    for name in spec.ys:
        interval = {f"{_VALUE}_ci": rows[f"{name}_ci"]} if f"{name}_ci" in rows else {}
        parts.append(rows.assign(**{_SERIES: name, _VALUE: rows[name]}, **interval))

    # A unit that all of them have stands beside the scale, and any other in the legend.
    headings = [split_unit(chosen.heading(name)) for name in spec.ys]
    units = {unit for _, unit in headings}
    shared = units.pop() if len(units) == 1 else ""
    labels = {**spec.labels, _SERIES: "", _VALUE: f"Value{shared}" if shared else ""}
    for name, (words, unit) in zip(spec.ys, headings, strict=True):
        labels[f"{_SERIES}={name}"] = words if shared else words + unit

    place = "style" if spec.color else "color"
    one = spec.model_copy(update={"ys": (_VALUE,), place: _SERIES, "labels": labels})
    stacked = replace(
        chosen,
        rows=pd.concat(parts, ignore_index=True),
        axes={**chosen.axes, _SERIES: list(spec.ys)},
        spec=one,
        label=Labels(chosen.label.table, labels),
    )
    return stacked, one
