"""The message length alone, for a method that has many partitions to choose among."""

from collections.abc import Callable

from snob_modern.measure import class_lengths, dictionary_length
from snob_modern.result import Measure, by_falling_size
from snob_modern.sums import accumulate, survey
from snob_modern.table import Ints, Table


def length_of(table: Table, measure: Measure) -> Callable[[Ints], float]:
    """A function from labels to nits. It is `score` without the descriptions of the classes."""
    population = survey(table)

    def length(labels: Ints) -> float:
        labels = by_falling_size(labels)
        sums = accumulate(table.values, population, labels, int(labels.max()) + 1)
        classes = float(class_lengths(sums, population, measure).sum())
        return dictionary_length(len(sums), table.n_things) + classes

    return length
