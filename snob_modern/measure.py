"""The information measure: message lengths, in nits, from the sums of each class.

Equation numbers are those of Boulton and Wallace (1970). The measure `1970` is the printed one;
`guarded` adds three floors, which keep a small class from being charged less than any real code
could. Continuous values are in units of sigma[d, 0], so that sigma[d, 0] is 1 in every formula.

The code of a class, which `typrob` tabulates and `samprob` uses, is laid out like its sums:

    l[t] | mu[d, t] (C) | 1 / 2 sigma[d, t]^2 (C) | g[d, t] (C) | zeros | c[m, d, t] for each d
"""

from math import exp, lgamma, log, pi

import numpy as np

from snob_modern.jit import inline, kernel
from snob_modern.result import Measure
from snob_modern.sums import Block, Population
from snob_modern.table import Floats

LN_K = -log(2 * pi) / 2  # the paper's k is 1 / sqrt(2 pi)


def dictionary_length(n_classes: int, n_things: int) -> float:
    """H(T), the class dictionary term of (3)."""
    return -lgamma(n_classes) - (log(n_things / 12) + 1) / 2


@inline
def name_length(n: float, n_things: int) -> float:
    """L[t], the class name term of (3), for a class of n things."""
    return (log(n_things / 12) + 1) / 2 + (n + 0.5) * log(n_things / n)


@inline
def state_cost(count: float, known: float, n_states: int) -> float:
    """c[m, d, t] of (5)."""
    return -log((count + 1) / (known + n_states))


@inline
def known_terms(n: float, n_states: int) -> tuple[float, float]:
    """What depends on n[d, t] alone, in (6) and in the exact adaptive code."""
    if n == 0:
        return 0.0, 0.0
    printed = (n_states - 1) / 2 * log(n / 12 + 1) + (n + n_states / 2) * log(n + n_states)
    return printed - lgamma(n_states), lgamma(n + n_states) - lgamma(n_states)


@inline
def state_terms(count: float) -> tuple[float, float]:
    """What depends on one n[m, d, t] alone, in (6) and in the exact adaptive code."""
    return -(count + 0.5) * log(count + 1), -lgamma(count + 1)


@inline
def floored(printed: float, adaptive: float, guarded: bool) -> float:
    """The guarded measure never charges less than the adaptive code, which is a real one."""
    return max(printed, adaptive) if guarded else printed


@inline
def multistate_length(counts: Floats, guarded: bool) -> float:
    """F[d, t] of (6), from the number of things in each state.

    With (5) put into it, (6) falls into a term for each state and one for their total, so that
    moving one thing changes only two terms.
    """
    printed, adaptive = known_terms(counts.sum(), len(counts))
    for count in counts:
        if count > 0:
            terms = state_terms(count)
            printed, adaptive = printed + terms[0], adaptive + terms[1]
    return floored(printed, adaptive, guarded)


@inline
def variance(n: float, total: float, squares: float, log_accuracy: float, guarded: bool) -> float:
    """sigma[d, t] squared, by (9), from n known values, their sum and their sum of squares."""
    accuracy_squared = exp(2 * log_accuracy)
    estimate = (1 + accuracy_squared + squares - total * total / n) / n
    return max(estimate, accuracy_squared / 12) if guarded else estimate


@inline
def normalising_constant(var: float, log_accuracy: float) -> float:
    """g[d, t] of (12)."""
    return log(var) / 2 - LN_K - log_accuracy


@inline
def continuous_length(
    n: float, total: float, squares: float, log_accuracy: float, guarded: bool
) -> float:
    """F[d, t] of (10), whose first term would be ln 0 for one value, and is taken as zero."""
    if n == 0:
        return 0.0
    var = variance(n, total, squares, log_accuracy, guarded)
    parameters = log(2 * n * (n - 1) / (9 * var * var)) / 2 if n > 1 else 0.0
    if guarded:
        parameters = max(parameters, 0.0)
    return parameters + n * (normalising_constant(var, log_accuracy) + 0.5) + 0.5


def class_terms(sums: Floats, population: Population, measure: Measure) -> Floats:
    """For each row of sums, L[t] and then F[d, t] in the table's order; zeros if it is empty."""
    return _class_terms(np.ascontiguousarray(sums), population, measure == "guarded")


def class_lengths(sums: Floats, population: Population, measure: Measure) -> Floats:
    """F[t] of (11), for each row of sums."""
    return class_terms(sums, population, measure).sum(axis=1)


@kernel
def _class_terms(sums: Floats, population: Population, guarded: bool) -> Floats:
    n, first = len(population.continuous), population.first_state
    terms = np.zeros((len(sums), 1 + n + len(population.multistate)))
    for t in range(len(sums)):
        row = sums[t]
        if row[0] == 0:
            continue
        terms[t, 0] = name_length(row[0], population.size)
        for d in range(n):
            terms[t, 1 + population.continuous[d]] = continuous_length(
                row[1 + d], row[1 + n + d], row[1 + 2 * n + d], population.log_accuracy[d], guarded
            )
        for d in range(len(population.multistate)):
            counts = row[first[d] : first[d + 1]]
            terms[t, 1 + population.multistate[d]] = multistate_length(counts, guarded)
    return terms


def typrob(sums: Floats, population: Population, measure: Measure) -> Floats:
    """The best code for each row of sums. Where no value is known, it is the population's."""
    return best_codes(np.ascontiguousarray(sums), population, measure == "guarded")


@kernel
def best_codes(sums: Floats, population: Population, guarded: bool) -> Floats:
    """`typrob`, in the form that another kernel can call."""
    n, first = len(population.continuous), population.first_state
    codes = np.zeros(sums.shape)
    for t in range(len(sums)):
        row, code = sums[t], codes[t]
        code[0] = log(population.size / row[0]) if row[0] > 0 else np.inf  # (1)
        for d in range(n):
            known, total, squares = row[1 + d], row[1 + n + d], row[1 + 2 * n + d]
            if known > 0:
                mean = total / known  # (7)
                var = variance(known, total, squares, population.log_accuracy[d], guarded)
            else:
                mean, var = population.sums[1 + n + d] / max(population.sums[1 + d], 1.0), 1.0
            code[1 + d], code[1 + n + d] = mean, 1 / (2 * var)
            code[1 + 2 * n + d] = normalising_constant(var, population.log_accuracy[d])
        for d in range(len(population.multistate)):
            counts = row[first[d] : first[d + 1]]
            if counts.sum() == 0:
                counts = population.sums[first[d] : first[d + 1]]
            known = counts.sum()
            for m in range(len(counts)):
                code[first[d] + m] = state_cost(counts[m], known, len(counts))
    return codes


@kernel
def price_list(codes: Floats, population: Population) -> Floats:
    """The codes with the square in (14) multiplied out, which gives a price for 1, z and z^2."""
    n, prices = len(population.continuous), codes.copy()
    for t in range(len(codes)):
        for d in range(n):
            mean, half_precision = codes[t, 1 + d], codes[t, 1 + n + d]
            prices[t, 1 + d] = codes[t, 1 + 2 * n + d] + mean * mean * half_precision
            prices[t, 1 + n + d] = -2 * mean * half_precision
            prices[t, 1 + 2 * n + d] = half_precision
    return prices


@inline
def samprob(block: Block, s: int, prices: Floats, t: int) -> float:
    """F[s, t] of (14): the cost of thing s in the code of row t. Missing values cost nothing."""
    cost = 0.0
    for place in range(block.moments.shape[1]):
        cost += block.moments[s, place] * prices[t, place]
    for d in range(block.states.shape[1]):
        if block.states[s, d]:
            cost += prices[t, block.states[s, d]]
    return cost


@kernel
def block_costs(block: Block, prices: Floats) -> Floats:
    """F[s, t] for each thing of a block in each code."""
    costs = np.empty((len(block.moments), len(prices)))
    in_fours = len(prices) - len(prices) % 4
    for s in range(len(costs)):
        for t in range(0, in_fours, 4):
            _four_samprobs(block, s, prices, t, costs)
        for t in range(in_fours, len(prices)):
            costs[s, t] = samprob(block, s, prices, t)
    return costs


@inline
def _four_samprobs(block: Block, s: int, prices: Floats, t: int, costs: Floats) -> None:
    """`samprob` for rows t to t + 3. Reading the thing once for all four saves a third."""
    a = b = c = d = 0.0
    for place in range(block.moments.shape[1]):
        moment = block.moments[s, place]
        a, b = a + moment * prices[t, place], b + moment * prices[t + 1, place]
        c, d = c + moment * prices[t + 2, place], d + moment * prices[t + 3, place]
    for attribute in range(block.states.shape[1]):
        state = block.states[s, attribute]
        if state:
            a, b = a + prices[t, state], b + prices[t + 1, state]
            c, d = c + prices[t + 2, state], d + prices[t + 3, state]
    costs[s, t], costs[s, t + 1], costs[s, t + 2], costs[s, t + 3] = a, b, c, d
