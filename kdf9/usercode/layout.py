"""Where everything goes in the store (Manual 15.3.2 and 16.2).

E0-E7   the B block: entry jump, limits, name and restart jumps
E8...   the main program's V stores, then its orders; then each subroutine's, likewise
        a gap, so that Y0 falls on a multiple of 32
        W, then YA to YZ, then Y0 and the rest of the store
        Z0 is the last word of the store, and the Z stores run downwards from it
"""

import re
from collections.abc import Mapping
from pathlib import PurePath

from kdf9.devices import characters
from kdf9.machine.orders import Instruction, Order

B_BLOCK_WORDS = 8
RESTART_WORD = 4
CODE_WORDS = 8192
CORE_WORDS = 32768
NAME_LENGTH = 12


def data_areas(code_words: int, sizes: Mapping[str, int], least_y0: int) -> dict[str, int]:
    """The first word of Y, and of the W and YA to YZ areas, whose `sizes` were declared."""
    word = -(-max(code_words + sum(sizes.values()), least_y0) // 32) * 32
    firsts = {"Y": word}
    for area in sorted(sizes, reverse=True):
        word -= sizes[area]
        firsts[area] = word
    return firsts


def b_block(entry: int, seconds: int, store_words: int, name: str) -> list[int]:
    """E0 to E3, for a program whose first order has the code address `entry`."""
    jump = int.from_bytes(Instruction(Order.J, r=entry).encode())
    return [jump << 24, seconds << 24 | store_words, *map(int, characters.pack(identity(name)))]


def identity(name: str) -> bytes:
    """The 16 characters that begin the A block of a program on paper tape (Manual 15.3.1)."""
    opening = bytes([characters.CASE_NORMAL]) + characters.encode("\nP\n")
    return opening + characters.encode(typeable(name))[:NAME_LENGTH].ljust(NAME_LENGTH, b"\0")


def typeable(text: str) -> str:
    """A name or title in Case Normal, as an A block must be. Anything else becomes a space."""
    allowed = set(filter(str.isprintable, characters.NORMAL_CASE)) - {"|"}
    return "".join(glyph if glyph in allowed else " " for glyph in text.upper())


def default_name(file: str) -> str:
    """An identifier made from a file's name. By custom a user's program ends in UPU."""
    return re.sub("[^A-Z0-9]", "", PurePath(file).stem.upper())[:9].ljust(9, "0") + "UPU"
