"""Simulated means, and their confidence intervals."""

import numpy as np

from refurbq.arrays import Array

BATCHES = 64
"""The parts of a replication, over which its outputs are regressed on its controls."""


def half_width(samples: Array) -> float:
    """Half the 95% Student interval of the mean of independent replications."""
    from scipy.special import stdtrit  # slow to load, and only a simulation needs it

    count = len(samples)
    return float(stdtrit(count - 1, 0.975) * np.std(samples, ddof=1) / np.sqrt(count))


def controlled_means(outputs: Array, controls: Array) -> Array:
    """Each replication's means, less the luck that some controls with a mean of zero explain.

    Both are by replication, batch and column. A replication's coefficients are regressed on the
    batches of the others only, so they are independent of its own controls and add no bias.
    """
    means = outputs.mean(axis=1)
    products = np.einsum("rbi,rbj->rij", controls, outputs - means[:, None])
    return less_luck(means, products, controls)


def less_luck(means: Array, products: Array, controls: Array) -> Array:
    """The same from sums, so that the outputs of each batch need not be kept.

    `products` are the sums over a replication's batches of each control times each output's
    distance from its mean there.
    """
    batches = controls.shape[1]
    spread = controls.std(axis=(0, 1))
    scale = 1 / np.where(spread > 0, spread, np.inf)
    design = np.concatenate([controls * scale, np.ones((*controls.shape[:2], 1))], axis=-1)
    gram = np.einsum("rbi,rbj->rij", design, design)
    # Two controls can be the same, as a return's value and its count are with one grade. The
    # matrix then has no inverse, so we take the pseudo-inverse.
    inverse = np.linalg.pinv(gram.sum(axis=0) - gram, rcond=1e-11, hermitian=True)
    centres = design.mean(axis=1)
    weights = np.einsum("ri,rij->rj", centres[:, :-1], inverse[:, :-1])

    # The regression's sums have a part within the replications, and a part between them.
    of_products = weights[:, :-1] * scale
    within = of_products @ products.sum(axis=0) - np.einsum("ri,rij->rj", of_products, products)
    of_means = batches * weights @ centres.T
    np.fill_diagonal(of_means, 0)
    between = of_means @ (means - means.mean(axis=0))
    return means - within - between
