"""Demand → flows → congestion → profit, as pure functions on arrays.

Classes lie on the first two axes (return count, grade) and any batch of policies on the axes
after them, so that a whole curve is computed in one call. docs/model.md has the equations.
"""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Values = Array | float

# Added to a denominator that is zero only where its numerator is zero too.
TINY = 1e-150
