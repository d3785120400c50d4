"""The processor's time by ALGOL procedure and by line, beside the source.

Time belongs to the procedure whose orders took it, and not to that procedure's callers. Our
compiler traces each order to its line; Kidsgrove, at best, to the heading of its procedure.
"""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from kdf9.program import AlgolMap

_MOST_OWN = 10
_MOST_FROM_LIBRARY = 3
_HEADING = re.compile(r"!procedure\s+([A-Za-z][A-Za-z0-9 ]*)")
_TOKEN = re.compile(r"!comment(?P<comment>[^;]*;)|!(?P<word>[A-Za-z][A-Za-z0-9]*)")


class Procedure(NamedTuple):
    name: str
    us: int
    line: int | None = None
    """That of its heading, if it is in the source."""


class Line(NamedTuple):
    pieces: list[tuple[str, str]]
    """Each is a kind (`word`, `comment` or `plain`) and its text."""
    us: int


@dataclass(frozen=True)
class Listing:
    file: str
    lines: list[Line]
    own: list[Procedure]
    """The slowest first. The last may stand for all the others."""
    library: list[Procedure]
    """Likewise, of the library and the compiler's run-time system."""
    by_line: bool
    """Whether times are traced to lines, and not just to headings."""


def listing(algol: AlgolMap | None, profile: Mapping[int, int]) -> Listing | None:
    if algol is None:
        return None
    by_line: Counter[int] = Counter()
    by_procedure: Counter[tuple[str, bool]] = Counter()
    first_lines: dict[str, int] = {}
    for address, us in profile.items():
        name, line = algol.procedure_at(address), algol.line_at(address)
        by_procedure[name, line is not None] += us
        if line is not None:
            by_line[line] += us
            first_lines[name] = min(line, first_lines.get(name, line))

    headings, procedures = _headings(algol.text), []
    for (name, in_source), us in by_procedure.most_common():
        spelt, line = headings.get(name, (name, first_lines[name])) if in_source else (name, None)
        procedures.append(Procedure(spelt, us, line))
    own = _slowest([each for each in procedures if each.line], _MOST_OWN)
    library = _slowest([each for each in procedures if not each.line], _MOST_FROM_LIBRARY)
    lines = [Line(pieces, by_line[n]) for n, pieces in enumerate(_pieces(algol.text), 1)]
    return Listing(algol.file, lines, own, library, len(by_line) > len(first_lines))


def _slowest(procedures: list[Procedure], most: int) -> list[Procedure]:
    others = procedures[most:]
    if len(others) < 2:
        return procedures
    return [*procedures[:most], Procedure(f"{len(others)} others", sum(each.us for each in others))]


def _headings(text: str) -> dict[str, tuple[str, int]]:
    """The spelling and line of each procedure. Blanks in a name mean nothing to a compiler."""
    return {
        found[1].replace(" ", ""): (found[1].strip(), text.count("\n", 0, found.start()) + 1)
        for found in _HEADING.finditer(text)
    }


def _pieces(text: str) -> list[list[tuple[str, str]]]:
    """Each line, cut into underlined words, commentary and the rest."""
    pieces, done = [], 0
    for found in _TOKEN.finditer(text):
        pieces += [("plain", text[done : found.start()]), ("word", found["word"] or "comment")]
        pieces.append(("comment", found["comment"] or ""))
        done = found.end()
    pieces.append(("plain", text[done:].rstrip()))

    lines: list[list[tuple[str, str]]] = [[]]
    for kind, piece in pieces:
        for number, part in enumerate(piece.replace("\r", "").split("\n")):
            if number:
                lines.append([])
            if part:
                lines[-1].append((kind, part))
    return lines
