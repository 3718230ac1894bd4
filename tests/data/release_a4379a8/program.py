"""A user's program, written against commit a4379a8. Do not edit it, or `expected.json`, which
holds what it printed there."""

import json
import sys
from dataclasses import asdict
from typing import NamedTuple

import refurbq
from refurbq import modelling, network, pipeline

GRADED = "tests/data/format_1/scenario.yaml"


class Own(NamedTuple):
    dismantled: float
    binding: bool
    wait: float


class Offer(modelling.Variation):
    """It replaces one of our terms, and has columns with names that a later release may want."""

    least: modelling.Share = 0.1

    def decisions(self, scenario):
        return {"offer": modelling.Between(0, 0.1), "new_demand": [1, 2]}

    def scenario(self, scenario, chosen):
        delta = 0.8 + chosen["offer"]
        servers = {"stations.refurbishing.servers": chosen["new_demand"]}
        return modelling.changed(scenario, {"market.willingness_to_pay": delta} | servers)

    def money(self, state):
        offer = -0.8 * state.chosen["offer"] ** 2 - 0.001 * state.chosen["new_demand"]
        return {"offer": offer, "manufacturing": -0.24 * state.demand.new}

    def limits(self, state):
        return {"quota": state.refurbished_share - self.least}

    def columns(self, state) -> Own:
        return Own(-1.0, True, state.solution.stations["refurbishing"].wait)


def run():
    graded = refurbq.load_scenario(GRADED, {"policy.priority": "grade"})
    best = Offer().optimize(graded)
    rows = refurbq.sweep(graded, {"parameters.least": [0]}, model=Offer, check={"orders": 1e5})
    row = json.loads(rows.iloc[0].to_json())
    desk = network.Network(
        {"desk": network.Station()}, {("desk", "a"): network.Visit(1, 1, {}, 0.5)}
    )
    simulated = network.simulate(desk, 2e4)
    return {
        "values": {
            "package_version": refurbq.__version__,
            "names": dict.fromkeys([*refurbq.__all__, *modelling.__all__, *network.__all__], True),
            "snakefile": pipeline.SNAKEFILE.name,
            "best": {"profit": best.profit, "gain": best.gain, "chosen": best.chosen},
            "terms": best.terms,
            "row": {key: row[key] for key in ("profit", "new_demand", *Own._fields)},
            "columns": dict.fromkeys(row, True),
        },
        "types": {"row": row, "simulate": asdict(simulated.stations_ci["desk"])},
    }


if __name__ == "__main__":
    json.dump(run(), sys.stdout)
