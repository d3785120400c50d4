"""What a user may settle when the table does not speak for itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from snob_modern.reading.cells import DecimalMark


@dataclass(frozen=True)
class Format:
    """How a file is written. Whatever is None is found from the file."""

    encoding: str | None = None
    separator: str | None = None
    decimal: DecimalMark | None = None
    header: bool | None = None
    skip: int | None = None
    """The number of lines above the table."""
    skip_footer: int | None = None
    """The number of rows below it, blank ones apart."""
    sheet: str | None = None


@dataclass(frozen=True)
class Choices:
    """How columns are to be read, each given by its name or position."""

    ignore: Sequence[str | int] = ()
    multistate: Sequence[str | int] = ()
    continuous: Sequence[str | int] = ()
    accuracy: Mapping[str | int, float] = field(default_factory=dict)
    missing: Sequence[str | float] = ()
    """Further words or numbers that mean missing, in every column."""
