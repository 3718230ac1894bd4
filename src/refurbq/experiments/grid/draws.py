"""Instances drawn from ranges. They are the levels of one more axis."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, NamedTuple

from pydantic import Field, WithJsonSchema

from refurbq.inputs.parsing import limits
from refurbq.inputs.parsing.fields import Count, Section, Seed
from refurbq.inputs.scenario.ranges import Span, supposing, values_at
from refurbq.inputs.scenario.schema import Scenario
from refurbq.inputs.scenario.sections import YesOrNo

DRAW = "draw"
PARAMETER = "parameters."
# An end is checked as the value that it becomes.
_End = Annotated[object, WithJsonSchema({"type": ["number", "string"]})]


class DrawnRange(Section):
    low: _End
    """The least value, written as that key's values are."""
    high: _End
    """The greatest value."""
    times: YesOrNo = False
    """Whether these are factors on the stated values, drawn evenly in their logarithm."""
    reason: str = ""
    """Why this range."""


class Draws(Section):
    count: Annotated[Count, Field(le=limits.CELLS)]
    """How many instances are drawn. A larger count keeps the earlier ones."""
    seed: Seed = 0
    """Seeds the draws."""
    ranges: Annotated[dict[str, DrawnRange], Field(min_length=1)]
    """Dotted keys of the scenario or of the parameters, each with its range."""


class Drawn(NamedTuple):
    """Ranges whose ends have been read, and where in them each draw lies."""

    spans: Mapping[str, Span]
    whole: Sequence[str]
    """The keys that take whole numbers."""
    stated: Mapping[str, float]
    """The parameters that a factor multiplies."""
    positions: Mapping[int, Sequence[float]]

    def levels(self, draw: int) -> dict[str, float]:
        """Each drawn value, or its factor."""
        return {key: self._level(key, at) for key, at in self._at(draw).items()}

    def parameters(self, draw: int) -> dict[str, object]:
        values: dict[str, object] = {}
        for key, level in self.levels(draw).items():
            if key.startswith(PARAMETER):
                value = level * self.stated.get(key, 1)
                values[key] = round(value) if key in self.whole else value
        return values

    def scenario(self, base: Scenario, draw: int, source: str) -> Scenario:
        own = {key: at for key, at in self._at(draw).items() if not key.startswith(PARAMETER)}
        values = values_at(base, {key: self.spans[key] for key in own}, own.values(), source)
        values |= {key: self._level(key, own[key]) for key in own if self._is_counted(key)}
        return supposing(base, values, source).world if values else base

    def _at(self, draw: int) -> dict[str, float]:
        return dict(zip(self.spans, self.positions[draw], strict=True))

    def _is_counted(self, key: str) -> bool:
        return key in self.whole and not self.spans[key].times

    def _level(self, key: str, position: float) -> float:
        span = self.spans[key]
        return span.whole_at(position) if self._is_counted(key) else span.at(position)

    def as_json(self, draws: Sequence[int]) -> dict[str, object]:
        """With just these draws, so that a larger count leaves a job as it is."""
        return {
            "spans": [
                (key, span.model_dump(exclude={"reason"})) for key, span in self.spans.items()
            ],
            "whole": list(self.whole),
            "stated": dict(self.stated),
            "positions": [(draw, list(self.positions[draw])) for draw in dict.fromkeys(draws)],
        }


def drawn_in(job: Mapping[str, Any]) -> Drawn:
    """The reverse of `as_json`."""
    spans = {key: Span(**span) for key, span in job["spans"]}
    return Drawn(spans, job["whole"], job["stated"], dict(job["positions"]))
