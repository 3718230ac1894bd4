import pandas as pd
from job import Job, run
from matplotlib.figure import Figure
from tables import experiments, published

from refurbq.plots import model, paper, replication, validation
from refurbq.plots.style import save
from refurbq.scenario.schema import Scenario
from refurbq.study.evidence import best_limits
from refurbq.study.results import read
from refurbq.study.surface import profit_surface


def draw(name: str, job: Job) -> Figure:
    results = experiments(job)
    match name:
        case "figure1":
            return model.network()
        case "figure2":
            return paper.variability(results["variability_manufacturing"], "manufacturing")
        case "figure3":
            return paper.variability(results["variability_refurbishing"], "refurbishing")
        case "figure4":
            return paper.repeatability(results["repeatability"])
        case "figure5":
            return paper.priority(results["priority"])
        case "free_rule":
            return paper.free_rule(results["priority"], results["wear"])
        case "profit_surface":
            return model.profit_surface(profit_surface(Scenario(**job.params["scenario"])))
        case "policy_map":
            return replication.policy_map(best_limits(results["policy_map"]), published(job))
        case "calibration":
            evidence = pd.read_csv(job.inputs[0])
            return replication.calibration(evidence, published(job), job.params["slope"])
        case "validation":
            return validation.validation(read(job.inputs[0]))
    raise ValueError(f"no figure is called {name}")


def main(job: Job) -> None:
    figure = draw(job.outputs[0].stem, job)
    for path in job.outputs:
        save(figure, path)


run(main)
