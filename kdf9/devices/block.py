"""A block of magnetic tape, and the room that it takes on the reel (Manual 7.4.2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kdf9.errors import InputError
from kdf9.machine.words import WORD_MASK

CHARACTERS_PER_INCH = 400
GAP = CHARACTERS_PER_INCH // 3  # character positions between one block and the next
REEL_LENGTH = 2400 * 12 * CHARACTERS_PER_INCH
MAX_BLOCK_WORDS = 32768  # the whole core store

Words = Sequence[int] | np.ndarray


@dataclass(frozen=True, init=False, eq=False)
class Block:
    """Words written by one order. It cannot be changed, so reels and snapshots share it."""

    words: np.ndarray
    """Unsigned 48-bit words, in a read-only array."""
    last: bool
    """Whether a last-block mark follows."""
    written_us: int | None
    """The KDF9 clock when the writing ended, for a block written in this run."""
    wiped: int
    """The length in words of the blank tape left after it by MWIPE or MGAP (Manual 7.4.11)."""

    def __init__(
        self, words: Words, last: bool = False, written_us: int | None = None, wiped: int = 0
    ) -> None:
        array = np.array(words)
        if array.ndim != 1 or not 0 < len(array) <= MAX_BLOCK_WORDS:
            raise InputError(f"a tape block holds from 1 to {MAX_BLOCK_WORDS:,} words")
        if array.dtype.kind not in "iu" or not 0 <= np.bitwise_or.reduce(array) <= WORD_MASK:
            raise InputError("the words of a tape block must be integers from 0 to 2**48 - 1")
        array = array.astype(np.int64, copy=False)
        array.flags.writeable = False
        vars(self).update(words=array, last=last, written_us=written_us, wiped=wiped)

    def __len__(self) -> int:
        return len(self.words)

    def __eq__(self, other: object) -> bool:
        """Blocks are equal if a deck could not tell them apart."""
        return isinstance(other, Block) and self._recording() == other._recording()

    def __hash__(self) -> int:
        return hash(self._recording())

    def _recording(self) -> tuple[bytes, bool, int]:
        return self.words.tobytes(), self.last, self.wiped

    @property
    def span(self) -> int:
        """Its length in character positions, with the gap before it and any wiping after."""
        return GAP + 8 * (len(self.words) + self.wiped)
