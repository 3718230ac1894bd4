"""The stock on today's shelf where the model infers it, and the doubts that this may raise."""

from refurbq.outcomes.doubts import Doubt
from refurbq.outcomes.input_warnings import years_in
from refurbq.outcomes.outcome import Outcome

# A shelf is implausible if it would last longer than this, and has more than a few units.
_LONGEST_COVER = 0.25  # years
_FEW_UNITS = 5
# The saving on the shelf is much of a gain from this share of it on.
_MUCH_OF_THE_GAIN = 0.25
_ALL_OF_THE_GAIN = 0.99


def inferred_shelf(today: Outcome | None) -> float | None:
    """Its mean units. None if the firm states them, or has no shelf."""
    if today is None or today.service_level is None:
        return None
    facts = today.scenario.today
    return today.jobs["store"] if facts and facts.stock is None else None


def doubtful_shelf(policy: Outcome, today: Outcome | None) -> list[Doubt]:
    """For a `policy` whose gain over today rests on the inferred shelf."""
    units = inferred_shelf(today)
    if today is None or units is None:
        return []
    reasons = []
    cover = years_in(today.scenario, units / today.supply)
    if cover > _LONGEST_COVER and units > _FEW_UNITS:
        reasons.append(f"That is {12 * cover:,.0f} months of sales.")

    gain = policy.profit - today.profit
    saving = today.scenario.stations.store.holding_cost * (units - policy.jobs["store"])
    if gain > 0 and saving > _ALL_OF_THE_GAIN * gain:
        reasons.append("Holding fewer makes all of the gain over today.")
    elif gain > 0 and saving > _MUCH_OF_THE_GAIN * gain:
        reasons.append(f"Holding fewer makes {saving / gain:.0%} of the gain over today.")
    if not reasons:
        return []
    rounded = float(f"{units:.3g}")
    inferred = f"From your service level, we infer {rounded:,g} units on today's shelf."
    return [Doubt(" ".join([inferred, *reasons, "If that is wrong, state {}"]), ("today.stock",))]
