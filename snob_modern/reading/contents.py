"""What a column holds: numbers, or words. A column that mixes them unaccountably is refused.

Unless it is all plain numbers, a column is reduced to its distinct spellings, and each of
those is examined once.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from snob_modern.errors import SnobError
from snob_modern.reading.cells import (
    MISSING,
    DecimalMark,
    Quantity,
    clean,
    is_missing_number,
    is_number,
    number_name,
    quantity,
    quoted,
)
from snob_modern.reading.plain import plain_numbers
from snob_modern.reading.sheet import Column, Numbers, Sheet, Texts, listed
from snob_modern.table import Floats, Ints

MAX_VALUE = 1e305
"""Beyond this, a standard deviation might overflow."""

FEW_STATES = 12
"""So few distinct cells may be a scale such as 0, 1, 2, 3+."""

_SURELY_WORDS = 1000  # distinct cells with no number among them


@dataclass(frozen=True, eq=False)
class Words:
    """A column as its distinct clean texts, and for each row an index among them or -1."""

    names: list[str]
    codes: Ints

    @property
    def counts(self) -> Ints:
        return np.bincount(self.codes + 1, minlength=len(self.names) + 1)[1:]

    def renamed(self, names: Sequence[str | None]) -> "Words":
        """Give each text a new name, or None for missing. Texts of one name become one."""
        index: dict[str, int] = {}
        codes = [-1 if name is None else index.setdefault(name, len(index)) for name in names]
        return Words(list(index), self.lookup(codes, -1))

    def lookup(self, values: Iterable[float], missing: float) -> NDArray[Any]:
        """For each row, the value that goes with its text."""
        return np.array([*values, missing])[self.codes]

    def first_row(self, code: int) -> int:
        return int(np.argmax(self.codes == code))


class Reader:
    """Reads the columns of one sheet, knowing which further words mean missing."""

    def __init__(self, sheet: Sheet, missing: Sequence[str | float] = ()) -> None:
        self.sheet = sheet
        given = {clean(str(word)) for word in missing}
        self._missing_words = MISSING | given
        amounts = (quantity(word, sheet.decimal or ".") for word in given)
        self._missing_numbers = [amount.value for amount in amounts if amount and not amount.unit]

    def contents(self, column: Column) -> Floats | Words:
        """The column's numbers if it is numeric, and otherwise its words."""
        return self._read(column, insist=False)

    def numbers(self, column: Column) -> Floats:
        """The numbers of a column that must be numeric."""
        found = self._read(column, insist=True)
        assert not isinstance(found, Words)
        return found

    def words(self, column: Column) -> Words:
        """The column as states, whatever it holds. Among plain numbers, 1 and 1.0 are one state."""
        if isinstance(column, Numbers):
            return number_words(self.numbers(column), column.stored_as)
        words = self._spellings(column)
        amounts = [quantity(name, self.sheet.decimal or ".") for name in words.names]
        values = [a.value for a in amounts if a and not a.unit and abs(a.value) < 2**53]
        if len(values) < len(amounts) or column.categorical:
            return words
        return words.renamed(
            [None if x in self._missing_numbers else number_name(x) for x in values]
        )

    def notice(self, column: Column, text: str) -> None:
        self.sheet.notices.append(f"column {quoted(column.name)}: {text}")

    def _read(self, column: Column, insist: bool) -> Floats | Words:
        if isinstance(column, Numbers):
            found: Floats | Words = np.ascontiguousarray(column.values, dtype=np.float64)
        elif (plain := plain_numbers(self.sheet, column)) is not None:
            found = plain
        else:
            found = self._examine(column, self._spellings(column), insist)
        if isinstance(found, Words):
            return found
        if self._missing_numbers:
            found = np.where(np.isin(found, self._missing_numbers), np.nan, found)
        if (infinite := np.abs(found) > MAX_VALUE).any():
            row = int(infinite.argmax())
            remedy = self.sheet.remedy("missing", str(found[row]))
            raise SnobError(
                f"{self.sheet.place(row, column)}: the value is infinite, or too large "
                f"(over {MAX_VALUE:g}); correct it, or treat it as missing with {remedy}"
            )
        return found

    def _spellings(self, column: Texts) -> Words:
        index: dict[str, int] = {}
        codes = (index.setdefault(cell, len(index)) for cell in column.cells())
        rows = np.fromiter(codes, np.int64, self.sheet.n_rows)
        names = [None if name in self._missing_words else name for name in map(clean, index)]
        return Words(list(index), rows).renamed(names)

    def _examine(self, column: Texts, words: Words, insist: bool) -> Floats | Words:
        """Decide whether spellings are numbers, perhaps with a unit or thousands separators."""
        if not insist and not any(map(is_number, words.names[:_SURELY_WORDS])):
            return words
        amounts, doubtful = self._amounts(words)
        counts = words.counts
        units: Counter[str] = Counter()
        for amount, count in zip(amounts, counts.tolist(), strict=True):
            if amount:
                units[amount.unit] += count
        unit = max(units, key=units.__getitem__, default="")
        values = np.array([a.value if a and _is_in(a, unit) else np.nan for a in amounts])
        numeric = ~np.isnan(values)
        if not insist and numeric.sum() < (3 if unit else 1):
            return words
        blank = np.array([is_missing_number(name) for name in words.names], dtype=bool)
        stray = ~numeric & ~blank
        if stray.any():
            if insist or not self._are_states(column, words, values, stray):
                raise self._stray_word(column, words, int(stray.argmax()), unit)
            return words
        if doubtful is not None:
            self._settle(column, words, doubtful)
        if unit:
            self.notice(column, f"read as numbers, without the unit {unit!r}")
        if blank.any():
            marks = [name for name, is_blank in zip(words.names, blank, strict=True) if is_blank]
            self.notice(column, f"{listed(marks)} read as missing")
        return words.lookup(values, np.nan)

    def _amounts(self, words: Words) -> tuple[list[Quantity | None], int | None]:
        """Each spelling as a number, and one of them if the other decimal mark reads as well.

        The sheet's mark is used unless this column's numbers all need the other.
        """
        marks: tuple[DecimalMark, DecimalMark] = (
            (",", ".") if self.sheet.decimal == "," else (".", ",")
        )
        usual = [quantity(name, marks[0]) for name in words.names]
        other = [
            quantity(name, marks[1]) if "." in name or "," in name else amount
            for name, amount in zip(words.names, usual, strict=True)
        ]
        differing = [m for m in range(len(usual)) if usual[m] != other[m]]
        if not differing or not all(other[m] for m in differing):
            return usual, None
        if not all(usual[m] for m in differing):
            return other, None
        return usual, differing[0]

    def _settle(self, column: Texts, words: Words, code: int) -> None:
        """Deal with numbers like 1,234, which are sound with either decimal mark."""
        text, mark = words.names[code], self.sheet.decimal
        if mark is None and "," in text:
            raise SnobError(
                f"{self.sheet.place(words.first_row(code), column)}: the comma in {quoted(text)} "
                "could mark decimals or thousands; give --decimal comma or --decimal point"
            )
        if (mark or ".") not in text:
            self.notice(column, f"{quoted(text)} was read as thousands; see --decimal")
        elif mark is None:
            self.notice(column, f"{quoted(text)} was read as a decimal; see --decimal")

    def _are_states(
        self, column: Texts, words: Words, values: Floats, stray: NDArray[np.bool_]
    ) -> bool:
        """Whether a mixture of numbers and words has too many words for them to be slips."""
        counts, numeric = words.counts, ~np.isnan(values)
        word_cells, number_cells = counts[stray].sum(), counts[numeric].sum()
        if stray.sum() >= numeric.sum() and word_cells > number_cells:
            return True
        common = word_cells >= max(3, number_cells / 9)
        scale = len(words.names) <= FEW_STATES and not (values[numeric] % 1).any()
        codes = sum(not is_number(words.names[m]) for m in np.flatnonzero(stray)) > 2 * FEW_STATES
        if common and (scale or codes):
            example = words.names[int(stray.argmax())]
            self.notice(
                column,
                f"read as text, since many cells, such as {quoted(example)}, are not numbers; "
                f"if that means missing, give {self.sheet.remedy('missing', example)}",
            )
            return True
        return False

    def _stray_word(self, column: Texts, words: Words, code: int, unit: str) -> SnobError:
        word, remedy = words.names[code], self.sheet.remedy
        like = f" in {unit!r}, as the others are" if unit else ""
        if is_number(word):
            like = like or " written as the others are"
        return SnobError(
            f"{self.sheet.place(words.first_row(code), column)}: {quoted(word)} is not a "
            f"number{like}. Correct it, treat it as missing with {remedy('missing', word)}, "
            f"or give {remedy('multistate', column.name)} or {remedy('ignore', column.name)}"
        )


def _is_in(amount: Quantity, unit: str) -> bool:
    """Whether an amount has this unit. Zero needs none, and `1 day` goes with `2 days`."""
    if amount.unit == unit or amount == Quantity(0):
        return True
    shorter, longer = sorted((amount.unit, unit), key=len)
    return len(shorter) > 1 and longer == f"{shorter}s"


def number_words(values: Floats, stored_as: type[np.floating]) -> Words:
    """Numbers as states, each named with no more digits than its type held."""
    distinct, codes = np.unique(values, return_inverse=True)
    names = [
        None if np.isnan(x) else number_name(float(str(x))) for x in distinct.astype(stored_as)
    ]
    return Words([""] * len(names), codes).renamed(names)
