"""Reclassifying: one pass over the things, with the paper's rule for ties.

Codes and sums have three rows for class t: the class at 3t, its subclasses at 3t + 1 and 3t + 2.
A thing's membership is the row of its subclass.
"""

import numpy as np

from snob_modern.jit import inline, kernel
from snob_modern.measure import block_costs, price_list, samprob
from snob_modern.sums import BLOCK, Block, Population, block_sums, read_block
from snob_modern.table import Floats, Ints

TIE = 2.0**-20
"""Costs this close, in nits, are equal: otherwise rounding would part the two machines."""

# Lehmer's generator, whose products fit the KDF9's 48-bit integers.
MODULUS = 2**31 - 1
MULTIPLIER = 16807

_TIED = -1


def seed_generator(seed: int) -> Ints:
    """The generator's state, in a one-element array that `classify` advances."""
    return np.array([seed % (MODULUS - 1) + 1], dtype=np.int64)


@inline
def _random(choices: int, generator: Ints) -> int:
    """One of 0 to choices - 1."""
    generator[0] = generator[0] * MULTIPLIER % MODULUS
    return generator[0] * choices // MODULUS


@kernel
def classify(
    values: Floats,
    population: Population,
    codes: Floats,
    members: Ints,
    subclasses_only: bool,
    generator: Ints,
) -> Floats:
    """Give each thing its cheapest class, then its cheaper subclass, and update `members`.

    Returns the sums of the subclasses; the rows of the classes stay zero. In each block the clear
    cases are settled first, which is quick, and then the ties in the order of the things.
    """
    n_classes, prices = len(codes) // 3, price_list(codes, population)
    class_prices = prices[::3].copy()[: 0 if subclasses_only else n_classes]
    extra_prices = prices[2::3] - prices[1::3]  # what the second subclass costs above the first
    class_sizes, subclass_sizes = np.zeros(n_classes), np.zeros((n_classes, 2))
    sums = np.zeros(codes.shape)
    for start in range(0, len(values), BLOCK):
        rows = np.arange(start, min(start + BLOCK, len(values)))
        block, placed = read_block(values, rows, population), members[start : start + BLOCK]
        costs = block_costs(block, class_prices)
        classes = placed // 3 if subclasses_only else _clear_choices(costs)
        extras = _chosen_costs(block, extra_prices, classes)
        for s in range(len(rows)):
            t, extra = classes[s], extras[s]
            if t == _TIED:
                t = _break_tie(costs[s], class_sizes, generator)
                extra = samprob(block, s, extra_prices, t)
            k = int(extra < 0)
            if abs(extra) <= TIE:
                first, second = subclass_sizes[t, 0], subclass_sizes[t, 1]
                k = _random(2, generator) if first == second else int(second < first)
            class_sizes[t] += 1
            subclass_sizes[t, k] += 1
            placed[s] = 3 * t + 1 + k
        sums += block_sums(block, placed, len(codes), len(population.sums))
    return sums


@kernel
def _clear_choices(costs: Floats) -> Ints:
    """The cheapest class for each thing, or _TIED."""
    classes = np.empty(len(costs), np.int64)
    for s in range(len(costs)):
        least, next_least, chosen = np.inf, np.inf, 0
        for t in range(costs.shape[1]):
            chosen = t if costs[s, t] < least else chosen
            least, next_least = min(least, costs[s, t]), min(next_least, max(least, costs[s, t]))
        classes[s] = chosen if next_least > least + TIE else _TIED
    return classes


@kernel
def _chosen_costs(block: Block, prices: Floats, classes: Ints) -> Floats:
    """The cost of each thing at the prices of its own class, where that is settled."""
    costs = np.zeros(len(classes))
    for s in range(len(classes)):
        if classes[s] != _TIED:
            costs[s] = samprob(block, s, prices, classes[s])
    return costs


@inline
def _break_tie(costs: Floats, sizes: Floats, generator: Ints) -> int:
    """Among the cheapest, choose the one with fewest things so far, and then at random."""
    least = costs[0]
    for i in range(len(costs)):
        least = min(least, costs[i])
    fewest, tied, chosen = np.inf, 0, 0
    for i in range(len(costs)):
        if costs[i] <= least + TIE:
            if sizes[i] < fewest:
                fewest, tied, chosen = sizes[i], 0, i
            if sizes[i] == fewest:
                tied += 1
    if tied > 1:
        to_pass = _random(tied, generator)
        for i in range(len(costs)):
            if costs[i] <= least + TIE and sizes[i] == fewest:
                if to_pass == 0:
                    chosen = i
                to_pass -= 1
    return chosen
