"""DIVINF, ISODATA, AS 113 and the comparison, from Python.

X is whatever `Snob.fit` takes. Further keywords say how to read its columns, as for `Snob`:
`ignore`, `multistate`, `continuous`, `accuracy` and `missing`.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Literal

from snob_modern.errors import SnobError
from snob_modern.output.summary import summary
from snob_modern.reading import read_data, warn_of
from snob_modern.reading.frames import read_labels
from snob_modern.result import Classification, Measure
from snob_modern.rivals.accounts import comparison_text, key_text, lengths_text, moves_text
from snob_modern.rivals.divinf import divide
from snob_modern.rivals.findings import Error
from snob_modern.rivals.isodata import Settings, fit
from snob_modern.rivals.results import (
    CompareResult,
    DivinfResult,
    Division,
    IsodataResult,
    Result,
    TransferResult,
)
from snob_modern.rivals.transfer import STARTS, run_transfer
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
) -> DivinfResult:
    """Divide binary data by Lance and Williams's method. The keywords are `snob divinf`'s flags.

    >>> divinf([[1, 1], [1, 1], [1, 0], [0, 0], [0, 0]], groups=2).labels
    array([0, 0, 0, 1, 1])
    """
    table = read_data(X, **columns)
    chosen = choose_measure(table, measure)
    found = divide(
        table, chosen, groups=groups, rule=rule, significance=significance, recode=recode
    )
    warn_of(found.notices)
    divisions = (
        Division(d.attribute, d.state, d.information_fall, d.p_value) for d in found.divisions
    )
    return DivinfResult(
        **_common(found.classification),
        _describe=partial(_account, found.classification, key_text, found),
        divisions=tuple(divisions),
    )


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
) -> IsodataResult:
    """Find fuzzy classes by Gao's method. The keywords are `snob isodata`'s flags."""
    table = read_data(X, **columns)
    settings = Settings(classes, max_classes, components, fuzziness, bits, error, seed)
    found = fit(table, choose_measure(table, measure), settings, recode=recode)
    warn_of(found.notices)
    return IsodataResult(
        **_common(found.classification),
        _describe=partial(_account, found.classification, lengths_text, found),
        memberships=found.memberships,
        description_bits={trial.classes: trial.total_bits for trial in found.trials},
    )


def transfer(
    X: Any,
    classes: int | None = None,
    criterion: Any = "squares",
    *,
    start: Any = None,
    starts: int = STARTS,
    swops: bool = True,
    measure: Measure | Literal["auto"] = "auto",
    seed: int = 1,
    **columns: Any,
) -> TransferResult:
    """Divide X into so many classes, or improve the labels `start`, by transfers and swops.

    The criterion is "squares", "determinant", "predictive", "message", or a function that takes
    an array of labels and returns a number to be minimised.

    >>> transfer([[1], [2], [3], [11], [13]], 2).value
    4.0
    """
    table = read_data(X, **columns)
    found = run_transfer(
        table,
        classes,
        criterion,
        measure=choose_measure(table, measure),
        seed=seed,
        starts=starts,
        start=None if start is None else read_labels(start, table.n_things),
        swops=swops,
    )
    return TransferResult(
        **_common(found.classification),
        _describe=partial(_account, found.classification, moves_text, found),
        value=found.value,
        transfers=found.transfers,
        swops=found.swops,
    )


def compare(
    X: Any,
    by: Mapping[str, Any] | None = None,
    *,
    measure: Measure | Literal["auto"] = "auto",
    seed: int = 1,
    **columns: Any,
) -> CompareResult:
    """Rank Snob, its rivals and k-means by message length.

    `by` adds classifications of your own: a name for each, and a label for each row of X.
    """
    from snob_modern.rivals.compare import rank  # which loads scikit-learn

    table = read_data(X, **columns)
    if by is not None and not hasattr(by, "items"):
        raise SnobError("`by` must name each classification, as in {'species': labels}")
    pairs = () if by is None else by.items()
    given = {str(name): read_labels(labels, table.n_things) for name, labels in pairs}
    found = rank(table, choose_measure(table, measure), given, seed=seed)
    return CompareResult(
        **_common(found.classification),
        _describe=partial(comparison_text, found, "X"),
        methods={entry.name: _result(entry.classification) for entry in found.methods},
        skipped={skipped.name: skipped.reason for skipped in found.skipped},
    )


def _result(found: Classification) -> Result:
    return Result(**_common(found), _describe=partial(summary, found, "X"))


def _common(found: Classification) -> dict[str, Any]:
    names = "labels", "n_classes", "message_length", "one_class_length", "measure"
    return {name: getattr(found, name) for name in names}


def _account(found: Classification, text: Callable[[Any], str], findings: object) -> str:
    return f"{summary(found, 'X')}\n\n{text(findings)}"
