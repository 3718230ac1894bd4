"""The experiments that the replication reads, and the axes that it expects them to have."""

from refurbq.scenario.schema import ETA, RULE

LATER_RETURN = "returns.probability.1"
SLOPE = "market.dismantle_price_slope"
SCV = {
    "manufacturing": "stations.manufacturing.scv",
    "consumers": "stations.consumers.scv",
    "evaluation": "stations.evaluation.scv",
    "refurbishing": "grades.*.refurbish_scv",
}
PAPER_AXES: dict[str, list[str]] = {
    **{f"variability_{station}": [key] for station, key in SCV.items()},
    "jackson": [],
    "repeatability": [LATER_RETURN, ETA],
    "priority": [RULE],
}
OUR_AXES = {"wear": [RULE], "policy_map": [LATER_RETURN, ETA]}
CLAIM_EXPERIMENTS = [*PAPER_AXES, "wear"]
