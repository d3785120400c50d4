"""A classification and its message length: what every method, on either machine, returns.

This module holds no formula of the measure, since the ALGOL Snob fills in the same types from
its own arithmetic. Lengths are in nits; equation numbers are those of the 1970 paper.
"""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from snob_modern.table import Floats, Ints, Table

Measure = Literal["1970", "guarded"]

WATCHED_THINGS = 1000
"""How many things an `Iteration` follows."""


@dataclass(frozen=True)
class Normal:
    """A continuous attribute in one class, by (7) and (9), and in the rest of the population.

    Where no value is known, the mean and standard deviation are the population's.
    """

    known: int
    mean: float
    sd: float
    rest_known: int
    rest_mean: float
    rest_sd: float


@dataclass(frozen=True)
class Multinomial:
    """A multistate attribute in one class, by (4), and its M x 2 table against the rest."""

    probabilities: tuple[float, ...]
    counts: tuple[int, ...]
    rest_counts: tuple[int, ...]
    chi_square: float


@dataclass(frozen=True)
class Class:
    """The description of one class: a distribution for each attribute, in the table's order."""

    size: int
    distributions: tuple[Normal | Multinomial, ...]


@dataclass(frozen=True, eq=False)
class Terms:
    """The terms whose sum is the message length, (11) and (13)."""

    dictionary: float
    """H(T), the class dictionary term of (3)."""
    names: Floats
    """L[t], the class name terms of (3)."""
    attributes: Floats
    """F[d, t] of (6) and (10), as T x D."""


@dataclass(frozen=True)
class Tactic:
    """A change to the set of classes, and the nits that it saved."""

    name: str
    """The paper's are `split`, `merge`, `swap` and `forced merge`."""
    classes: tuple[int, ...]
    """The classes involved, in the search's own numbering at the time, from 1."""
    gain: float


@dataclass(frozen=True)
class Iteration:
    """The state of a search after a classify and adjust, and the tactics that it then applied."""

    classes: int
    message_length: float
    tactics: tuple[Tactic, ...] = ()
    subclasses_only: bool = False
    """Whether class membership was steady, so that only the subclasses were reclassified."""
    labels: Ints | None = field(default=None, repr=False, compare=False)
    """The classes of the `watched_things`, from 0, in the search's own numbering."""


@dataclass(frozen=True, eq=False)
class Classification:
    """A partition of a table's things, with its message length and its class descriptions."""

    table: Table = field(repr=False)
    labels: Ints = field(repr=False)
    """A class for each thing, numbered from 0 by falling size, ties by first member."""
    measure: Measure
    message_length: float
    one_class_length: float
    terms: Terms = field(repr=False)
    classes: tuple[Class, ...] = field(repr=False)
    iterations: tuple[Iteration, ...] = field(default=(), repr=False)

    @property
    def n_classes(self) -> int:
        return len(self.classes)


def by_falling_size(labels: NDArray[Any]) -> Ints:
    """Renumber classes from 0, the largest first, and equal sizes in order of first member."""
    n = len(labels)
    if labels.dtype.kind != "i" or not np.all((labels >= 0) & (labels < n)):
        labels = np.unique(labels, return_inverse=True)[1]  # sorts, which small numbers are spared
    sizes = np.bincount(labels)
    first = np.full(len(sizes), n)
    np.minimum.at(first, labels, np.arange(n))
    return np.argsort(np.lexsort((first, -sizes))).astype(np.int64)[labels]


def watched_things(n_things: int) -> Ints:
    """The rows whose classes are kept at each iteration: all of a small table, else a sample."""
    if n_things <= WATCHED_THINGS:
        return np.arange(n_things)
    return np.sort(np.random.default_rng(0).choice(n_things, WATCHED_THINGS, replace=False))
