"""Judge any partition of a table: its message length, class parameters and diagnostics."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from snob_modern.measure import class_terms, dictionary_length, typrob
from snob_modern.result import (
    Class,
    Classification,
    Iteration,
    Measure,
    Multinomial,
    Normal,
    Terms,
    by_falling_size,
)
from snob_modern.sums import Population, accumulate, continuous_part, survey
from snob_modern.table import Floats, Table


def choose_measure(table: Table, wanted: Measure | Literal["auto"] = "auto") -> Measure:
    """Resolve `auto`: the printed measure, unless some attribute has too many states for it."""
    if wanted != "auto":
        return wanted
    return "guarded" if table.many_state_attributes else "1970"


def score(
    table: Table,
    labels: NDArray[Any],
    measure: Measure,
    iterations: Sequence[Iteration] = (),
    population: Population | None = None,
) -> Classification:
    """Describe the classes that `labels` give. A search passes the `population` it surveyed."""
    population = population or survey(table)
    numbered = by_falling_size(labels)
    sums = accumulate(table.values, population, numbered, int(numbered.max()) + 1)
    lengths = class_terms(sums, population, measure)
    dictionary = dictionary_length(len(sums), table.n_things)
    one_class = class_terms(sums.sum(axis=0, keepdims=True), population, measure)
    return Classification(
        table=table,
        labels=numbered,
        measure=measure,
        message_length=dictionary + float(lengths.sum()),
        one_class_length=dictionary_length(1, table.n_things) + float(one_class.sum()),
        terms=Terms(dictionary, lengths[:, 0], lengths[:, 1:]),
        classes=tuple(_describe(row, population, measure) for row in sums),
        iterations=tuple(iterations),
    )


def _describe(sums: Floats, population: Population, measure: Measure) -> Class:
    """One class beside the rest of the population, as under "Output" in the 1970 paper."""
    rest = population.sums - sums
    code, rest_code = typrob(np.stack([sums, rest]), population, measure)
    found: dict[int, Normal | Multinomial] = {}

    normals = zip(
        _normals(sums, code, population), _normals(rest, rest_code, population), strict=True
    )
    for column, (inside, outside) in zip(population.continuous, normals, strict=True):
        found[column] = Normal(*inside, *outside)

    for d, column in enumerate(population.multistate):
        states = slice(*population.first_state[d : d + 2])
        found[column] = Multinomial(
            probabilities=tuple(np.exp(-code[states]).tolist()),
            counts=tuple(map(int, sums[states])),
            rest_counts=tuple(map(int, rest[states])),
            chi_square=_chi_square(np.stack([sums[states], rest[states]])),
        )
    return Class(int(sums[0]), tuple(found[column] for column in sorted(found)))


def _normals(sums: Floats, code: Floats, population: Population) -> list[tuple[int, float, float]]:
    """The number known, mean and standard deviation of each attribute, in the table's units."""
    known = continuous_part(sums, population)[0]
    mean, half_precision, _ = continuous_part(code, population)
    means = population.centre + population.spread * mean
    sds = population.spread / np.sqrt(2 * half_precision)
    return list(zip(map(int, known), means.tolist(), sds.tolist(), strict=True))


def _chi_square(observed: Floats) -> float:
    """Pearson's statistic for a contingency table. Empty rows and columns add nothing."""
    expected = np.outer(observed.sum(axis=1), observed.sum(axis=0)) / max(observed.sum(), 1)
    used = expected > 0
    return float(((observed - expected)[used] ** 2 / expected[used]).sum())
