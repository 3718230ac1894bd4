"""Refuse a figure or a table whose keys have no meaning together, and say why."""

import re
from collections.abc import Collection
from typing import NamedTuple

from refurbq.errors import InputError, shown
from refurbq.experiments.exhibits.levels import Axes, is_numeric
from refurbq.experiments.exhibits.selection import kept, remaining
from refurbq.experiments.exhibits.specs import STATISTIC, Exhibit, FigureSpec, TableSpec
from refurbq.experiments.exhibits.steps import PERCENTS
from refurbq.experiments.grid.draws import DRAW
from refurbq.inputs.parsing.keys import suggestion

MOST_LEVELS = {"color": 24, "style": 5, "rows": 8, "columns": 6}
MOST_GRAYS = 7
MOST_REGIONS = 12
# Below this many inches, a panel has no room for two ticks.
_NARROWEST_PANEL = 0.65


class Results(NamedTuple):
    """What is known of an experiment's table before it is solved."""

    axes: Axes
    columns: Collection[str]
    numeric: Collection[str]
    lists: Collection[str]


def joined_along(spec: FigureSpec, axes: Axes) -> list[str]:
    """The axes that vary along a line. A figure that passes its check has at most one."""
    placed = spec.places.values()
    return [axis for axis, levels in axes.items() if len(levels) > 1 and axis not in placed]


def is_scatter(spec: FigureSpec, axes: Axes) -> bool:
    """Draws come in no order, so no line joins them."""
    return DRAW in joined_along(spec, axes) and is_numeric(axes[DRAW])


def check_figure(spec: FigureSpec, results: Results, source: str) -> None:
    known = [*results.columns, *spec.summary_axis]
    for key, column in [("x", spec.x), *(("y", each) for each in spec.ys), ("fill", spec.fill)]:
        if column:
            refuse_unknown(column, known, "column", f"{source}.{key}")
    if len(spec.ys) > 1:
        _check_several(spec, results, f"{source}.y")
    _check_steps(spec, results, source)
    axes = remaining(results.axes, spec)
    _check_places(spec, results, axes, source)
    if spec.fill:
        _check_map(spec, results, axes, source)
    else:
        _check_lines(spec, results, axes, source)
    for side in spec.log or ():
        column = spec.x if side == "x" else spec.break_even or spec.y
        levels = kept(results.axes, spec).get(column, ())
        if column == spec.best or not is_numeric(levels) or any(float(v) <= 0 for v in levels):
            raise InputError(f"{source}.log: {side} needs levels that are numbers above 0")


def check_number(spec: TableSpec, results: Results, source: str) -> None:
    _check_values(spec, results, source)
    if len(spec.value) > 1:
        raise InputError(f"{source}.value: a number has one value (got {shown(list(spec.value))})")
    axes = remaining(results.axes, spec)
    if left := [axis for axis in axes if len(axes[axis]) > 1]:
        _refuse_unplaced(left, axes, [], source)
    check_table(spec, results, source)


def refuse_unquotable(name: object, source: str) -> None:
    """Any other sign might be read as a command, where LaTeX names the number."""
    if not (isinstance(name, str) and re.fullmatch(r"[\w.-]+( [\w.-]+)*", name)):
        raise InputError(
            f"{source}: a number's name may have only letters, digits, single spaces and the "
            f"signs _ . - (got {shown(name)})"
        )


def check_table(spec: TableSpec, results: Results, source: str) -> None:
    _check_values(spec, results, source)
    placed = [*(spec.rows or ()), *([spec.columns] if spec.columns else [])]
    for axis in placed:
        place = f"{source}.{'columns' if axis == spec.columns else 'rows'}"
        refuse_unknown(axis, [*results.axes, *spec.summary_axis], "axis", place)
        _refuse_used_up(axis, spec, place)
        if placed.count(axis) > 1:
            raise InputError(f"{source}: {axis}: has two places in the table")
    axes = remaining(results.axes, spec)
    if left := [axis for axis in axes if len(axes[axis]) > 1 and axis not in placed]:
        _refuse_unplaced(left, axes, ["rows"] if spec.columns else ["rows", "columns"], source)

    numbers = [value for value in spec.value if value in results.numeric and value != spec.best]
    if spec.mark and spec.break_even:
        raise InputError(f"{source}.mark: a break-even is a pair of levels, and none is largest")
    if spec.mark and len(numbers) < (1 if spec.columns else 2):
        raise InputError(f"{source}.mark: needs several numbers in a row; give `columns` an axis")


def refuse_unknown(name: str, known: Collection[str], kind: str, source: str) -> None:
    if name in known:
        return
    # People leave out a key's first parts, as in `priority`.
    ends_alike = [each for each in known if each.endswith(f".{name}")]
    hint = f"did you mean {ends_alike[0]!r}?" if ends_alike else suggestion(name, known)
    raise InputError(f"{source}: there is no such {kind}; {hint} (got {shown(name)})")


def _check_values(spec: TableSpec, results: Results, source: str) -> None:
    for value in spec.value:
        refuse_unknown(value, results.columns, "column", f"{source}.value")
    _check_steps(spec, results, source)


def _check_steps(spec: Exhibit, results: Results, source: str) -> None:
    axes = kept(results.axes, spec)
    steps = {"best": spec.best, "relative_to": spec.compared_axis, "break_even": spec.break_even}
    for key, axis in steps.items():
        if axis:
            refuse_unknown(axis, axes, "axis", f"{source}.{key}")
            if len(axes[axis]) < 2:
                raise InputError(
                    f"{source}.{key}: needs two levels or more of {axis}, after `where`"
                )
    _check_criterion(spec, results, source)
    _check_summary(spec, results, source)
    if spec.comparison and not spec.relative_to:
        raise InputError(f"{source}.as: says how `relative_to` compares, and that is missing")

    if spec.relative_to or spec.break_even:
        key = "break_even" if spec.break_even else "relative_to"
        compared = [value for value in spec.values if value != spec.best] or list(spec.values)
        for value in compared:
            if value not in results.numeric or value in axes:
                raise InputError(f"{source}.{key}: needs a result that is a number (got {value!r})")
    if axis := spec.break_even:
        place = f"{source}.break_even"
        if axis == spec.best:
            raise InputError(f"{place}: `best` leaves only one level of {axis}")
        if not is_numeric(axes[axis]):
            raise InputError(f"{place}: the levels of {axis} must be finite numbers")
        if len(spec.values) > 1:
            raise InputError(f"{place}: tests one value, and not {len(spec.values)}")
        if spec.comparison == "ratio":
            raise InputError(f"{place}: a ratio stays positive; compare as a difference instead")


def _check_criterion(spec: Exhibit, results: Results, source: str) -> None:
    if not (spec.maximize or spec.minimize):
        return
    place = f"{source}.{'maximize' if spec.maximize else 'minimize'}"
    if spec.maximize and spec.minimize:
        raise InputError(f"{place}: `best` goes by one column, so leave out this or `minimize`")
    if not spec.best:
        raise InputError(f"{place}: says what `best` goes by, and that is missing")
    refuse_unknown(spec.criterion, results.columns, "column", place)
    if spec.criterion not in results.numeric:
        raise InputError(f"{place}: must be a column of numbers (got {spec.criterion!r})")


def _check_summary(spec: Exhibit, results: Results, source: str) -> None:
    if not spec.over:
        if spec.statistics:
            raise InputError(f"{source}.statistics: are those of `over`, and that is missing")
        return
    place = f"{source}.over"
    if STATISTIC in results.axes and STATISTIC not in spec.over:
        raise InputError(f"{place}: makes an axis called {STATISTIC}, so rename your own")
    for axis in spec.over:
        refuse_unknown(axis, results.axes, "axis", place)
        if axis in (spec.best, spec.break_even):
            raise InputError(f"{place}: an earlier step has left only one level of {axis}")
    for value in spec.values:
        if value not in results.numeric or value in results.axes:
            raise InputError(f"{place}: needs a result that is a number (got {value!r})")
    if spec.break_even and set(PERCENTS) & set(spec.statistics or ()):
        raise InputError(f"{source}.statistics: a break-even is a level, and has no sign to count")


def _check_several(spec: FigureSpec, results: Results, source: str) -> None:
    if spec.fill or spec.break_even:
        raise InputError(f"{source}: must be one column, in a map or with `break_even`")
    if spec.color and spec.style:
        raise InputError(f"{source}: several columns need `color` or `style` for themselves")
    place = "style" if spec.color else "color"
    room = min(MOST_LEVELS[place], MOST_GRAYS) if spec.look.is_gray else MOST_LEVELS[place]
    if len(spec.ys) > room:
        raise InputError(f"{source}: has room for {room} columns (got {len(spec.ys)})")
    for name in spec.ys:
        if name not in results.numeric or name == spec.best or spec.ys.count(name) > 1:
            raise InputError(f"{source}: must be different columns of numbers (got {name!r})")


def _check_places(spec: FigureSpec, results: Results, axes: Axes, source: str) -> None:
    room = MOST_LEVELS | ({"color": MOST_GRAYS} if spec.look.is_gray else {})
    if spec.look.width:
        room["columns"] = min(room["columns"], max(int(spec.look.width / _NARROWEST_PANEL) - 2, 1))
    for place, axis in spec.places.items():
        refuse_unknown(axis, [*results.axes, *spec.summary_axis], "axis", f"{source}.{place}")
        # A line can take the colour of the level that wins.
        if place in ("rows", "columns") or axis != spec.best or spec.break_even or spec.over:
            _refuse_used_up(axis, spec, f"{source}.{place}")
        count = len(axes.get(axis) or kept(results.axes, spec)[axis])
        if count > room[place]:
            raise InputError(
                f"{source}.{place}: has room for {room[place]} levels, but {axis} has {count}; "
                "keep fewer with `where`"
            )


def _check_lines(spec: FigureSpec, results: Results, axes: Axes, source: str) -> None:
    _refuse_used_up(spec.x, spec, f"{source}.x")
    if spec.y not in results.numeric and spec.y != spec.best:
        raise InputError(f"{source}.y: must be a column of numbers (got {spec.y!r})")
    if spec.x not in results.numeric and spec.x not in axes:
        raise InputError(f"{source}.x: must be an axis, or a column of numbers (got {spec.x!r})")
    if (spec.break_even or spec.over) and spec.x not in axes:
        step = "a summary" if spec.over else "a break-even"
        raise InputError(f"{source}.x: must be an axis, since {step} has no other results")
    left = [axis for axis in joined_along(spec, axes) if axis != spec.x]
    if is_scatter(spec, axes):
        left = [axis for axis in left if axis != DRAW]
    if len(left) > (0 if spec.x in axes or is_scatter(spec, axes) else 1):
        free = [place for place in MOST_LEVELS if place not in spec.places]
        _refuse_unplaced(left, axes, free, source)


def _check_map(spec: FigureSpec, results: Results, axes: Axes, source: str) -> None:
    if spec.break_even:
        raise InputError(
            f"{source}.break_even: is a band between two levels, which no map can show"
        )
    for place in spec.places.keys() & {"color", "style"}:
        raise InputError(f"{source}.{place}: a map has no lines; use `rows` or `columns`")
    for side, axis in {"x": spec.x, "y": spec.y}.items():
        _refuse_used_up(axis, spec, f"{source}.{side}")
        if axis not in axes:
            raise InputError(f"{source}.{side}: must be an axis, in a map (got {axis!r})")
    if len({spec.x, spec.y, *spec.places.values()}) < 2 + len(spec.places):
        raise InputError(f"{source}: x, y and the panels of a map need an axis each")
    if spec.fill in results.lists or spec.fill in ("cell", *axes):
        raise InputError(
            f"{source}.fill: must be a result with one value in each cell, or the axis of `best` "
            f"(got {spec.fill!r})"
        )
    if spec.fill == spec.best and len(kept(results.axes, spec)[spec.best or ""]) > MOST_REGIONS:
        raise InputError(
            f"{source}.fill: has room for {MOST_REGIONS} levels; keep fewer with `where`"
        )
    if left := [axis for axis in joined_along(spec, axes) if axis not in (spec.x, spec.y)]:
        free = [place for place in ("rows", "columns") if place not in spec.places]
        _refuse_unplaced(left, axes, free, source)


def _refuse_used_up(axis: str, spec: Exhibit, source: str) -> None:
    if axis == spec.best:
        raise InputError(f"{source}: `best` leaves one level of {axis}; show it as a value instead")
    if axis in (spec.over or ()):
        raise InputError(f"{source}: `over` summarises {axis}; give its place to `{STATISTIC}`")
    if axis == spec.break_even:
        raise InputError(f"{source}: `break_even` shows {axis} already, so it needs no place")


def _refuse_unplaced(left: list[str], axes: Axes, free: list[str], source: str) -> None:
    axis = left[0]
    others = f" (and so for {', '.join(left[1:])})" if left[1:] else ""
    give = f"give it one, as in `{free[0]}: {axis}`, or " if free else ""
    first = axes[axis][0]
    level = first if isinstance(first, str) else f"{first:g}"
    if axis == STATISTIC:
        raise InputError(f"{source}: its statistics have no place; {give}name just one")
    raise InputError(
        f"{source}: the axis {axis} varies but has no place{others}; {give}keep one level, as in "
        f"`where: {{{axis}: {level}}}`, or summarise it with `over: {axis}`"
    )
