"""What caps on stock gain over the paper's rules, in the calibrated model."""

import math

import numpy as np
import pandas as pd

from refurbq.engine.outcomes.interface import evaluate, gain_at
from refurbq.experiments.results.reading import by_delta, scenario_of
from refurbq.inputs.parsing.fields import plain
from refurbq.inputs.scenario.schema import DELTA, RULE, Scenario

COMPARED = ("none", "grade", "stock")
_SUBSTITUTION = "market.stockout_substitution"


def gains(optima: pd.DataFrame) -> pd.DataFrame:
    """Against δ, the gain under each rule, and with free stock and no stockouts."""
    wide = by_delta(optima, "rule", "gain")[[*COMPARED, "bound"]]
    wide["caps"] = by_delta(optima, "rule", "caps").stock.map(lambda caps: str(plain(caps)))
    profit = by_delta(optima, "rule", "profit")
    wide["share_of_profit"] = profit.stock / profit.grade - 1  # the lead of caps
    return wide.reset_index(names="willingness_to_pay")


def prices(optima: pd.DataFrame) -> pd.DataFrame:
    """The gain as the price alone moves from each rule's optimum; empty where that is unstable."""
    best = {
        row[RULE]: evaluate(scenario_of(row), row.refurbished_price, row.shares, caps=row.caps)
        for _, row in optima.iterrows()
    }
    grid = best["stock"].refurbished_price * np.linspace(0.975, 1.03, 1101)
    return pd.DataFrame({"price": grid} | {rule: gain_at(best[rule], grid) for rule in COMPARED})


def substitution(optima: pd.DataFrame) -> pd.DataFrame:
    """What caps add to the best rule on grades, as more buyers turn to new at an empty store."""
    wide = optima.pivot(index=[DELTA, _SUBSTITUTION], columns=RULE, values="gain")
    wide["advantage"] = wide.stock - wide.grade
    return wide.reset_index(names=["willingness_to_pay", "substitution"])


def volumes(scenario: Scenario) -> dict[str, dict[str, float]]:
    """The cases of an axis along which buyers and servers grow in proportion."""
    sizes = {"market.size": scenario.market.size}
    for name, station in scenario.stations:
        if servers := getattr(station, "servers", 0):
            sizes[f"stations.{name}.servers"] = servers
    return {
        str(volume): {key: size * volume for key, size in sizes.items()}
        for volume in (1, 3, 10, 30, 100)
    }


def scale(optima: pd.DataFrame) -> pd.DataFrame:
    """The lead of caps over priority on grade, at each volume."""
    by_volume = optima.assign(volume=optima.volume.astype(int)).set_index([RULE, "volume"])
    grade = by_volume.loc["grade"]
    lead = by_volume.profit["stock"] - grade.profit
    shares = {
        "share_of_gain": lead / grade.gain.replace(0, math.nan),
        "share_of_profit": lead / grade.profit,
    }
    return pd.DataFrame(shares).reset_index()
