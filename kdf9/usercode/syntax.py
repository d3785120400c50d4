"""What the items of a Usercode text mean, before any address is known."""

from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from typing import Literal

from kdf9.machine.orders import Order

MAIN = "P0"
"""The name by which a subroutine refers to the main program (Manual 10.6)."""


class Mistake(Exception):
    """Something wrong with the item in hand. The assembler adds the place."""


@dataclass(frozen=True)
class Store:
    """A data address such as Y5, YA-1, E100 or V3P7 (Manual 4.3)."""

    area: str
    index: int
    routine: str | None = None
    """The owner of a V store, if it is not the routine in hand."""
    half: Literal["U", "L"] | None = None


@dataclass(frozen=True)
class Place:
    """An instruction address such as 5, 5P7 or P7. With no label, it is the routine's entry."""

    label: int | None
    routine: str | None = None


Address = Store | Place
Part = int | Address
"""A 16-bit quantity: the operand of SET, or a third of a Q constant."""


@dataclass(frozen=True)
class Fixed:
    """z/s: a number with s integral places (Manual 5.3)."""

    number: Fraction
    places: int | None


@dataclass(frozen=True)
class Floating:
    """Fz (Manual 5.3)."""

    number: Fraction


@dataclass(frozen=True)
class Pattern:
    """Bt/s: octal digits whose last bit is Ds (Manual 5.4)."""

    bits: int
    places: int | None


@dataclass(frozen=True)
class Characters:
    """Six-bit codes. C constants fill a word from the bottom (Manual 5.5), P from the top."""

    codes: bytes
    from_top: bool


@dataclass(frozen=True)
class QStore:
    """Qc/i/m (Manual 5.7)."""

    parts: tuple[Part, Part, Part]


Value = Fixed | Floating | Pattern | Characters | QStore | Address


@dataclass(frozen=True)
class Constant:
    """Vv = value. It fills `words` words, or the half word that `store.half` names."""

    store: Store
    words: int
    value: Value


@dataclass(frozen=True)
class Symbolic:
    """An order with an address in it. An order without one is simply its syllables."""

    order: Order
    address: Address
    q: int = 0
    halves: int = 0
    """The half words that EXIT adds to the address."""


@dataclass(frozen=True)
class Label:
    number: int


@dataclass(frozen=True)
class Routine:
    """The head of a subroutine, such as P7V3 (Manual 11.2.1)."""

    name: str
    constants: int


@dataclass(frozen=True)
class Origin:
    """REe: the next order goes in word e (Manual 10.6.6)."""

    word: int


@dataclass(frozen=True)
class Declaration:
    """A line of the heading sheet (Manual 16.1): ST, TL, START, Y0, or an area's last store."""

    name: str
    number: int | None


class Directive(Enum):
    NEW_WORD = "*"
    FINISH = "FINISH"


Item = bytes | Symbolic | Label | Constant | Routine | Origin | Directive
