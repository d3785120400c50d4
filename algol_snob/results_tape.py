"""The results tape: one long run of reals, which snob.a60 sends in this order.

    version
    records        kind, u, v, value: one for each iteration and each tactic, as they happen
    end record     0, T, 0, message length; then the length with one class, and H(T)
    classes        n[t] and L[t] for each class
    attributes     for each attribute, for each class: F[d, t], then
                     continuous   number known, mean and s.d. in the class, and in the rest
                     multistate   chi-square, then for each state: probability, in class, in rest
    memberships    the class of each thing

Every number comes from the KDF9. The host only restores the units of the table.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from algol_snob.data_tape import Scale, scales
from snob_modern.result import (
    Class,
    Classification,
    Iteration,
    Multinomial,
    Normal,
    Tactic,
    Terms,
)
from snob_modern.table import Attribute, Ints, Table

_END, _ITERATION = 0, 1
_APPLIED = {2: "split", 3: "merge", 4: "swap", 5: "forced merge"}
_AUDITED = {6: "split", 7: "merge", 8: "swap first", 9: "swap second"}


@dataclass
class Records:
    """The story of a run, as far as the tape has it."""

    iterations: list[Iteration] = field(default_factory=list)
    audit: list[Tactic] = field(default_factory=list)
    """What each tactic would gain at the start, if that was asked for."""
    end: tuple[int, float] | None = None
    """The final number of classes and message length."""


def read_records(numbers: Iterator[float]) -> Records:
    """Read up to the end record, or as far as there are whole records."""
    records = Records()
    next(numbers, None)  # the version
    while len(record := list(islice(numbers, 4))) == 4:
        kind, u, v, value = int(record[0]), int(record[1]), int(record[2]), record[3]
        classes = (u, v) if v else (u,)
        if kind == _END:
            records.end = (u, value)
            break
        if kind == _ITERATION:
            records.iterations.append(Iteration(u, value, subclasses_only=bool(v)))
        elif kind in _AUDITED:
            records.audit.append(Tactic(_AUDITED[kind], classes, value))
        else:
            last = records.iterations[-1]
            tactics = (*last.tactics, Tactic(_APPLIED[kind], classes, value))
            records.iterations[-1] = replace(last, tactics=tactics)
    return records


def read_results(
    tape: Sequence[float], table: Table, watched: Sequence[Ints]
) -> tuple[Classification, list[Tactic]]:
    """The classification and the audit. `watched` has the labels seen at each iteration."""
    numbers = iter(tape)
    records = read_records(numbers)
    assert records.end is not None
    n_classes, length = records.end
    one_class_length, dictionary = _take(numbers, 2)
    sizes, names = np.reshape(_take(numbers, 2 * n_classes), (-1, 2)).T

    lengths = np.empty((n_classes, len(table.attributes)))
    distributions: list[list[Normal | Multinomial]] = [[] for _ in range(n_classes)]
    for d, (attribute, scale) in enumerate(zip(table.attributes, scales(table), strict=True)):
        for t in range(n_classes):
            [lengths[t, d]] = _take(numbers, 1)
            distributions[t].append(_distribution(numbers, attribute, scale))

    classification = Classification(
        table=table,
        labels=np.array(_take(numbers, table.n_things), np.int64) - 1,
        measure="1970",
        message_length=length,
        one_class_length=one_class_length,
        terms=Terms(dictionary, names, lengths),
        classes=tuple(Class(int(n), tuple(d)) for n, d in zip(sizes, distributions, strict=True)),
        iterations=tuple(
            replace(iteration, labels=labels)
            for iteration, labels in zip(records.iterations, watched, strict=True)
        ),
    )
    return classification, records.audit


def _take(numbers: Iterator[float], count: int) -> list[float]:
    return list(islice(numbers, count))


def _distribution(
    numbers: Iterator[float], attribute: Attribute, scale: Scale
) -> Normal | Multinomial:
    def normal() -> tuple[int, float, float]:
        known, mean, sd = _take(numbers, 3)
        return int(known), float(scale.from_tape(mean)), sd * scale.unit

    if attribute.kind == "continuous":
        return Normal(*normal(), *normal())
    chi_square, *states = _take(numbers, 1 + 3 * len(attribute.states))
    return Multinomial(
        probabilities=tuple(states[0::3]),
        counts=tuple(map(int, states[1::3])),
        rest_counts=tuple(map(int, states[2::3])),
        chi_square=chi_square,
    )
