"""The rows of results that a figure or a table shows, and the words for them."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from refurbq.experiments.exhibits import steps
from refurbq.experiments.exhibits.labels import Labels, split_unit
from refurbq.experiments.exhibits.levels import (
    INFEASIBLE,
    NO_VALUE,
    NOTHING,
    Axes,
    Level,
    distinct,
    in_words,
    level_of,
)
from refurbq.experiments.exhibits.specs import STATISTIC, Exhibit
from refurbq.experiments.results.used import USED
from refurbq.experiments.solving.columns import LEVEL

_MAY_BE_ABSENT = re.compile(r"(terms|jobs|utilization|used)\.|simulated_")
_SAYS_PERCENT = re.compile("%|per ?cent", re.IGNORECASE)


@dataclass(frozen=True)
class Selection:
    rows: pd.DataFrame
    """The column of each axis holds its levels."""
    axes: Axes
    """Those that still tell the rows apart."""
    kept: Axes
    """All axes, with the levels that `where` keeps."""
    spec: Exhibit
    label: Labels
    left_out: Sequence[str] = ()
    """Sentences on the rows that a summary has left out."""

    def at(self, levels: Mapping[str, Level]) -> pd.DataFrame:
        rows = self.rows
        for axis, level in levels.items():
            rows = rows[rows[axis] == level]
        return rows

    def levels(self, column: str) -> list[Level]:
        """For the axis of `best`, the levels that win anywhere."""
        if column in self.axes:
            return list(self.axes[column])
        found = distinct(self.rows[column].map(level_of), column)
        if column != self.spec.best:
            return found
        return [
            each for each in (NOTHING, *self.kept[column], NO_VALUE, INFEASIBLE) if each in found
        ]

    def name(self, axis: str, level: Level) -> str:
        is_percent = axis == STATISTIC and level in steps.PERCENTS and self.spec.over
        usual = f"{level} (%)" if is_percent else in_words(level)
        return self.spec.labels.get(f"{axis}={in_words(level)}", usual)

    def heading(self, value: str) -> str:
        """The words for a column that is shown, as `relative_to` has changed it."""
        if not self.spec.relative_to or value in self.spec.labels or value == self.spec.best:
            return self.label(value)
        words, unit = split_unit(self.label(value))
        words = words[:1].lower() + words[1:]
        if self.spec.comparison == "ratio":
            return f"Ratio of {words}"
        return f"Change in {words}{unit if self.spec.comparison == 'difference' else ' (%)'}"

    def notes(self, shown: Collection[str | None]) -> list[str]:
        """Sentences on the axes that are not `shown`, and on the steps."""
        spec = self.spec
        notes = []
        if spec.best:
            subject = "Best" if spec.best in shown else f"Best of: {self.label(spec.best)},"
            notes.append(f"{subject} by the {self._criterion}.")
        if axis := spec.compared_axis:
            baseline = self.name(axis, _baseline(spec))
            if axis in (*shown, spec.best, spec.break_even, *(spec.over or ())):
                notes.append(f"Compared with: {self.label(axis)} = {baseline}.")
            else:  # one other level is left
                notes.append(f"{self._stated(axis, self.axes[axis][0])}, against {baseline}.")
            notes += self._unsaid_percents()
        if spec.over:
            axes = "; ".join(split_unit(self.label(axis))[0] for axis in spec.over)
            (first, *more) = self.axes[STATISTIC]
            subject = "Statistics" if more else _capitalized(self.name(STATISTIC, first))
            notes += [f"{subject} over: {axes}.", *self.left_out]
        held = [
            self._stated(own, self.axes[own][0])
            for own in spec.where
            if own not in (*shown, spec.compared_axis) and len(self.axes.get(own, ())) == 1
        ]
        return [*notes, f"Held fixed: {'; '.join(held)}."] if held else notes

    def _unsaid_percents(self) -> list[str]:
        """A user's own label replaces the heading that says that a value is a percent."""
        spec = self.spec
        if spec.comparison in ("difference", "ratio"):
            return []
        own = [spec.labels.get(value) for value in spec.values if value != spec.best]
        silent = [label for label in own if label and not _SAYS_PERCENT.search(label)]
        return [f"{label}: the change in percent." for label in silent]

    @property
    def _criterion(self) -> str:
        words, _ = split_unit(self.label(self.spec.criterion))
        # A check's table has both profits, and they may disagree.
        is_in_doubt = self.spec.criterion == "profit" and "simulated_profit" in self.label.table
        most = "lowest" if self.spec.minimize else "highest"
        return f"{most} {words[:1].lower()}{words[1:]}{' of the formula' * is_in_doubt}"

    def _stated(self, axis: str, level: Level) -> str:
        return f"{self.label(axis)} = {self.name(axis, level)}"


def _capitalized(words: str) -> str:
    return words[:1].upper() + words[1:]


def kept(axes: Axes, spec: Exhibit) -> Axes:
    """The levels that `where` leaves. Its values are lists."""
    return {axis: distinct(spec.where.get(axis, axes[axis]), axis) for axis in axes}


def remaining(axes: Axes, spec: Exhibit) -> Axes:
    """The axes and levels that tell the rows apart after all the steps."""
    left = dict(kept(axes, spec))
    if axis := spec.compared_axis:
        left[axis] = [level for level in left[axis] if level != _baseline(spec)]
    used_up = (spec.best, spec.break_even, *(spec.over or ()))
    return {**{axis: left[axis] for axis in left if axis not in used_up}, **spec.summary_axis}


def select(table: pd.DataFrame, axes: Sequence[str], spec: Exhibit) -> Selection:
    rows = table.assign(**{axis: _levels(table, axis) for axis in axes}).reset_index(drop=True)
    rows = rows.assign(**_as_used(rows, axes))
    # Some columns of a variation are there only if a row has a value for them.
    absent = [
        name for name in spec.named_columns if name not in rows and _MAY_BE_ABSENT.match(name)
    ]
    rows = rows.assign(**dict.fromkeys(absent, math.nan))
    if axes and rows.duplicated(list(axes)).any():
        raise ValueError(f"the axes {axes} do not tell the rows apart, and we average nothing")
    every = {axis: rows[axis].unique().tolist() for axis in axes}
    levels = kept(every, spec)
    for axis in spec.where:
        rows = rows[rows[axis].isin(levels[axis])]
    rows = _after_steps(steps.without_idle_prices(rows), levels, spec)
    left = remaining(every, spec)
    label = Labels(table, spec.labels)
    if not spec.over:
        return Selection(rows, left, levels, spec, label)

    values = [steps.FROM, steps.TO] if spec.break_even else list(spec.values)
    left_out = _left_out(rows, values[:1] if spec.break_even else values, label)
    others = [axis for axis in left if axis != STATISTIC]
    summary = steps.over(rows, others, values, spec.summary_axis[STATISTIC])
    return Selection(summary, left, {**levels, **spec.summary_axis}, spec, label, left_out)


def _left_out(rows: pd.DataFrame, values: Sequence[str], label: Labels) -> list[str]:
    lacking = {name: int(rows[name].isna().sum()) for name in values}
    sentence = "Left out, for want of a value: {:,} of {:,} rows{}."
    if len(set(lacking.values())) == 1:
        return [sentence.format(count, len(rows), "") for count in set(lacking.values()) if count]
    return [
        sentence.format(count, len(rows), f" of {split_unit(label(name))[0]}")
        for name, count in lacking.items()
        if count
    ]


def _as_used(rows: pd.DataFrame, axes: Sequence[str]) -> dict[str, pd.Series]:
    """What a variation made of the scenario's keys. An axis keeps its stated levels."""
    used = {name.removeprefix(USED): rows[name] for name in rows if name.startswith(USED)}
    return {key: column for key, column in used.items() if key in rows and key not in axes}


def _after_steps(rows: pd.DataFrame, levels: Axes, spec: Exhibit) -> pd.DataFrame:
    def besides(own: str) -> list[str]:
        return [axis for axis in levels if axis not in (own, spec.best)]

    every_level = rows
    if spec.best:
        rows = steps.best(rows, besides(spec.best), spec.best, levels[spec.best], spec)
    if axis := spec.compared_axis:
        if axis == spec.best:
            baselines = every_level[every_level[axis] == _baseline(spec)]
        else:
            baselines = rows[rows[axis] == _baseline(spec)]
            rows = rows.drop(baselines.index)
        values = [value for value in spec.values if value != spec.best]
        rows = steps.relative_to(
            rows, besides(axis), baselines, values, spec.comparison or "percent"
        )
    if spec.break_even:
        (value,) = spec.values
        rows = steps.break_even(rows, besides(spec.break_even), spec.break_even, value)
    return rows


def _levels(table: pd.DataFrame, axis: str) -> pd.Series:
    """An axis's own column shows what a later axis made of it, so its plain twin goes first."""
    own = table[axis]
    plain = table.get(LEVEL + axis)
    if plain is not None and plain.dtype.kind == "f":
        return plain
    return own.map(lambda value: level_of(value, axis))


def _baseline(spec: Exhibit) -> Level:
    ((axis, level),) = spec.relative_to.items()
    return level_of(level, axis)
