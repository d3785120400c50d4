"""Python's side of the processor: it owns the kernel's memory, and keeps the rules about it.

Whatever changes the core store goes through `store`, so that no stale decoding survives.
"""

import ctypes
from collections.abc import Sequence

import numpy as np

from kdf9.machine import native
from kdf9.machine.orders import Instruction, Order, decode
from kdf9.machine.state import (
    ABSENT,
    CODE_WORDS,
    CORE_WORDS,
    DECODED,
    GROUP_WORDS,
    LOCKED,
    NEST_CELLS,
    ODD_TABLE,
    PLACES,
    Decoded,
    State,
)
from kdf9.machine.words import WORD_MASK, to_q, to_signed

_REARRANGING = {
    order.value: order
    for order in (Order.DUP, Order.DUPD, Order.REV, Order.REVD, Order.CAB, Order.PERM)
}


class Processor:
    """Registers, core store and clock."""

    def __init__(self, profiling: bool) -> None:
        self.state = State()
        self.core = np.frombuffer(self.state.core, np.int64)
        self.store_words = CORE_WORDS
        self.profile = np.zeros(PLACES if profiling else 0, np.int64)
        self._guard = np.frombuffer(self.state.guard, np.uint8)
        self._cases = np.frombuffer(self.state.cases, np.uint8).reshape(2, ODD_TABLE)
        self._decoded = np.empty(PLACES * ctypes.sizeof(Decoded), np.uint8)
        memory = ctypes.addressof(self.state), self._decoded.ctypes.data, self.profile.ctypes.data
        self._arguments = (*memory, int(profiling))

    def run(self, budget: int) -> int:
        """Obey up to `budget` orders, and give the `Halt` that ended them."""
        return native.prepare()(*self._arguments, budget)

    def rearrange_short_nest(self) -> bool:
        """Obey the next order if it only rearranges cells, some of which are not there.

        The hardware noticed only a depth below 0 or above 16, so it let this pass. The missing
        cells held rubbish, for which we put zeros.
        """
        order, state = _REARRANGING.get(self.decoded.order), self.state
        if order is None or (missing := order.pops - state.depth) <= 0:
            return False
        self._fill_nest(self.nest + [0] * missing)
        self.run(1)
        self._fill_nest(self.nest[:-missing])
        return True

    def _fill_nest(self, words: list[int]) -> None:
        self.state.depth = 0
        for word in reversed(words):
            self.push(word)

    @property
    def address(self) -> int:
        """The code address of the next order."""
        return self.state.pc % ODD_TABLE

    def instruction_at(self, address: int) -> Instruction | None:
        """The order at a code address, if there is a legal one."""
        word, syllable = divmod(address, 6)
        if word >= CODE_WORDS:
            return None
        high, low = self.state.core[word : word + 2]
        return decode((high << 48 | low).to_bytes(12, "big")[syllable : syllable + 3])

    @property
    def decoded(self) -> Decoded:
        """The kernel's decoding of the order at which it has just stopped."""
        return Decoded.from_buffer(self._decoded.data, self.state.pc * ctypes.sizeof(Decoded))

    @property
    def clock_us(self) -> int:
        """The time since the program was loaded, counting waits for peripherals."""
        return self.state.cpu_us + self.state.idle_us

    def charge(self, us: int, pc: int) -> None:
        """Add processor time to an order that Python has obeyed."""
        self.state.cpu_us += us
        if len(self.profile):
            self.profile[pc] += us

    @property
    def nest(self) -> list[int]:
        """N1 first, as unsigned words."""
        return [word & WORD_MASK for word in self.state.nest[NEST_CELLS + 1 - self.state.depth :]]

    def push(self, word: int) -> None:
        """Put a word on the nest, which must have room."""
        self.state.nest[NEST_CELLS - self.state.depth] = to_signed(word & WORD_MASK)
        self.state.depth += 1

    def q(self, number: int) -> int:
        """A Q store as a word."""
        return to_q(self.state.c[number], self.state.i[number], self.state.m[number])

    def limit_store(self, words: int) -> None:
        """Make every address from `words` upwards a fault."""
        self.store_words = words
        self._guard[words:] |= ABSENT

    def store(self, first: int, words: Sequence[int] | np.ndarray) -> None:
        """Put words into the core store."""
        end = first + len(words)
        self.core[first:end] = words
        if first < CODE_WORDS and np.bitwise_or.reduce(self._guard[first:end]) & DECODED:
            self._cases[:, max(6 * first - 2, 0) : 6 * end] = 0

    def set_breakpoint(self, address: int, on: bool) -> None:
        """Make the kernel stop, or no longer stop, before the order at a code address."""
        self.state.breakpoints[address] = on
        self._cases[:, address] = 0

    def lock(self, first: int, free_at: list[int], buffer: int) -> None:
        """Lock out groups, from the one that holds word `first`, until the times given."""
        start = first // GROUP_WORDS
        end = start + len(free_at)
        self.state.free_at[start:end] = free_at
        self.state.interrupted[buffer] = 0
        self.state.locked_by[start:end] = bytes([buffer]) * len(free_at)
        self._guard[start * GROUP_WORDS : end * GROUP_WORDS] |= LOCKED

    def locked_until(self, first: int, last: int) -> tuple[int, int]:
        """When the whole of an area is free, and the buffer that holds it longest."""
        start = first // GROUP_WORDS
        times = self.state.free_at[start : last // GROUP_WORDS + 1]
        latest = max(times)
        return latest, self.state.locked_by[start + times.index(latest)]

    def save(self) -> tuple[bytes, np.ndarray]:
        """The registers, core store and profile."""
        return ctypes.string_at(
            ctypes.addressof(self.state), State.cases.offset
        ), self.profile.copy()

    def restore(self, saved: tuple[bytes, np.ndarray]) -> None:
        """Return to what `save` gave."""
        self.profile[:] = saved[1]
        ctypes.memmove(ctypes.addressof(self.state), saved[0], State.cases.offset)
        self._cases[:] = 0
