"""What bears on the calibrated slope k, and on our other readings of the paper."""

import numpy as np
import pandas as pd

from refurbq.experiments.results.reading import Results, by_delta, refurbishing, scenario_of, split
from refurbq.studies.replication.config import SCV, SLOPE
from refurbq.studies.replication.plateau import plateau_of, supply_at_prices
from refurbq.studies.replication.published import Published, half_a_digit
from refurbq.studies.replication.table2 import against_table
from refurbq.studies.replication.variants import OUR_READING


def slope_evidence(slopes: pd.DataFrame, published: Published) -> pd.DataFrame:
    """At each dismantling slope k: the cells of Table 2 that match, the stretch's ends, and the
    supply at the two prices that the paper quotes and at the furthest that round to them."""
    quoted = dict(zip(("first", "last"), published.plateau.price, strict=True))
    prices = {f"supply_at_{end}_quote": price for end, price in quoted.items()}
    for end, price in quoted.items():
        prices[f"supply_below_{end}_quote"] = price - half_a_digit(price)
        prices[f"supply_above_{end}_quote"] = price + half_a_digit(price)
    rows = []
    for slope, table in slopes.groupby(SLOPE):
        results = split(table, "experiment")
        matches = against_table(results["repeatability"], published).match.sum()
        found = plateau_of(results["priority"])
        ends = found.price + found.supply if found else [np.nan] * 4
        scenario = scenario_of(results["priority"].iloc[0])
        supplies = supply_at_prices(scenario, list(prices.values()))
        rows.append((slope, matches, *ends, *supplies))
    of_ends = ["first_price", "last_price", "first_supply", "last_supply"]
    return pd.DataFrame(rows, columns=["slope", "cells_matched", *of_ends, *prices])


def reading_evidence(
    readings: pd.DataFrame, ours: Results, others: Results, published: Published, delta: float
) -> pd.DataFrame:
    """Under each reading: the cells of Table 2 that match, both scenarios' optimal profit, and
    what becomes of Figures 3 and 4.

    `ours` has the experiments under our reading, and `others` a table of them for each other one.
    Figure 3 is measured at the solved δ nearest to `delta`.
    """
    experiments = {table.variant[0]: split(table, "experiment") for table in others.values()}
    rows = []
    for change, table in split(readings, "variant").items():
        results = split(table, "experiment")
        compared = against_table(results["repeatability"], published)
        whole = ours if change == OUR_READING else experiments[change]
        supply = by_delta(whole["variability_refurbishing"], SCV["refurbishing"], "supply")
        nearest = supply.iloc[np.abs(supply.index - delta).argmin()]
        steady = nearest.iloc[0]
        erratic = nearest.iloc[-1]
        rows.append(
            {
                "reading": change,
                "cells_matched": compared.match.sum(),
                "single_grade_profit": results["single_grade"].profit.item(),
                "graded_profit": results["graded"].profit.item(),
                "figure4_optima": len(whole["repeatability"]),
                "figure4_refurbishing": len(refurbishing(whole["repeatability"])),
                "figure3_delta": nearest.name,
                "figure3_supply_change": erratic / steady - 1 if steady > 0 else np.nan,
                "figure3_optima": len(whole["variability_refurbishing"]),
                "figure3_refurbishing": len(refurbishing(whole["variability_refurbishing"])),
            }
        )
    return pd.DataFrame(rows)
