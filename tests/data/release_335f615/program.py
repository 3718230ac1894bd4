"""A user's program, written against commit 335f615. Do not edit it, or `expected.json`, which
holds what it printed there. `template.yml` is the file that `refurbq init` wrote."""

import contextlib
import io
import json
import sys

import refurbq
from refurbq.cli.main import main

PHONE = "tests/data/release_335f615/template.yml"
GRADED = "tests/data/format_1/scenario.yaml"
ARRANGED = "tests/data/format_1/arrangements.yaml"


def command(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        status = main([*arguments, "--json"])
    return {"status": status, "json": json.loads(out.getvalue())}


def run():
    by_grade = refurbq.load_scenario(PHONE, {"policy.priority": "grade"})
    capped = refurbq.load_scenario(PHONE)
    short = {"horizon": 20, "replications": 2, "cores": 1}
    # The second level overloads the evaluation station, whatever the policy.
    swept = refurbq.sweep(refurbq.load_scenario(GRADED), {"stations.evaluation.mean_time": [1, 99]})
    return {
        "values": {
            "names": dict.fromkeys(refurbq.__all__, True),
            "optimize": refurbq.optimize(by_grade).to_dict(),
            "evaluate": refurbq.evaluate(capped, "$560", caps=[180, 140, 0]).to_dict(),
            "simulate": refurbq.simulate(capped, "$560", caps=[9, 5, 0], **short).to_dict(),
            "broker": refurbq.optimize(refurbq.load_scenario(ARRANGED)).to_dict(),
            "example": refurbq.example_scenario({"market.new_price": "$650"}).market.new_price,
            "sweep": {
                "feasible": swept.feasible.tolist(),
                "profits": [repr(round(profit, 8)) for profit in swept.profit],
                "columns": dict.fromkeys(swept.columns, True),
            },
        },
        "types": {"optimize": command("optimize", PHONE), "compare": command("compare", PHONE)},
    }


if __name__ == "__main__":
    json.dump(run(), sys.stdout)
