"""From the parse tree of an item's form, and the item's numbers, to what the item means."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Literal, cast

from lark import Token, Tree

from kdf9.machine.orders import Instruction, Order
from kdf9.usercode import syntax
from kdf9.usercode.constants import character_constant, sixteen_bits
from kdf9.usercode.syntax import Address, Mistake, Part, Place, Store

MAX_EXPONENT = 999

_JUMPS = {order.ascii[2:].replace("q", ""): order for order in Order if order.ascii[:2] == "Jr"}
_DIRECT = {
    (False, False): Order.FETCH,
    (False, True): Order.FETCH_STEP,
    (True, False): Order.STORE,
    (True, True): Order.STORE_STEP,
}


def q_number(number: int | str) -> int:
    if int(number) > 15:
        raise Mistake(f"there is no Q{int(number)}: the Q stores are Q0 to Q15")
    return int(number)


class Meaning:
    """One method for each rule of usercode.lark. A part that was left out arrives as None."""

    def __init__(self, numbers: Iterable[str]) -> None:
        self._numbers = iter(numbers)

    def of(self, node: Tree[Token] | Token | None) -> object:
        """Work upwards from left to right, as a Lark Transformer does at more cost."""
        if isinstance(node, Tree):
            return getattr(self, node.data)(*map(self.of, node.children))
        return next(self._numbers) if node == "n" else node

    def declaration(self, name: str, number: str | None) -> syntax.Declaration:
        if name in ("E", "Z"):
            raise Mistake(f"{name} stores are not declared; has PROGRAM; been left out?")
        return syntax.Declaration(str(name), int(number) if number else None)

    def area_origin(self, area: str, index: str, word: str) -> syntax.Declaration:
        if area != "Y" or int(index):
            raise Mistake("only Y0 can be given an address")
        return syntax.Declaration("Y0", int(word))

    def label(self, number: str) -> syntax.Label:
        return syntax.Label(int(number))

    def routine_head(
        self, kind: str, number: str, _: str | None, last: str | None
    ) -> syntax.Routine:
        return syntax.Routine(self.routine(kind, number), int(last) + 1 if last else 0)

    def directive(self, word: str) -> syntax.Directive:
        return syntax.Directive(word)

    def origin(self, word: str) -> syntax.Origin:
        return syntax.Origin(int(word))

    def fetch_or_store(
        self, equals: str | None, store: Store, modifier: tuple[int, bool] | None
    ) -> syntax.Symbolic:
        q, step = modifier or (0, False)
        return syntax.Symbolic(_DIRECT[bool(equals), step], store, q)

    def jump(self, target: Place | int, condition: tuple[Order, int] | None) -> syntax.Item:
        return self._jump(*(condition or (Order.J, 0)), target)

    def call(self, target: Place | int) -> syntax.Item:
        return self._jump(Order.JS, 0, target)

    def _jump(self, order: Order, q: int, target: Place | int) -> syntax.Item:
        if isinstance(target, Place):
            return syntax.Symbolic(order, target, q)
        return Instruction(order, q=q, r=target).encode()

    def set(self, part: Part) -> syntax.Item:
        if isinstance(part, int):
            return Order.SET.code.to_bytes(3)[:1] + sixteen_bits(part).to_bytes(2)
        return syntax.Symbolic(Order.SET, part)

    def exit(self, halves: str | None, address: Address | None) -> syntax.Item:
        return syntax.Symbolic(Order.EXIT, address or Store("E", 0), halves=int(halves or 0))

    def constant(
        self, store: Store, extent: str | int | None, _: str, value: syntax.Value
    ) -> syntax.Constant:
        if store.area not in ("V", "E"):
            raise Mistake(f"only V stores can be given constants, not {store.area} stores")
        if isinstance(extent, int):
            if extent < store.index or not isinstance(value, syntax.Characters):
                raise Mistake("a range such as V1/3 runs upwards, and holds a P or C constant")
            return syntax.Constant(store, extent - store.index + 1, value)
        if extent in ("U", "L"):
            store = replace(store, half=cast(Literal["U", "L"], extent))
        return syntax.Constant(store, 2 if extent == "D" else 1, value)

    def routine(self, kind: str, number: str) -> str:
        return f"{kind}{int(number)}"

    def store(self, area: str, index: int, routine: str | None) -> Store:
        if routine and area != "V":
            raise Mistake(f"only V stores belong to a routine; {area} stores are common to all")
        return Store(str(area), index, routine)

    def modifier(self, q: str, step: str | None) -> tuple[int, bool]:
        return q_number(q), bool(step)

    def absolute_place(self, word: str, syllable: str | None) -> int:
        if int(word) > 8191 or int(syllable or 0) > 5:
            raise Mistake("a jump reaches words E0 to E8191, and syllables 0 to 5")
        return 6 * int(word) + int(syllable or 0)

    def place(self, label: str, routine: str | None) -> Place:
        return Place(int(label), routine)

    def entry(self, routine: str) -> Place:
        return Place(None, routine)

    def condition(self, test: str) -> tuple[Order, int]:
        return _JUMPS[test], 0

    def counter_condition(self, q: str, test: str) -> tuple[Order, int]:
        return _JUMPS[f"C{test}"], q_number(q)

    def address(self, store: Store, half: Literal["U", "L"] | None) -> Store:
        return replace(store, half=half) if half else store

    def extent(self, letter: str) -> str:
        return str(letter)

    def last_store(self, number: str) -> int:
        return int(number)

    def fixed(self, number: Fraction, places: int | None) -> syntax.Fixed:
        return syntax.Fixed(number, places)

    def floating(self, number: Fraction) -> syntax.Floating:
        return syntax.Floating(number)

    def pattern(self, bits: int, places: int | None) -> syntax.Pattern:
        return syntax.Pattern(bits, places)

    def characters(self, kind: str) -> syntax.Characters:
        return character_constant(kind, next(self._numbers, ""))

    def q_store(self, counter: Part, increment: Part, modifier: Part) -> syntax.QStore:
        return syntax.QStore((counter, increment, modifier))

    def decimal(
        self, sign: str | None, whole: str | None, fraction: str | None, exponent: int | None
    ) -> Fraction:
        if whole is None and fraction is None and exponent is None:
            raise Mistake("the constant has no digits")
        if abs(exponent or 0) > MAX_EXPONENT:
            raise Mistake(f"the power of ten must be from -{MAX_EXPONENT} to {MAX_EXPONENT}")
        digits = f"{whole or 0}.{fraction or 0}" if whole or fraction else "1"
        return Fraction(f"{sign or ''}{digits}e{exponent or 0}")

    def integer(self, sign: str | None, digits: str) -> int:
        return -int(digits) if sign == "-" else int(digits)

    def octal(self, digits: str) -> int:
        if "8" in digits or "9" in digits:
            raise Mistake("the digits after B are octal, so 8 and 9 cannot be among them")
        return int(digits, 8)
