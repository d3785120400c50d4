"""Fuzzy ISODATA, now called fuzzy c-means, for a given number of centres: step 3 of Gao (1990).

Z is n things by t principal components, V is C centres by t, and R, the memberships, is C by n.
"""

import numpy as np
from scipy.spatial.distance import cdist

from snob_modern.table import Floats

STARTS = 8
"""The paper makes one random start, which often leaves two centres in one cluster."""

TOLERANCE = 1e-3
"""R and V are stable when no element of either moves by more than this."""

_TRIAL_ITERATIONS = 10
_MAX_ITERATIONS = 300
_NO_DISTANCE = 1e-100  # stands for a squared distance of zero, so that (12) has its limit


def memberships(z: Floats, centres: Floats, fuzziness: float) -> tuple[Floats, Floats]:
    """R by (12), and R to the power mu.

    R[i, j] is 1 / sum over p of (d[i, j]^2 / d[p, j]^2) ^ (1 / (mu - 1)), d being the distance.
    """
    squares = cdist(centres, z, "sqeuclidean") + _NO_DISTANCE
    nearness = squares.min(axis=0) / squares  # at most 1, so that its power cannot overflow
    r = nearness ** (1 / (fuzziness - 1))
    totals = r.sum(axis=0)
    r /= totals
    return r, r * nearness * totals ** (1 - fuzziness)  # which saves a second power of a matrix


def find_centres(z: Floats, n_centres: int, fuzziness: float, rng: np.random.Generator) -> Floats:
    """V: run several random starts a little way, and the most promising until it is stable."""
    starts = [
        _iterate(z, _random_centres(z, n_centres, rng), fuzziness, _TRIAL_ITERATIONS)
        for _ in range(STARTS)
    ]
    best = min(starts, key=lambda centres: _objective(z, centres, fuzziness))
    return _iterate(z, best, fuzziness, _MAX_ITERATIONS)


def _iterate(z: Floats, centres: Floats, fuzziness: float, most: int) -> Floats:
    r, weights = memberships(z, centres, fuzziness)
    for _ in range(most):
        old_r, old_centres = r, centres
        totals = weights.sum(axis=1, keepdims=True)
        centres = np.divide(weights @ z, totals, out=centres.copy(), where=totals > 0)  # (13)
        r, weights = memberships(z, centres, fuzziness)
        if np.abs(centres - old_centres).max() < TOLERANCE and np.abs(r - old_r).max() < TOLERANCE:
            break
    return centres


def _objective(z: Floats, centres: Floats, fuzziness: float) -> float:
    """J of (1) with R to the power mu, which (12) and (13) minimise."""
    _, weights = memberships(z, centres, fuzziness)
    return float((weights * cdist(centres, z, "sqeuclidean")).sum())


def _random_centres(z: Floats, n_centres: int, rng: np.random.Generator) -> Floats:
    """Things drawn in proportion to their squared distance from those already drawn."""
    chosen, squares = [], np.full(len(z), np.inf)
    for _ in range(n_centres):
        total = squares.sum()
        chosen.append(rng.choice(len(z), p=squares / total if 0 < total < np.inf else None))
        squares = np.minimum(squares, ((z - z[chosen[-1]]) ** 2).sum(axis=1))
    return z[chosen]
