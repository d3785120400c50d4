"""Turns a program back into Usercode that assembles to the very same words.

Nothing in a binary says which words are orders. We follow the jumps from E0 and the restarts, and
read on from there for as long as the words look like code. All else is written as constants.
Usercode has constants only at the head of a routine, so each stretch of them begins a new
subroutine. These need not be the subroutines that the programmer wrote.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from kdf9.machine.orders import Instruction, Order, decode
from kdf9.program import Program
from kdf9.usercode import layout
from kdf9.usercode.constants import HALF_MASK
from kdf9.usercode.layout import B_BLOCK_WORDS, CODE_WORDS, CORE_WORDS, RESTART_WORD

_DIRECT = (Order.FETCH, Order.FETCH_STEP, Order.STORE, Order.STORE_STEP)
_LINE_LENGTH = 72


@dataclass
class _Routine:
    """Constants from word `first`, then orders, by code address, from word `entry`."""

    number: int
    first: int
    entry: int
    orders: dict[int, Instruction] = field(default_factory=dict)


def disassemble(program: Program) -> str:
    """The Usercode of a program. Comments give each line's word address."""
    syllables = b"".join(word.to_bytes(6) for word in program.words)
    text = _Text(program, _routines(syllables))
    return "\n".join(text.lines()) + "\n"


def _jumps(instruction: Instruction) -> bool:
    return "s" in instruction.order.pattern


def _reachable(syllables: bytes) -> dict[int, Instruction]:
    """The orders that can be reached without computing an address."""
    found: dict[int, Instruction] = {}
    waiting = [0, 6 * RESTART_WORD, 6 * RESTART_WORD + 3]
    while waiting:
        address = waiting.pop()
        instruction = decode(syllables[address : address + 3])
        if address in found or instruction is None or instruction.order is Order.BLANK:
            continue
        found[address] = instruction
        if _jumps(instruction):
            waiting.append(instruction.r)
        if instruction.order not in (Order.J, Order.EXIT, Order.EXITD):
            waiting.append(address + instruction.order.length)
    return found


def _routines(syllables: bytes) -> list[_Routine]:
    reachable = _reachable(syllables)
    obeyed = {address // 6 for address in reachable}
    data = {i.a for i in reachable.values() if i.order in _DIRECT} - obeyed
    length = len(syllables) // 6
    routines: list[_Routine] = []
    first = word = B_BLOCK_WORDS
    while word < min(length, CODE_WORDS):
        orders, end = _code(syllables, word, data) if word in obeyed else ({}, word)
        if orders:
            routines.append(_Routine(len(routines), first, word, orders))
            first = end
        word = max(end, word + 1)
    if not routines:
        routines.append(_Routine(0, first, first))
    if first < length:
        routines.append(_Routine(len(routines), first, length))
    return routines


def _code(syllables: bytes, word: int, data: set[int]) -> tuple[dict[int, Instruction], int]:
    """The longest run of orders from `word` that ends with a word, and the word after it."""
    orders: dict[int, Instruction] = {}
    address, end = 6 * word, word
    limit = min(len(syllables), 6 * CODE_WORDS)
    while address < limit and address // 6 not in data:
        instruction = decode(syllables[address : address + 3])
        if instruction is None or not syllables.startswith(instruction.encode(), address):
            break
        if not any(syllables[address : address + 6 - address % 6]):
            end = -(-address // 6)  # empty syllables fill out the last word of a routine
            break
        orders[address] = instruction
        address += instruction.order.length
        if address % 6 == 0:
            end = address // 6
    return {address: order for address, order in orders.items() if address < 6 * end}, end


class _Text:
    """Gives names to addresses, and writes the routines out."""

    def __init__(self, program: Program, routines: Sequence[_Routine]) -> None:
        self.program, self.routines = program, routines
        self.firsts = [routine.first for routine in routines]
        orders = {at: order for routine in routines for at, order in routine.orders.items()}
        targets = orders.keys() & {self.target(at, order) for at, order in orders.items()}
        self.labels = {address: n for n, address in enumerate(sorted(targets), 1)}

    def lines(self) -> Iterator[str]:
        yield from self.heading()
        for routine in self.routines:
            count = routine.entry - routine.first
            if routine.number:
                yield f"\nP{routine.number}{f'V{count - 1}' if count else ''};"
            for index, word in enumerate(self.program.words[routine.first : routine.entry]):
                if word:
                    yield f"      V{index} = B{word:016o};"
            yield from self.code(routine)
        yield "FINISH;\n|"

    def heading(self) -> Iterator[str]:
        words = [*self.program.words[:B_BLOCK_WORDS], *[0] * B_BLOCK_WORDS]
        main = self.routines[0]
        name = layout.typeable(self.program.name)[: layout.NAME_LENGTH].strip() or "0"
        seconds, store = words[1] >> 24, min(words[1] & HALF_MASK, CORE_WORDS)
        yield f"P\n{name}\n{layout.typeable(self.program.title)}|\nST {store}; TL {seconds};"
        if main.entry > main.first:
            yield f"V{main.entry - main.first - 1};"
        yield "PROGRAM;"
        usual = [*layout.b_block(6 * main.entry, seconds, store, name), 0, 0, 0, 0]
        for address in range(B_BLOCK_WORDS):
            if words[address] != usual[address]:
                yield f"      E{address} = B{words[address]:016o};"

    def code(self, routine: _Routine) -> Iterator[str]:
        line, start = "", 0
        for address, instruction in routine.orders.items():
            if line and (address in self.labels or len(line) > _LINE_LENGTH - 16):
                yield f"{line:{_LINE_LENGTH}}(E{start // 6});"
                line = ""
            if not line:
                label = f"{self.labels[address]};" if address in self.labels else ""
                line, start = f"{label:5}", address
            line += f" {self.order(address, instruction, routine)};"
        if line:
            yield f"{line:{_LINE_LENGTH}}(E{start // 6});"

    def order(self, address: int, instruction: Instruction, routine: _Routine) -> str:
        order = instruction.order
        if instruction.u:
            return f"{instruction}U"
        if (target := self.target(address, instruction)) is not None:
            place = self.place(target, routine)
            return order.ascii.replace("r", place).replace("q", str(instruction.q))
        if order in _DIRECT and B_BLOCK_WORDS <= instruction.a < len(self.program.words):
            owner = self.owner(instruction.a)
            if instruction.a < owner.entry:
                name = f"V{instruction.a - owner.first}{_qualifier(owner, routine)}"
                return str(instruction).replace(f"E{instruction.a}", name)
        return str(instruction)

    def target(self, address: int, instruction: Instruction) -> int | None:
        if instruction.order is Order.J_CNZS:
            return 6 * (address // 6 - 1)
        return instruction.r if _jumps(instruction) else None

    def place(self, address: int, routine: _Routine) -> str:
        if address not in self.labels:
            return f"E{address // 6}/{address % 6}"
        return f"{self.labels[address]}{_qualifier(self.owner(address // 6), routine)}"

    def owner(self, word: int) -> _Routine:
        return self.routines[bisect_right(self.firsts, word) - 1]


def _qualifier(owner: _Routine, user: _Routine) -> str:
    return "" if owner is user else f"P{owner.number}"
