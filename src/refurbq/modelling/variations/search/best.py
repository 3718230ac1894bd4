"""The best peak over a variation's options, its ranges and the steps of its rule."""

from collections.abc import Iterator
from typing import NamedTuple

from refurbq import tolerances
from refurbq.errors import InfeasibleError
from refurbq.inputs.scenario.rules import Rule
from refurbq.inputs.scenario.schema import PAPER_RULES, Scenario
from refurbq.modelling.variations.methods import Methods
from refurbq.modelling.variations.search.climber import Climber, Peak
from refurbq.modelling.variations.search.spaces import (
    OpenStore,
    Space,
    can_open,
    free_shares,
    subproblems,
)
from refurbq.modelling.variations.search.survey import Survey, nearest_zero
from refurbq.modelling.variations.settings import Settings, Side, valid_settings

# A climb's steps are shares of a range. They are too coarse for a peak within this share of zero,
# so the range is then narrowed to this many times the peak's distance, and searched again.
_TOO_NEAR = 0.005
_NARROWED = 150


class Peaks(NamedTuple):
    best: Peak
    idle: Peak | None
    refurbishing: Peak | None
    """The best with an open store, even if `idle` earns more."""
    converged: bool
    """Whether every climb did."""


class Search:
    """One variation in one scenario."""

    def __init__(self, variation: Methods, scenario: Scenario) -> None:
        self.combinations = list(valid_settings(variation, scenario))
        self.climber = Climber(variation, scenario)

    def peaks(self) -> Peaks:
        """In a tie, nothing is refurbished, and the first options are taken."""
        idle_peaks: list[Peak] = []
        open_peaks: list[Peak] = []
        for settings in self.combinations:
            idle_peaks += self._peaks(settings, is_open=False)
            open_peaks += self._sharpened(self._peaks(settings, is_open=True))
            self.climber.forget()
            settings.at.cache_clear()
        idle = self.climber.best(idle_peaks)
        best = self.climber.best([idle, *open_peaks] if idle else open_peaks)
        if best is None:
            raise InfeasibleError(
                f"no feasible policy: without refurbishing, {self.climber.why_not_idle}, and no "
                "refurbishing policy was found that meets every constraint"
            )
        converged = all(peak.converged or _is_closing(peak) for peak in idle_peaks + open_peaks)
        refurbishing = self.climber.best(peak for peak in open_peaks if not _is_closing(peak))
        return Peaks(best, idle, refurbishing, converged)

    def _sharpened(self, peaks: list[Peak]) -> list[Peak]:
        best = self.climber.best(peaks)
        return [self.climber.sharpened(best), *(p for p in peaks if p is not best)] if best else []

    def _peaks(self, settings: Settings, is_open: bool) -> list[Peak]:
        if is_open:
            peaks = self._open_peaks(settings)
        else:
            peaks = Survey(self.climber, [Space(settings)]).all_peaks()
        best = self.climber.best(peaks)
        if best is None or (box := list(_narrowed(best))) == settings.box:
            return peaks
        closer = settings.narrowed(box)
        sharper = self._peaks(closer, is_open) if closer.landmarks else []
        return sharper + [peak for peak in peaks if not (sharper and _is_within(peak, box))]

    def _open_peaks(self, settings: Settings) -> list[Peak]:
        if not can_open(settings):
            return []
        rule = settings.at(settings.landmarks[0]).batch.rule
        if rule in PAPER_RULES:
            return self._under_rule(settings, rule)

        # As in `optimize`, free shares climb on from the optimum of each of the paper's rules.
        by_rule = [self.climber.best(self._under_rule(settings, each)) for each in PAPER_RULES]
        ordered = [peak for peak in by_rule if peak]
        free = free_shares(settings)
        for peak in ordered:
            assert isinstance(peak.space, OpenStore)
            free.starts.append(peak.space.as_free(peak.point))
        return ordered + self.climber.peaks_in([free])

    def _under_rule(self, settings: Settings, rule: Rule) -> list[Peak]:
        steps = list(subproblems(settings, rule))
        return Survey(self.climber, steps).all_peaks() if steps else []


def _narrowed(peak: Peak) -> Iterator[Side]:
    settings = peak.space.settings
    ranges = settings.decisions.ranges.values()
    for value, (low, high), stated in zip(peak.values, settings.box, ranges, strict=True):
        zero = nearest_zero((low, high))
        distance = abs(value - zero)
        if tolerances.LAST_DIGIT * (stated.high - stated.low) < distance < _TOO_NEAR * (high - low):
            yield max(low, zero - _NARROWED * distance), min(high, zero + _NARROWED * distance)
        else:
            yield low, high


def _is_within(peak: Peak, box: list[Side]) -> bool:
    return all(low <= value <= high for value, (low, high) in zip(peak.values, box, strict=True))


def _is_closing(peak: Peak) -> bool:
    """Profit is infinitely steep where the store closes, and that is a candidate of its own."""
    return 0 < peak.state.demand.supply < tolerances.SAME_START * peak.state.returns
