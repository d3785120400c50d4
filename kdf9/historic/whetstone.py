"""The Whetstone compiler of Randell and Russell: a quick translator, and an interpreter.

The translator reads the source as it was typed on a Flexowriter, and leaves an object program in
the store. It then asks Director to load the controller over itself, to interpret that program. We
stop there, and make a `Program` of the controller and the rest of the store.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from kdf9.algol.library.symbols import CLOSE_QUOTE, OPEN_QUOTE, STRING_SPACE, TEN
from kdf9.algol.scanner import Symbol, scan
from kdf9.algol.source import Source
from kdf9.historic import text
from kdf9.historic.object_program import ObjectMap
from kdf9.historic.software import (
    WHETSTONE_CONTROLLER,
    WHETSTONE_TRANSLATOR,
    Folder,
    binary,
    find_software,
)
from kdf9.historic.supervision import period_machine, refusal, supervise
from kdf9.machine import Machine
from kdf9.program import Program
from kdf9.usercode import layout

WHETSTONE_ANSWERS = ("30.",)
"""Each half begins by asking the operator for a stream to report on. This is the line printer."""

_NO_LISTING = "N."
_FLEXOWRITER = {
    OPEN_QUOTE: "_[",
    CLOSE_QUOTE: "_]",
    STRING_SPACE: "*",
    TEN: "º",
    "≤": "_<",
    "≥": "_>",
    "Boolean": "_b_o_o_l_e_a_n",
    "\n": "_[c_]",
}
# The translator lists each line's number and the object program's length so far, in syllables.
_LISTING_ROW = re.compile(r"(?m)^\d{9}(\d{5})")
_NOT_FAILURES = re.compile(r"RAN/EL/.*|(\d{3}-)+|IDENTIFIER \w+ NOT USED\nDECLARED ON LINE +\d+")
_ADVICE = "The numbers are explained in the distribution's 'Whetstone Compilation Errors'."


@dataclass(frozen=True)
class WhetstoneMap(ObjectMap):
    line_ends: Sequence[tuple[int, int]]
    """The length of the object program after each line, with that line's number in the file."""

    def procedure_at(self, address: int) -> str:
        return "Whetstone controller"

    def failure(self, machine: Machine) -> str | None:
        if not re.search(r"(?m)^ ?FAIL\b", machine.typewriter):
            return None
        place, cause = self.file, ""
        if reports := re.findall(r"FAIL +(\d+) +SYLL +(\d+)", machine.text):
            number, syllable = map(int, reports[-1])
            lines = (f"{self.file}:{line}" for end, line in self.line_ends if end > syllable)
            place, cause = next(lines, place), f" with error {number}"
        return (
            f"{place}: the program failed{cause}. Its report is on the printer, and is explained"
            " in the distribution's 'Whetstone Runtime Errors'."
        )


def compile_whetstone(
    source: str | bytes, file: str, software: Folder, *, core_words: int = layout.CORE_WORDS
) -> Program:
    """Translate a program. Its machine needs the same `core_words`, and WHETSTONE_ANSWERS."""
    folder = find_software(software, "whetstone")
    algol = Source(source, file)
    lines = dict(text.lines(algol, list(_without_library(scan(algol)))))
    typed = "".join("".join(map(_flexowriter, line)) + "\n" for line in lines.values())
    name = layout.default_name(file)
    translator = binary(folder, WHETSTONE_TRANSLATOR)
    load = partial(period_machine, data=f"{name}|\n{typed}|", core_words=core_words)
    machine = load(translator, answers=WHETSTONE_ANSWERS)
    trouble = supervise(machine)
    if machine.next_program != WHETSTONE_CONTROLLER:
        if "\nFAIL" not in machine.typewriter:
            raise refusal("Whetstone", algol, trouble or machine.typewriter)
        # Once more without the listing, in which the messages would be lost.
        machine = load(translator, answers=[_NO_LISTING])
        supervise(machine)
        raise refusal("Whetstone", algol, _messages(machine.text, file, list(lines)), _ADVICE)
    controller = binary(folder, WHETSTONE_CONTROLLER).words
    words = (*controller, *machine.words(len(controller), core_words - len(controller)))
    rows = _LISTING_ROW.findall(machine.printer)[1:]
    # The last line is left out, since the library procedures are counted as part of it.
    ends = [(int(end), line) for end, line in zip(rows, list(lines)[:-1], strict=False)]
    return Program(name, words, algol=WhetstoneMap(file, algol.text, ends))


def _without_library(symbols: Sequence[Symbol]) -> Iterator[Symbol]:
    """Whetstone's library is always there."""
    in_request = False
    for symbol in symbols:
        if not in_request and symbol.kind != "library":
            yield symbol
        else:
            in_request = symbol.kind != ";"


def _flexowriter(symbol: str) -> str:
    if symbol in _FLEXOWRITER:
        return _FLEXOWRITER[symbol]
    if len(symbol) > 1 and symbol.isalnum():
        return "".join(f"_{letter}" for letter in symbol)
    return symbol


def _messages(printed: str, file: str, lines: Sequence[int]) -> str:
    """The translator counts only the lines that have symbols on them, so add the file's lines."""

    def with_place(found: re.Match[str]) -> str:
        count = int(found[1])
        return f"{found[0]} ({file}:{lines[count - 1]})" if 0 < count <= len(lines) else found[0]

    return re.sub(r"(?<!REL )LINE +(\d+)", with_place, _NOT_FAILURES.sub("", printed))
