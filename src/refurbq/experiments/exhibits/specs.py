"""What a config says of a figure or a table."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ConfigDict, Field

from refurbq.experiments.exhibits.look import Look
from refurbq.inputs.parsing.fields import Count, Name, OneOrMore, Section, as_list, keyword

Comparison = Literal["percent", "difference", "ratio"]


class Exhibit(Section):
    model_config = ConfigDict(serialize_by_alias=True)

    where: dict[str, Any] = Field(default_factory=dict)
    """Axes, each with the one level or the list of levels to keep."""
    best: Name | None = None
    """The axis of which only the most profitable level is kept."""
    relative_to: Annotated[dict[str, Any], Field(max_length=1)] = Field(default_factory=dict)
    """One axis, with the level against which each value is compared."""
    comparison: Annotated[Comparison, BeforeValidator(keyword)] | None = Field(None, alias="as")
    """How `relative_to` compares; by default, in percent."""
    break_even: Name | None = None
    """The axis along which to find where the value stops being positive."""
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
        return self.values

    @property
    def compared_axis(self) -> str | None:
        return next(iter(self.relative_to), None)


class FigureSpec(Exhibit):
    x: Name
    """Any column of the results."""
    y: Name
    """Any column of numbers; in a map, an axis."""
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
        return (self.fill or self.y,)

    @property
    def named_columns(self) -> tuple[str, ...]:
        return (self.x, *self.values)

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
    digits: Annotated[Count, Field(le=15)] = 4
    """The significant digits in Markdown and LaTeX."""
    mark: Annotated[Literal["best"], BeforeValidator(keyword)] | None = None
    """Puts each row's largest entry in bold."""

    @property
    def values(self) -> tuple[str, ...]:
        return self.value
