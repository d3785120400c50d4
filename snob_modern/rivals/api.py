"""DIVINF, ISODATA and the comparison, from Python.

X is whatever `Snob.fit` takes. Further keywords say how to read its columns, as for `Snob`:
`ignore`, `multistate`, `continuous`, `accuracy` and `missing`.
"""

from collections.abc import Mapping
from typing import Any, Literal

from snob_modern.errors import SnobError
from snob_modern.reading import read_data, warn_of
from snob_modern.reading.frames import read_labels
from snob_modern.result import Measure
from snob_modern.rivals.divinf import divide
from snob_modern.rivals.findings import Comparison, Error, FuzzyClasses, Hierarchy
from snob_modern.rivals.isodata import Settings, fit
from snob_modern.scoring import choose_measure


def divinf(
    X: Any,
    groups: int | None = None,
    *,
    rule: int | None = None,
    significance: float | None = None,
    recode: bool = False,
    measure: Measure | Literal["auto"] = "auto",
    **columns: Any,
) -> Hierarchy:
    """Divide binary data by Lance and Williams's method. The keywords are `snob divinf`'s flags.

    >>> divinf([[1, 1], [1, 1], [1, 0], [0, 0], [0, 0]], groups=2).classification.labels
    array([0, 0, 0, 1, 1])
    """
    table = read_data(X, **columns)
    chosen = choose_measure(table, measure)
    found = divide(
        table, chosen, groups=groups, rule=rule, significance=significance, recode=recode
    )
    warn_of(found.notices)
    return found


def isodata(
    X: Any,
    classes: int | None = None,
    *,
    max_classes: int = Settings.max_classes,
    components: int | None = None,
    fuzziness: float = Settings.fuzziness,
    bits: float = Settings.bits,
    error: Error = Settings.error,
    recode: bool = False,
    measure: Measure | Literal["auto"] = "auto",
    seed: int = 1,
    **columns: Any,
) -> FuzzyClasses:
    """Find fuzzy classes by Gao's method. The keywords are `snob isodata`'s flags."""
    table = read_data(X, **columns)
    settings = Settings(classes, max_classes, components, fuzziness, bits, error, seed)
    found = fit(table, choose_measure(table, measure), settings, recode=recode)
    warn_of(found.notices)
    return found


def compare(
    X: Any,
    by: Mapping[str, Any] | None = None,
    *,
    measure: Measure | Literal["auto"] = "auto",
    seed: int = 1,
    **columns: Any,
) -> Comparison:
    """Rank Snob, its rivals and k-means by message length.

    `by` adds classifications of your own: a name for each, and a label for each row of X.
    """
    from snob_modern.rivals.compare import rank  # which loads scikit-learn

    table = read_data(X, **columns)
    if by is not None and not hasattr(by, "items"):
        raise SnobError("`by` must name each classification, as in {'species': labels}")
    pairs = () if by is None else by.items()
    given = {str(name): read_labels(labels, table.n_things) for name, labels in pairs}
    return rank(table, choose_measure(table, measure), given, seed=seed)
