"""The one kind of linear system that the decomposition needs, for rates and for variability."""

import numpy as np

# Up to this many unknowns, a dense solver is the quicker, and SciPy need not be imported.
_FEW_UNKNOWNS = 150


def fixed_point(constants: list[float], weights: list[dict[int, float]]) -> list[float]:
    """The x for which x[j] = constants[j] + Σ_i x[i] weights[i][j]. A missing weight is 0.

    >>> fixed_point([1, 0], [{1: 1}, {0: 0.5}])
    [2.0, 2.0]
    """
    size = len(constants)
    if size <= _FEW_UNKNOWNS:
        matrix = np.identity(size)
        for i, onward in enumerate(weights):
            for j, weight in onward.items():
                matrix[j, i] -= weight
        return np.linalg.solve(matrix, np.array(constants, float)).tolist()

    from scipy import sparse
    from scipy.sparse.linalg import splu

    values = [weight for onward in weights for weight in onward.values()]
    rows = [j for onward in weights for j in onward]
    columns = [i for i, onward in enumerate(weights) for _ in onward]
    passed_on = sparse.csc_array((values, (rows, columns)), shape=(size, size), dtype=float)
    factors = splu(sparse.eye_array(size, format="csc") - passed_on)
    return factors.solve(np.array(constants, float)).tolist()
