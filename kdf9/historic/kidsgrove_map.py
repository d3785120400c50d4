"""From an address in a Kidsgrove program back to the ALGOL procedure.

The compiler prints a table of the procedures, with a number from 2 to 95 for each ("Kidsgrove
Optional Output"). In the Usercode that number labels the procedure's body, and names the P routine
of a code body. The main program comes last, at label 1. Higher P routines are the run-time system.
Lines cannot be traced, so every order of a procedure is given the line of its heading.
"""

import re
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from kdf9.algol.scanner import Symbol
from kdf9.algol.source import Source
from kdf9.historic.object_program import ObjectMap
from kdf9.machine import Machine
from kdf9.program import Call, MachineView, Program

_MAIN_PROGRAM = 1
_SYSTEM = Call("run-time system", 0)
_NAME_LENGTH = 8
_TABLE_ROW = re.compile(r"(?m)^(\w+) +(\d+) +\d+ +[BIR]?P\b")
_TRACE = re.compile(r"KALGOL TRACE +(\d+)/")


@dataclass(frozen=True)
class KidsgroveMap(ObjectMap):
    """A `Call` here is a procedure and the line of its heading, which is 0 in the library."""

    procedures: Mapping[int, Call]
    starts: Sequence[int]
    owners: Sequence[Call]

    def _owner(self, address: int) -> Call:
        return self.owners[bisect_right(self.starts, address) - 1]

    def procedure_at(self, address: int) -> str:
        return self._owner(address).procedure

    def line_at(self, address: int) -> int | None:
        return self._owner(address).line or None

    def calls(self, machine: MachineView) -> Sequence[Call]:
        return [self._owner(machine.address)]

    def failure(self, machine: Machine) -> str | None:
        if not re.search(r"FINISHED ENDS [1-9]\s*\Z", machine.typewriter):
            return None
        # A simple procedure leaves its link in the jump nest. Any other is named in the trace.
        calls = [self._owner(link) for link in machine.jump_nest]
        calls += [self.procedures.get(int(n), _SYSTEM) for n in _TRACE.findall(machine.printer)]
        call = next((call for call in calls if call.line), self.procedures[_MAIN_PROGRAM])
        return (
            f"{self.file}:{call.line}: the run failed in {call.procedure}. Its report is"
            " on the printer, and is explained in the distribution's 'Kidsgrove Runtime Errors'."
        )


def with_map(program: Program, source: Source, symbols: Sequence[Symbol], printed: str) -> Program:
    """The program with its map, given what the compiler printed."""
    assert program.listing is not None
    procedures = _procedures(source, symbols, printed)
    owners = {0: _SYSTEM}
    for label, address in program.listing.labels.items():
        number = label.removeprefix("P")
        if number.isdigit() and int(number) in procedures:
            owners[address] = procedures[int(number)]
        elif number.isdigit() and label.startswith("P"):
            owners[address] = Call(f"run-time routine {label}", 0)
    starts = sorted(owners)
    algol = KidsgroveMap(source.file, source.text, procedures, starts, [owners[s] for s in starts])
    return replace(program, algol=algol)


def _procedures(source: Source, symbols: Sequence[Symbol], printed: str) -> dict[int, Call]:
    """The table has only eight capitals of each name, but is in the order of the source."""
    declared = [name for word, name in pairwise(symbols) if word.kind == "procedure"]
    procedures = {_MAIN_PROGRAM: Call("the program", source.line(symbols[0].position))}
    for short, number in reversed(_TABLE_ROW.findall(printed)):
        names = [symbol.text.upper()[:_NAME_LENGTH] for symbol in declared]
        if short in names:
            symbol = declared.pop(len(names) - 1 - names[::-1].index(short))
            name = " ".join(source.text[symbol.position : symbol.end].split())
            procedures[int(number)] = Call(name, source.line(symbol.position))
        else:
            procedures[int(number)] = Call(short.lower(), 0)
    return procedures
