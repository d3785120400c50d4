"""Cuts a Usercode text into its front sheet and its items, leaving out the comments.

An item is whatever lies between two semicolons (Manual 4.2.3). An asterisk before one is given as
an item by itself. Comments are in round brackets, which nest (Manual 4.2.6); as in the surviving
transcriptions, a square bracket also begins a comment, which runs to the end of the line.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from kdf9.errors import SourceError

# Manual 16.1.1: P or M, the identifier and the title each begin a line, and End Message follows.
_FRONT_SHEET = re.compile(r"\s*+(?!PROG)[PM][^\n;]*+\n\s*+([^\n|→]*+)([^|→]*+)[|→]")
_TOKEN = re.compile(r"[\s;]*+(?:([*$(\[|→]|\Z)|([^;(\[|→]++))")
_REST_OF_ITEM = re.compile(r"[^;(\[|→]*")
_BRACKET = re.compile(r"[()]")
CHARACTER_CONSTANT = re.compile(r"([VE][\d\s/PLUD]*+)=\s*+([CP])", re.IGNORECASE)


@dataclass(frozen=True)
class Source:
    """A text, and the name to give it in messages."""

    file: str
    text: str

    def error(
        self, message: str, offset: int, kind: type[SourceError] = SourceError
    ) -> SourceError:
        """An error that points at one character."""
        start = self.text.rfind("\n", 0, offset) + 1
        line = self.text[start:].partition("\n")[0]
        number = self.text.count("\n", 0, start) + 1
        return kind(message, self.file, number, offset - start + 1, line)


def front_sheet(source: Source) -> tuple[str, str, int]:
    """The program's identifier and title, either of which may be empty, and where they end."""
    sheet = _FRONT_SHEET.match(source.text)
    if not sheet:
        return "", "", 0
    return sheet[1][:12].rstrip(), " ".join(sheet[2].split()), sheet.end()


def items(source: Source, offset: int) -> Iterator[tuple[str, int]]:
    """Each item and its offset, up to End Message or the end of the text."""
    text = source.text
    while token := _TOKEN.match(text, offset):
        sign, item = token.groups()
        if item:
            start, offset = token.span(2)
            if not text.startswith(";", offset):
                item, offset = _interrupted_item(source, start)
            yield item, start
        elif sign in ("*", "$"):
            offset = token.end()
            yield "*", offset - 1
        elif sign in ("(", "["):
            offset = _after_comment(source, token.start(1))
        else:
            return


def _interrupted_item(source: Source, start: int) -> tuple[str, int]:
    """An item with brackets in it: they are text in a character constant, and else a comment."""
    text = source.text
    if CHARACTER_CONSTANT.match(text, start) and (end := text.find(";", start)) > 0:
        return text[start:end], end
    pieces, offset = [], start
    while piece := _REST_OF_ITEM.match(text, offset):
        pieces.append(piece[0])
        offset = piece.end()
        if not text.startswith(("(", "["), offset):
            break
        offset = _after_comment(source, offset)
    return " ".join(pieces), offset


def _after_comment(source: Source, start: int) -> int:
    if source.text[start] == "[":
        return source.text.find("\n", start) + 1 or len(source.text)
    depth = 0
    for bracket in _BRACKET.finditer(source.text, start):
        depth += 1 if bracket[0] == "(" else -1
        if depth == 0:
            return bracket.end()
    raise source.error("this comment is never closed; brackets in a comment must pair", start)
