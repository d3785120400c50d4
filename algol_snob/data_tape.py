"""The data tape: a table as the ALGOL programs read it. Every word after the label is a real.

    label      SNOBDATA
    heading    version, S, D, things to a block, continuous attributes, states in all
    M          M[d] for each attribute, 0 if it is continuous
    epsilon    epsilon[d] for each attribute, 0 if it is multistate
    matrix     x[d, s], a block of things at a time; states count from 1, and 10^9 is missing
    names      a block for each attribute, followed by one for each of its states:
               origin, power of ten, number of symbols, the symbols

A real has 39 bits and stops near 10^38. So a continuous value goes on the tape as its distance
from the median, in a unit that keeps it below 10^8. The measure is unchanged by that, and no real
value can be mistaken for the missing one.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil, floor, log10
from string import ascii_letters, digits

import numpy as np

from algol_snob.errors import JobRefused
from kdf9.algol.library.symbols import CODES
from kdf9.devices import Tape
from kdf9.machine.floats import from_floats, to_floats
from snob_modern.table import Attribute, Floats, Table

LABEL = "SNOBDATA"
VERSION = 1
MISSING = 1e9
NAME_LENGTH = 125
"""Longer names are cut short on the tape."""

_BLOCK_WORDS, _BLOCK_THINGS = 512, 100
_SYMBOLS = {character: CODES[character] for character in digits + ascii_letters + ".+-/(),="}
_CHARACTERS = {code: character for character, code in _SYMBOLS.items()}
_OTHER = 256  # any other character is this plus its code point, and prints as a space


@dataclass(frozen=True)
class Scale:
    """How a continuous attribute is measured on the tape."""

    origin: float = 0.0
    power: int = 0

    @property
    def unit(self) -> float:
        return 10.0**self.power

    def to_tape(self, x: Floats | float) -> Floats | float:
        return (x / 2 - self.origin / 2) / self.unit * 2  # halves, which cannot overflow

    def from_tape(self, x: Floats | float) -> Floats | float:
        return (x / 2 * self.unit + self.origin / 2) * 2


def scales(table: Table) -> list[Scale]:
    """The origin and unit of each attribute."""
    return [
        _scale(attribute, table.values[:, d]) if attribute.kind == "continuous" else Scale()
        for d, attribute in enumerate(table.attributes)
    ]


def _scale(attribute: Attribute, values: Floats) -> Scale:
    known = np.sort(values[~np.isnan(values)]).tolist() or [0.0]
    low, median, high = known[0], known[len(known) // 2], known[-1]
    size = max(high / 2 - low / 2, attribute.accuracy / 2, abs(low) * 1e-20)
    power = 0 if 1e-6 <= size < 5e7 else floor(log10(size))
    if attribute.accuracy < max(size, 10.0**power) * 1e-35:
        raise JobRefused(
            f"column {attribute.name!r} runs from {low:g} to {high:g} with an accuracy of "
            f"{attribute.accuracy:g}, a span that KDF9 reals cannot hold: give a coarser one "
            f"with --accuracy"
        )
    return Scale(median, power)


def things_per_block(n_attributes: int) -> int:
    return max(1, min(_BLOCK_THINGS, _BLOCK_WORDS // n_attributes))


def name_symbols(name: str) -> list[int]:
    """A name as a count and that many symbols."""
    symbols = [_SYMBOLS.get(character, _OTHER + ord(character)) for character in name]
    return [min(len(symbols), NAME_LENGTH), *symbols[:NAME_LENGTH]]


def write_tape(table: Table) -> Tape:
    """Record a table, on a reel without a write-permit ring."""
    n_things, n_attributes = table.values.shape
    matrix = table.values + 1
    names: list[Sequence[float]] = []
    epsilon = []
    for d, (attribute, scale) in enumerate(zip(table.attributes, scales(table), strict=True)):
        if attribute.kind == "continuous":
            matrix[:, d] = scale.to_tape(table.values[:, d])
        epsilon.append(attribute.accuracy / scale.unit)
        names.append([scale.origin / scale.unit, scale.power, *name_symbols(attribute.name)])
        names.extend([0, 0, *name_symbols(state)] for state in attribute.states)
    matrix[np.isnan(matrix)] = MISSING

    size = things_per_block(n_attributes)
    states = [len(attribute.states) for attribute in table.attributes]
    blocks = [
        [VERSION, n_things, n_attributes, size, states.count(0), sum(states)],
        states,
        epsilon,
        *(matrix[first : first + size].ravel() for first in range(0, n_things, size)),
        *names,
    ]
    words = [from_floats(np.asarray(block, dtype=np.float64)) for block in blocks]
    return Tape.labelled(LABEL, words, writable=False)


class _Blocks:
    """The blocks of a tape in turn, each checked as it is taken."""

    def __init__(self, tape: Tape) -> None:
        self._name = tape.name
        self._blocks = iter(tape.blocks[1:])
        self._number = 1

    def take(self, what: str, length: int | None = None) -> Floats:
        block = next(self._blocks, None)
        self._number += 1
        self.require(block is not None, f"the tape ends before {what}")
        assert block is not None
        found = len(block.words)
        self.require(length in (None, found), f"{what} should have {length} words, not {found}")
        return to_floats(block.words)

    def require(self, condition: object, otherwise: str) -> None:
        if not condition:
            raise JobRefused(f"{self._name}: block {self._number}: {otherwise}")

    def take_name(self) -> tuple[str, Scale]:
        block = self.take("the names")
        self.require(len(block) >= 3 and block[2] == len(block) - 3, "this is not a name")
        origin, power, codes = float(block[0]), int(block[1]), [int(code) for code in block[3:]]
        self.require(-307 <= power <= 308, f"10^{power} is no unit")
        self.require(all(map(_is_symbol, codes)), "the name has an unknown symbol")
        name = "".join(_CHARACTERS.get(code) or chr(code - _OTHER) for code in codes)
        return name, Scale(origin * 10.0**power, power)


def _is_symbol(code: int) -> bool:
    point = code - _OTHER
    return code in _CHARACTERS or 0 <= point < 0xD800 or 0xE000 <= point <= 0x10FFFF


def _whole(numbers: Floats, least: int) -> bool:
    return bool(((numbers >= least) & (numbers < MISSING) & (numbers % 1 == 0)).all())


def read_tape(tape: Tape) -> Table:
    """The table on a data tape, to the 11 figures that a KDF9 real holds."""
    if tape.label != LABEL:
        raise JobRefused(
            f"{tape.name}: the label is {tape.label!r}, not {LABEL}; "
            "`algol-snob tape` makes a data tape from a table"
        )
    blocks = _Blocks(tape)
    heading = blocks.take("the heading")
    blocks.require(
        heading[0] == VERSION, f"the layout is version {heading[0]:g}; this release reads {VERSION}"
    )
    blocks.require(len(heading) == 6 and _whole(heading[1:4], 1), "this is not a heading")
    n_things, n_attributes, size = map(int, heading[1:4])
    states = blocks.take("the numbers of states", n_attributes)
    blocks.require(_whole(states, 0), "these are not numbers of states")
    epsilon = blocks.take("the accuracies", n_attributes)
    blocks.require((epsilon[states == 0] > 0).all(), "an accuracy is not positive")
    matrix = np.concatenate(list(_matrix(blocks, n_things, size, states)))

    attributes = []
    for d in range(n_attributes):
        name, scale = blocks.take_name()
        if states[d]:
            state_names = tuple(blocks.take_name()[0] for _ in range(int(states[d])))
            attributes.append(Attribute(name, "multistate", states=state_names))
            matrix[:, d] -= 1
        else:
            accuracy = float(f"{epsilon[d]:.11g}") * scale.unit
            attributes.append(Attribute(name, "continuous", accuracy))
            with np.errstate(over="ignore"):
                matrix[:, d] = scale.from_tape(matrix[:, d])
            sound = 0 < accuracy < np.inf and not np.isinf(matrix[:, d]).any()
            blocks.require(sound, f"the unit of {name!r} is out of range")
    return Table(tuple(attributes), matrix)


def _matrix(blocks: _Blocks, n_things: int, size: int, states: Floats) -> Iterator[Floats]:
    for number in range(ceil(n_things / size)):
        things = min(size, n_things - number * size)
        x = blocks.take("the data matrix", things * len(states)).reshape(things, -1)
        x[x == MISSING] = np.nan
        given = x[:, states > 0]
        sound = np.isnan(given) | ((given >= 1) & (given <= states[states > 0]) & (given % 1 == 0))
        blocks.require(sound.all(), "a thing is in a state that its attribute does not have")
        yield x
