"""The measure as a judge of any classification, from Python."""

from collections.abc import Mapping
from typing import Any, Literal

from snob_modern.reading import read_data
from snob_modern.reading.frames import read_labels
from snob_modern.result import Measure
from snob_modern.scoring import choose_measure, score


def message_length(
    X: Any,
    labels: Any,
    *,
    measure: Measure | Literal["auto"] = "auto",
    multistate: Any = None,
    continuous: Any = None,
    accuracy: Mapping[str | int, float] | None = None,
    ignore: Any = None,
    missing: Any = None,
) -> float:
    """The nits that it takes to send X, given a class for each row. Shorter is better.

    Labels may be of any type, and are taken in order. The keywords are those of `Snob`.
    """
    table = read_data(
        X,
        multistate=multistate,
        continuous=continuous,
        accuracy=accuracy,
        ignore=ignore,
        missing=missing,
    )
    classes = read_labels(labels, table.n_things)
    return score(table, classes, choose_measure(table, measure)).message_length
