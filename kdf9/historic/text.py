"""An ALGOL program, in any spelling that our compiler takes, as lines of KDF9 basic symbols.

The symbols are named as in `kdf9.algol.library.symbols`. Comments are left out, and so is the
title of a Whetstone program.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from kdf9.algol.library.symbols import CLOSE_QUOTE, CODES, OPEN_QUOTE, STRING_SPACE, TEN
from kdf9.algol.scanner import Symbol
from kdf9.algol.source import Source
from kdf9.algol.spellings import SIGNS, STROPPED

_COMMENT = re.compile(r"\([^()]*\)")
_CODE_SYMBOL = re.compile(rf"(?P<word>{STROPPED})|_[][<>]|[<>!]=|\S")
# In a code body an asterisk is the multiplication sign, unless it calls for a new word.
_NEW_WORD = re.compile(r"\*(?!\s*(D\s*F?|F|\+[^;]*)?\s*;)")
_LAYOUT_CAPITALS = frozenset("CDNPST")
_CODE_SPELLINGS = {
    **SIGNS,
    "{": OPEN_QUOTE,
    "_[": OPEN_QUOTE,
    "}": CLOSE_QUOTE,
    "_]": CLOSE_QUOTE,
    "$": STRING_SPACE,
    "~": TEN,
    "º": TEN,
}


def lines(source: Source, symbols: Sequence[Symbol]) -> Iterator[tuple[int, list[str]]]:
    """The number and the basic symbols of each line that has any."""
    names = [symbol.text for symbol in symbols if symbol.kind == "identifier"]
    # A listing from a machine without small letters still means sqrt when it says SQRT.
    fold = all(name.isupper() for name in names)
    for line, group in groupby(
        _small_layouts(symbols), lambda symbol: source.line(symbol.position)
    ):
        yield line, [basic for symbol in group for basic in _spell(symbol, fold)]


def _small_layouts(symbols: Sequence[Symbol]) -> Iterator[Symbol]:
    """Our library takes layout codes in either case, and the period ones only in small letters.

    They are the whole of a string given to `format`, and otherwise stand between inner quotes.
    """
    for place, symbol in enumerate(symbols):
        if symbol.kind != "quoted":
            yield symbol
            continue
        opening = [each.text.lower() for each in symbols[max(0, place - 2) : place]]
        depth, parts = int(opening == ["format", "("]), []
        for part in symbol.parts:
            depth += (part == OPEN_QUOTE) - (part == CLOSE_QUOTE)
            parts.append(part.lower() if depth > 1 and part in _LAYOUT_CAPITALS else part)
        yield replace(symbol, parts=tuple(parts))


def _spell(symbol: Symbol, fold: bool) -> Sequence[str]:
    match symbol.kind:
        case "identifier":
            name = symbol.text
            if fold and not re.fullmatch(r"A\d+", name):
                name = name.lower()
            return "".join(c if c.isascii() and c.isalnum() else f"x{ord(c):x}" for c in name)
        case "number":
            return symbol.text
        case "quoted":
            return symbol.parts
        case "code":
            return list(_code_body(symbol.text))
    return [symbol.kind]


def _code_body(text: str) -> Iterator[str]:
    while _COMMENT.search(text):
        text = _COMMENT.sub("", text)
    text = re.sub(r";[\s;]*;", ";", _NEW_WORD.sub("$", text))
    for found in _CODE_SYMBOL.finditer(text):
        if found["word"] and re.sub(r"[\W_]", "", found[0]).upper() == "EXIT":
            yield "EXIT"
        elif (basic := _CODE_SPELLINGS.get(found[0], found[0])) in CODES:
            yield basic
        else:
            yield from (glyph for glyph in found[0] if glyph in CODES)
