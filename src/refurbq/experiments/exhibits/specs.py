"""What a config says of a figure or a table."""

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ConfigDict, Field

from refurbq.experiments.exhibits.look import Look
from refurbq.inputs.parsing.fields import Count, Name, OneOrMore, Section, as_list, keyword

Comparison = Literal["percent", "difference", "ratio"]
Digits = Annotated[Count, Field(le=15)]
USUAL_DIGITS = 4
STATISTIC = "statistic"
_USUAL_STATISTICS = ("count", "min", "median", "mean", "max")
_STATISTICS = rf"{'|'.join(_USUAL_STATISTICS)}|positive|negative|p(\d|[1-9]\d|100)"


def _statistic(given: object) -> object:
    name = keyword(given)
    if not (isinstance(name, str) and re.fullmatch(_STATISTICS, name)):
        others = "positive, negative, or a percentile such as p25"
        raise ValueError(f"must be {', '.join(_USUAL_STATISTICS)}, {others}")
    return name


Statistic = Annotated[str, BeforeValidator(_statistic)]


class Exhibit(Section):
    model_config = ConfigDict(serialize_by_alias=True)

    where: dict[str, Any] = Field(default_factory=dict)
    """Axes, each with the one level or the list of levels to keep."""
    best: Name | None = None
    """The axis of which only the best level is kept. By default that is the most profitable."""
    maximize: Name | None = None
    """The column by whose highest value `best` goes."""
    minimize: Name | None = None
    """The column by whose lowest value `best` goes."""
    relative_to: Annotated[dict[str, Any], Field(max_length=1)] = Field(default_factory=dict)
    """One axis, with the level against which each value is compared."""
    comparison: Annotated[Comparison, BeforeValidator(keyword)] | None = Field(None, alias="as")
    """How `relative_to` compares; by default, in percent."""
    break_even: Name | None = None
    """The axis along which to find where the value stops being positive."""
    over: OneOrMore[Name] | None = None
    """The axis or the axes to summarise. The axis `statistic` takes their place."""
    statistics: OneOrMore[Statistic] | None = None
    """Those of `over`: count, min, median, mean, max, positive, negative, or such as p25."""
    labels: dict[Name, Name] = Field(default_factory=dict)
    """Your own words for a column, for a level, or for one axis's level as AXIS=LEVEL."""
    look: Look = Field(default_factory=Look)
    """Keys that replace those of the config's look."""

    @property
    def values(self) -> tuple[str, ...]:
        """The columns that it shows, to which `relative_to` and `break_even` apply."""
        raise NotImplementedError

    @property
    def named_columns(self) -> tuple[str, ...]:
        return (*self.values, self.criterion)

    @property
    def criterion(self) -> str:
        """The column by which `best` goes."""
        return self.maximize or self.minimize or "profit"

    @property
    def summary_axis(self) -> dict[str, list[str]]:
        """With its levels, if there is a summary."""
        levels = dict.fromkeys(self.statistics or _USUAL_STATISTICS)
        return {STATISTIC: list(levels)} if self.over else {}

    @property
    def compared_axis(self) -> str | None:
        return next(iter(self.relative_to), None)


class FigureSpec(Exhibit):
    x: Name
    """Any column of the results."""
    ys: OneOrMore[Name] = Field(alias="y")
    """Any column of numbers, or a list of them; in a map, an axis."""
    fill: Name | None = None
    """The column that fills a map over the axes x and y."""
    color: Name | None = None
    """The axis that has a colour for each level."""
    style: Name | None = None
    """The axis that has a pattern of dashes for each level."""
    rows: Name | None = None
    """The axis that has a row of panels for each level."""
    columns: Name | None = None
    """The axis that has a column of panels for each level."""
    log: (
        Annotated[
            tuple[Literal["x", "y"], ...],
            BeforeValidator(
                as_list, json_schema_input_type=list[Literal["x", "y"]] | Literal["x", "y"]
            ),
        ]
        | None
    ) = None
    """Which of x and y are logarithmic. By default x is, if its levels span a wide range."""

    @property
    def values(self) -> tuple[str, ...]:
        return (self.fill,) if self.fill else self.ys

    @property
    def y(self) -> str:
        return self.ys[0]

    @property
    def named_columns(self) -> tuple[str, ...]:
        return (self.x, *super().named_columns)

    @property
    def places(self) -> dict[str, str]:
        """The axis in each place that has one."""
        axes = {
            "color": self.color,
            "style": self.style,
            "rows": self.rows,
            "columns": self.columns,
        }
        return {place: axis for place, axis in axes.items() if axis}


class TableSpec(Exhibit):
    value: OneOrMore[Name]
    """The column of results in the table's cells, or a list of them."""
    rows: OneOrMore[Name] | None = None
    """The axis down the rows, or a list of them."""
    columns: Name | None = None
    """The axis across the columns."""
    digits: Digits = USUAL_DIGITS
    """The significant digits, in every format but CSV."""
    mark: Annotated[Literal["best", "least"], BeforeValidator(keyword)] | None = None
    """Puts each row's largest entry in bold, or its least."""

    @property
    def values(self) -> tuple[str, ...]:
        return self.value
