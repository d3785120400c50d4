"""A table as it was given: named columns whose meaning has not yet been decided.

A file's cells are kept as they were written, each column as a few long strings, so that a million
rows take no more room than the file does. The numeric columns of an array or frame are views.
"""

import difflib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from snob_modern.errors import SnobError
from snob_modern.reading.cells import DecimalMark, clean, quoted
from snob_modern.table import Floats, Ints

MAX_COLUMNS = 100_000
MAX_CELLS = 1_000_000_000

BETWEEN_CELLS = "\0"


@dataclass(frozen=True, eq=False)
class Numbers:
    """A column that came as numbers, of any NumPy type. NaN is missing."""

    name: str
    values: NDArray[Any]

    @property
    def stored_as(self) -> type[np.floating]:
        """The type whose rounding error the values carry."""
        return np.float32 if self.values.dtype == np.float32 else np.float64


@dataclass(frozen=True, eq=False)
class Texts:
    """A column that came as text, in blocks of cells joined by `BETWEEN_CELLS`."""

    name: str
    blocks: list[str] = field(default_factory=list)
    categorical: bool = False
    """Whether a data frame declared that these are states, whatever they look like."""

    stored_as: ClassVar[type[np.floating]] = np.float64

    def extend(self, cells: Sequence[str]) -> None:
        block = BETWEEN_CELLS.join(cells)
        if block.count(BETWEEN_CELLS) >= len(cells):
            block = BETWEEN_CELLS.join(cell.replace(BETWEEN_CELLS, "") for cell in cells)
        self.blocks.append(block)

    def cells(self) -> Iterator[str]:
        return chain.from_iterable(block.split(BETWEEN_CELLS) for block in self.blocks)


Column = Numbers | Texts


@dataclass(frozen=True, eq=False)
class Sheet:
    """The columns, where they came from, and what was noticed in reading them."""

    name: str
    columns: tuple[Column, ...]
    n_rows: int
    lines: Ints | None = None
    """For a file, the line on which each row starts."""
    separator: str = ","
    decimal: DecimalMark | None = "."
    """The decimal mark that was given, or that the file as a whole shows."""
    matrix: Floats | None = None
    """The user's array, if it could serve as a table's values without a copy."""
    row_names: bool = False
    """Whether the header gives the first column no name, as R and pandas write their row names."""
    bare: bool = False
    """Whether this is an array, in which every column of numbers is meant as a measurement."""
    notices: list[str] = field(default_factory=list)

    def place(self, row: int, column: Column) -> str:
        where = f"row {row} (from 0)" if self.lines is None else f"line {self.lines[row]}"
        return f"{self.name}, {where}, column {quoted(column.name)}"

    def remedy(self, option: str, value: str) -> str:
        """An option as this user would write it: a flag for a file, else a keyword argument."""
        if self.lines is None:
            return f"{option}=[{quoted(value)}]"
        return f"--{option} {value if re.fullmatch(r'[-.A-Za-z0-9_]+', value) else quoted(value)}"

    def look_up(self, name: str) -> Column | None:
        """The column of this name, or the only one that differs from it just in letter case."""
        wanted = clean(name)
        found = [c for c in self.columns if c.name == wanted] or [
            c for c in self.columns if c.name.casefold() == wanted.casefold()
        ]
        return found[0] if len(found) == 1 else None

    def find(self, key: str | int) -> Column:
        """The column that an option names. Python may give a position instead."""
        if column := self.look_up(str(key)):
            return column
        if isinstance(key, int | np.integer) and -len(self.columns) <= key < len(self.columns):
            return self.columns[key]
        names = [column.name for column in self.columns]
        if close := difflib.get_close_matches(str(key), names, n=1):
            hint = f"did you mean {quoted(close[0])}?"
        else:
            hint = f"it has {listed(names)}"
        raise SnobError(f"{self.name} has no column {key!r}; {hint}")


def listed(names: Sequence[str], most: int = 8) -> str:
    """The first few of some names, for a message."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + rest


def column_names(source: str, header: Sequence[str]) -> list[str]:
    """Clean names, with `V3` for a third column that has none. Two alike are refused."""
    names = [clean(cell) for cell in header]
    seen: dict[str, int] = {}
    for number, name in enumerate(names, 1):
        if name and seen.setdefault(name, number) != number:
            raise SnobError(
                f"{source}: the name {quoted(name)} is repeated in the header, for columns "
                f"{seen[name]} and {number}; give each column a name of its own"
            )
    return [
        name or (f"V{number}_" if f"V{number}" in seen else f"V{number}")
        for number, name in enumerate(names, 1)
    ]


def check_size(source: str, n_rows: int, n_columns: int) -> None:
    if n_columns > MAX_COLUMNS:
        raise SnobError(f"{source} has {n_columns:,} columns; the limit is {MAX_COLUMNS:,}")
    if n_rows * n_columns > MAX_CELLS:
        raise SnobError(f"{source} has more than {MAX_CELLS:,} cells, which is the limit")
