"""Check an optimum of the formulas by simulation. docs/simulation.md has the method."""
