"""A model of your own, which `refurbq.sweep` and a config run as they run ours.

Start from `Variation`, which states only what differs from the paper and leaves the search to the
library. A model with other variables is a function, under the decorator `model`. It can be built
from the pieces `flows_of`, `demand_at`, `paper_network`, `profit_terms` and `maximize`.
"""

from refurbq.inputs.parsing.fields import Count, Share
from refurbq.modelling.climbing.box import maximize
from refurbq.modelling.climbing.cube import Trial
from refurbq.modelling.climbing.hills import Maximum
from refurbq.modelling.demand import Demand, demand_at
from refurbq.modelling.flows import Flows, flows_of
from refurbq.modelling.functions import model
from refurbq.modelling.parameters import Amount, CalendarTime, Parameters, WorkTime
from refurbq.modelling.profit import profit_terms
from refurbq.modelling.scenarios import PAPER_KEYS, changed
from refurbq.modelling.stations import paper_network
from refurbq.modelling.variations.decisions import Between, Option
from refurbq.modelling.variations.definition import Variation
from refurbq.modelling.variations.state import Optimum, State

__all__ = [
    "PAPER_KEYS",
    "Amount",
    "Between",
    "CalendarTime",
    "Count",
    "Demand",
    "Flows",
    "Maximum",
    "Optimum",
    "Option",
    "Parameters",
    "Share",
    "State",
    "Trial",
    "Variation",
    "WorkTime",
    "changed",
    "demand_at",
    "flows_of",
    "maximize",
    "model",
    "paper_network",
    "profit_terms",
]
