"""Reclassifying: one pass over the things, with the paper's rule for ties.

Codes and sums have three rows for class t: the class at 3t, its subclasses at 3t + 1 and 3t + 2.
A thing's membership is the row of its subclass.
"""

import numpy as np

from snob_modern.jit import inline, kernel
from snob_modern.measure import price_list, samprob
from snob_modern.sums import BLOCK, Population, add_thing, read_block
from snob_modern.table import Floats, Ints

TIE = 2.0**-20
"""Costs this close, in nits, are equal: otherwise rounding would part the two machines."""

# Lehmer's generator, whose products fit the KDF9's 48-bit integers.
MODULUS = 2**31 - 1
MULTIPLIER = 16807


def seed_generator(seed: int) -> Ints:
    """The generator's state, in a one-element array that `classify` advances."""
    return np.array([seed % (MODULUS - 1) + 1], dtype=np.int64)


@inline
def _cheapest(costs: Floats, sizes: Floats, n: int, generator: Ints) -> int:
    """Choose among n candidates: least cost, then fewest things so far, then at random."""
    least, next_least, chosen = np.inf, np.inf, 0
    for i in range(n):
        chosen = i if costs[i] < least else chosen
        least, next_least = min(least, costs[i]), min(next_least, max(least, costs[i]))
    return chosen if next_least > least + TIE else _break_tie(costs, sizes, n, least, generator)


@inline
def _break_tie(costs: Floats, sizes: Floats, n: int, least: float, generator: Ints) -> int:
    fewest, tied, chosen = np.inf, 0, 0
    for i in range(n):
        if costs[i] <= least + TIE:
            if sizes[i] < fewest:
                fewest, tied, chosen = sizes[i], 0, i
            if sizes[i] == fewest:
                tied += 1
    if tied > 1:
        generator[0] = generator[0] * MULTIPLIER % MODULUS
        to_pass = generator[0] * tied // MODULUS
        for i in range(n):
            if costs[i] <= least + TIE and sizes[i] == fewest:
                if to_pass == 0:
                    chosen = i
                to_pass -= 1
    return chosen


@kernel
def classify(
    values: Floats,
    population: Population,
    codes: Floats,
    members: Ints,
    subclasses_only: bool,
    generator: Ints,
) -> tuple[Floats, int, int]:
    """Give each thing its cheapest class, then its cheaper subclass, and update `members`.

    Returns the sums of the subclasses (the rows of the classes stay zero), the number of things
    that changed class, and the number that changed class or subclass.
    """
    n_classes, prices = len(codes) // 3, price_list(codes, population)
    sums = np.zeros(codes.shape)
    costs, sizes = np.zeros(n_classes), np.zeros(n_classes)
    pair_costs, pair_sizes = np.zeros(2), np.zeros((n_classes, 2))
    moved = reshuffled = 0
    for start in range(0, len(values), BLOCK):
        rows = np.arange(start, min(start + BLOCK, len(values)))
        block = read_block(values, rows, population)
        subtotal = np.zeros(codes.shape)  # as in `accumulate`, so that rounding does not build up
        for s in range(len(rows)):
            t = former = members[start + s] // 3
            if not subclasses_only:
                for u in range(n_classes):
                    costs[u] = samprob(block, s, prices, 3 * u)
                t = _cheapest(costs, sizes, n_classes, generator)
                sizes[t] += 1
            for k in range(2):
                pair_costs[k] = samprob(block, s, prices, 3 * t + 1 + k)
            k = _cheapest(pair_costs, pair_sizes[t], 2, generator)
            pair_sizes[t, k] += 1
            subclass = 3 * t + 1 + k
            add_thing(block, s, subtotal, subclass, 1.0)
            moved += t != former
            reshuffled += subclass != members[start + s]
            members[start + s] = subclass
        sums += subtotal
    return sums, moved, reshuffled
