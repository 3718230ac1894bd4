"""How a conclusion fared in many scenarios, in a few words for a table's cell."""

from collections.abc import Callable

import pandas as pd

# A rarer reversal is left to the result tables, and a commoner one is set in bold.
LEAST_SHOWN = 0.01
_LEAST_STRESSED = 0.1
_NO_CASE = "no case"


def support_in_percent(outcomes: pd.Series) -> str:
    """For a row of `conclusion_checks.by_regime`.

    >>> row = {"count": 50, "holds": 0.38, "holds_in_part": 0, "reverses": 0.62}
    >>> support_in_percent(pd.Series(row))
    '38%, **reversed in 62%**'
    >>> support_in_percent(pd.Series(row | {"holds_in_part": 0.25, "reverses": 0.004}))
    '13%, in part in 25%'
    """
    if not outcomes["count"]:
        return _NO_CASE
    return _support(outcomes, f"{outcomes.holds - outcomes.holds_in_part:.0%}", "{:.0%}".format)


def support_in_cases(outcomes: pd.Series) -> str:
    """The same where the cases are too few for percentages.

    >>> row = {"count": 45, "holds": 40 / 45, "holds_in_part": 5 / 45, "reverses": 1 / 45}
    >>> support_in_cases(pd.Series(row))
    '35 of 45, in part in 5, reversed in 1'
    """
    count = outcomes["count"]
    if not count:
        return _NO_CASE

    def cases(share: float) -> str:
        return f"{share * count:.0f}"

    return _support(
        outcomes, f"{cases(outcomes.holds - outcomes.holds_in_part)} of {count:.0f}", cases
    )


def _support(outcomes: pd.Series, in_full: str, amount: Callable[[float], str]) -> str:
    is_shown = outcomes.holds_in_part >= LEAST_SHOWN
    in_part = f", in part in {amount(outcomes.holds_in_part)}" if is_shown else ""
    return in_full + in_part + _reversal(outcomes.reverses, amount(outcomes.reverses))


def _reversal(share: float, amount: str) -> str:
    if share < LEAST_SHOWN:
        return ""
    return f", **reversed in {amount}**" if share >= _LEAST_STRESSED else f", reversed in {amount}"
