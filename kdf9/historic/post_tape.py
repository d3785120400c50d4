"""Source text as POST, the KDF9's program library system, kept it for the Kidsgrove compiler.

A block is 32 words of six 8-bit basic symbols: 30 words of lines, and 2 for a block number and
check sum that the compiler does not look at. A line is whole words. Its first symbol is the number
of them and its last is a new line, with dummies before that to fill it out. The unused part of a
block is one more line, with its top two bits set.

The compiler's first brick copies such blocks to magnetic tape from the paper-tape reader, where
each word is typed as two groups of eight octal digits.
"""

from collections.abc import Iterable, Iterator, Sequence

from kdf9.algol.library.symbols import CODES, DUMMY, END_MESSAGE

_TEXT_WORDS, _CHECK_WORDS = 30, 2
_LINE_SYMBOLS = 6 * 20 - 2
_UNUSED = 0o300
_END_OF_TAPE = ";;;;@|@|\n"


def paper_tape(lines: Iterable[Sequence[str]]) -> str:
    """The text for the reader, from lines of basic symbols of any length."""
    records = [record for line in [*lines, [END_MESSAGE]] for record in _records(line)]
    return "".join(map(_typed, _blocks(records))) + _END_OF_TAPE


def _records(line: Sequence[str]) -> Iterator[bytes]:
    for start in range(0, len(line), _LINE_SYMBOLS):
        codes = [CODES[symbol] for symbol in line[start : start + _LINE_SYMBOLS]]
        words = (len(codes) + 7) // 6
        yield bytes([words, *codes]).ljust(6 * words - 1, bytes([DUMMY])) + bytes([CODES["\n"]])


def _blocks(records: Iterable[bytes]) -> Iterator[bytes]:
    block = b""
    for record in records:
        if len(block) + len(record) >= 6 * _TEXT_WORDS:
            yield _filled(block)
            block = b""
        block += record
    yield _filled(block)


def _filled(block: bytes) -> bytes:
    block += bytes([_UNUSED | _TEXT_WORDS - len(block) // 6])
    return block.ljust(6 * _TEXT_WORDS, bytes([DUMMY])) + bytes(6 * _CHECK_WORDS)


def _typed(block: bytes) -> str:
    words = (f"{int.from_bytes(block[at : at + 6]):016o}" for at in range(0, len(block), 6))
    return "".join(f"{word[:8]} {word[8:]}\n" for word in words) + "\n"
