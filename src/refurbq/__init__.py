from refurbq.errors import InfeasibleError, InputError, RefurbqError
from refurbq.outcome import Outcome, evaluate, optimize
from refurbq.scenario.load import load_scenario
from refurbq.scenario.schema import Scenario
from refurbq.simulate.simulation import Simulation, simulate
