"""What becomes of the paper's results when cannibalization and elasticity are untied from δ."""

import numpy as np
import pandas as pd

from refurbq.engine.outcomes.interface import optimize
from refurbq.experiments.solving.sweep import sweep
from refurbq.inputs.scenario.schema import DELTA, RULE, Scenario
from refurbq.inputs.scenario.varying import vary
from refurbq.studies.robustness import conclusion_checks
from refurbq.studies.robustness.drawn_scenarios import CANNIBALIZATION, ELASTICITY, anchored

# What we call moderate. These span the doubt that `refurbq init` suggests, and are not measured.
_SHARES, _ELASTICITIES = (0.2, 0.4, 0.6), (3, 5, 8)


def elasticities(scenario: Scenario) -> pd.DataFrame:
    """The optimum as the demand line turns about the paper's optimal price and demand."""
    best, tables = optimize(scenario), []
    if own := best.market["elasticity"]:
        base = anchored(scenario, best.refurbished_demand, own)
        shares = sorted({*_SHARES, scenario.market.line().cannibalization})
        tables = [
            sweep(base, {CANNIBALIZATION: shares, ELASTICITY: np.geomspace(2, max(own, 3), 25)})
        ]
    names = {CANNIBALIZATION: "cannibalization", ELASTICITY: "elasticity"}
    columns = [*names.values(), "gain", "profit", "refurbished_price", "supply"]
    return pd.DataFrame(tables[0].rename(columns=names) if tables else None, columns=columns)


def conclusions(scenario: Scenario, deltas: list[float], material: float) -> pd.DataFrame:
    """Every conclusion in the paper's market, at moderate cannibalization, and with both moderate.

    Each line passes through the optimum under priority on grade, so δ must let that refurbish.
    """
    base = vary(scenario, conclusion_checks.BASE)
    optima = sweep(vary(base, {RULE: "grade"}), {DELTA: deltas}).query("supply > 0")
    papers = [vary(base, {DELTA: delta}) for delta in optima[DELTA]]
    points = list(zip(papers, optima.refurbished_demand, strict=True))
    untied = [(vary(s, {CANNIBALIZATION: c}), buyers) for s, buyers in points for c in _SHARES]
    groups = {
        "paper": papers,
        "cannibalization": [each for each, _ in untied],
        "both": [anchored(each, buyers, e) for each, buyers in untied for e in _ELASTICITIES],
    }
    solved = {
        name: conclusion_checks.solve(each, len(each)) for name, each in groups.items() if each
    }
    return conclusion_checks.by_regime(solved, material)
