"""Measure speed in one run and write docs/performance.md: `make bench`."""

import os
import platform
from pathlib import Path

# One thread for linear algebra, so that "one core" means one core.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import busy_caps
import draws
import jinja2
import maps
import measurements
import networks
import peaks
import questions
import simulators

from refurbq.experiments.exhibits.house.markup import short
from refurbq.files import write_text
from refurbq.studies.prose import wrapped

DEFAULT = "extends: config/config.yaml"
STEPS = {
    "matrix": measurements.paper_matrix,
    "batches": measurements.batches,
    "evolution": measurements.evolution,
    "caps_errors": busy_caps.errors,
    "caps_grades": busy_caps.many_grades,
    "scaling": measurements.scaling,
    "simulator": measurements.simulator,
    "any_network": simulators.any_network,
    "network": networks.network,
    "questions": questions.questions,
    "long_life": questions.long_life,
    "variations": questions.variations,
    "peaks": peaks.misses,
    "draws": draws.of_the_library,
    "variation_draws": draws.of_a_variation,
    "maps": maps.large_map,
    "large": lambda: measurements.many_optima(1000, 100),
    "start": measurements.start,
    "paper": lambda: measurements.workflow(DEFAULT, "paper"),
    "build": lambda: measurements.workflow(DEFAULT),
    "advice": measurements.advice,
    "reports": measurements.reports,
}


def main() -> None:
    figures = {}
    for name, step in STEPS.items():
        figures[name] = step()
        print(name, figures[name], flush=True)
    template = Path(__file__).with_name("performance.md.jinja").read_text(encoding="utf-8")
    page = jinja2.Template(template, trim_blocks=True, keep_trailing_newline=True).render(
        **figures,
        machine=f"{os.cpu_count()} cores, {platform.machine()} {platform.system()}",
        python=platform.python_version(),
        short=short,
    )
    write_text("docs/performance.md", wrapped(page))


if __name__ == "__main__":
    main()
