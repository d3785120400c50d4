"""Reads one item of Usercode.

Usercode buries its operands inside the mnemonic, as in J10C2NZ. An item is therefore split into
its *form*, JnCnNZ, and its numbers, 10 and 2. A program has thousands of different items but only
a few hundred forms, so each form is parsed once and the numbers are put back into its tree.
"""

import difflib
import re
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cache, lru_cache
from typing import Literal, cast

from lark import Lark, Token, Transformer, Tree, UnexpectedInput, v_args
from lark.exceptions import VisitError

from kdf9.machine.orders import SYNONYMS, Instruction, Order
from kdf9.usercode import syntax
from kdf9.usercode.constants import character_constant, sixteen_bits
from kdf9.usercode.scanner import CHARACTER_CONSTANT
from kdf9.usercode.syntax import Address, Mistake, Part, Place, Store

MAX_DIGITS = 100
MAX_EXPONENT = 999

# The manual's symbols and their many transcriptions, and the spelling that the grammar uses.
_SPELLINGS = {
    spelling: plain
    for plain, spellings in {
        "X": "×",
        "DIV": "÷ %",
        "NE": "≠ ± # != *NE",
        "GE": "≥ ⩾ >= _>",
        "LE": "≤ ⩽ <= _<",
        ">": "GT",
        "<": "LT",
        "=": "EQ",
        "-": "− –",
        "~": "º ⏨ ₁₀ @",
    }.items()
    for spelling in spellings.split()
}
# A peripheral order such as PREQ1 has an EQ in it that is not a test.
_SPELLING = re.compile("|".join(map(re.escape, _SPELLINGS)).replace("EQ", "(?<=[0-9])EQ"))
_DIGITS = re.compile("[0-9]+")
_TABLE_OPERAND = re.compile("[a-z]|[0-9]+")


def plain(item: str) -> str:
    """An item in capitals and ASCII, without the spaces that Usercode ignores (Manual 4.2.2)."""
    text = _SPELLING.sub(lambda found: _SPELLINGS[found[0]], "".join(item.split()).upper())
    return "DIV" + text[1:] if text.startswith("/") else text


def parse_item(item: str) -> syntax.Item:
    """The meaning of an item of the program proper."""
    if start := CHARACTER_CONSTANT.match(item):
        constant = cast(syntax.Constant, parse_item(f"{start[1]}=0"))
        return replace(constant, value=character_constant(start[2].upper(), item[start.end() :]))
    form, numbers = _split(item)
    if form in _table():
        return _table_order(form, numbers)
    if tree := _tree(form, "item"):
        return cast(syntax.Item, _meaning(tree, numbers))
    raise Mistake(_puzzle(item))


def parse_declaration(item: str) -> syntax.Declaration | None:
    """The meaning of an item of the heading sheet, if it is one."""
    form, numbers = _split(item)
    tree = _tree(form, "declaration")
    return cast(syntax.Declaration, _meaning(tree, numbers)) if tree else None


def _split(item: str) -> tuple[str, list[str]]:
    text = plain(item)
    numbers = _DIGITS.findall(text)
    if len(text) > MAX_DIGITS and any(len(digits) > MAX_DIGITS for digits in numbers):
        raise Mistake(f"a number may have at most {MAX_DIGITS} digits")
    return _DIGITS.sub("n", text), numbers


@cache
def _grammar() -> Lark:
    return Lark.open_from_package(
        __package__, "usercode.lark", start=["item", "declaration"], parser="lalr"
    )


@lru_cache(maxsize=4096)
def _tree(form: str, start: str) -> Tree[Token] | None:
    try:
        return _grammar().parse(form, start=start)
    except UnexpectedInput:
        return None


def _meaning(tree: Tree[Token], numbers: list[str]) -> object:
    try:
        return _Meaning(numbers).transform(tree)
    except VisitError as error:
        raise error.orig_exc from None


@cache
def _table() -> dict[str, list[tuple[Order, list[str]]]]:
    """The orders that hold no address, by form, each with what its numbers stand for."""
    table: dict[str, list[tuple[Order, list[str]]]] = {}
    for order in Order:
        if order in (Order.SET, Order.EXIT) or {"a", "r"} & set(order.ascii):
            continue
        names = [order.ascii, *SYNONYMS.get(order, ())]
        if order.ascii.endswith("n"):
            names += [order.ascii.replace("n", signed) for signed in ("+n", "-n")]
        if order is Order.MULADD:
            names.append("X+")
        if "=+" in order.ascii[1:]:
            names.append(order.ascii.replace("+", ""))
        if "u" in order.pattern:
            names.append(f"{order.ascii}U")
        for name in names:
            form = _TABLE_OPERAND.sub("n", name)
            table.setdefault(form, []).append((order, _TABLE_OPERAND.findall(name)))
    return table


def _table_order(form: str, numbers: list[str]) -> bytes:
    for order, roles in _table()[form]:
        given = dict(zip(roles, map(int, numbers), strict=True))
        if all(int(role) == number for role, number in given.items() if role.isdigit()):
            places = given.get("n", 0) * (-1 if form.endswith("-n") else 1)
            if not -64 <= places <= 63:
                raise Mistake(f"a shift is from -64 to +63 places, not {places:+}")
            q, k = _q_number(given.get("q", 0)), _q_number(given.get("k", 0))
            return Instruction(order, q=q, k=k, n=places, u=form.endswith("nU")).encode()
    choices = " and ".join(order.ascii for order, _ in _table()[form])
    raise Mistake(f"the KDF9 has no such order; it has only {choices}")


def _q_number(number: int | str) -> int:
    if int(number) > 15:
        raise Mistake(f"there is no Q{int(number)}: the Q stores are Q0 to Q15")
    return int(number)


def _puzzle(item: str) -> str:
    """What to say about an item that fits no form."""
    words = item[:200].split()
    for count in range(len(words) - 1, 0, -1):
        first, rest = " ".join(words[:count]), _split(" ".join(words[count:]))[0]
        if _is_form(_split(first)[0]) and ("\n" in item.strip() or _is_form(rest)):
            return f"a semicolon is missing after {first!r}"
    shown, form = " ".join(words)[:40], _split(item)[0][:40]
    if re.match("Vn[^=]*=", form):
        return (
            "this is not a constant; the kinds are 12, 1.5/3, F1.5, B17, Q1/2/3, AY0, CTEXT"
            " and PTEXT"
        )
    known = {_TABLE_OPERAND.sub("n", order.ascii): order.ascii for order in Order}
    likely = difflib.get_close_matches(form, known, n=1, cutoff=0.7)
    hint = f"; did you mean {known[likely[0]]}?" if likely else ""
    return f"{shown!r} is not a Usercode order{hint}"


def _is_form(form: str) -> bool:
    return form in _table() or form == "FINISH" or _tree(form, "item") is not None


_JUMPS = {order.ascii[2:].replace("q", ""): order for order in Order if order.ascii[:2] == "Jr"}
_DIRECT = {
    (False, False): Order.FETCH,
    (False, True): Order.FETCH_STEP,
    (True, False): Order.STORE,
    (True, True): Order.STORE_STEP,
}


@v_args(inline=True)
class _Meaning(Transformer[Token, object]):
    """One method for each rule of usercode.lark. A part that was left out arrives as None."""

    def __init__(self, numbers: Iterable[str]) -> None:
        super().__init__()
        self._numbers = iter(numbers)

    def N(self, _: Token) -> str:
        return next(self._numbers)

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
            if extent < store.index or not isinstance(value, syntax.Fixed):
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
        return _q_number(q), bool(step)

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
        return _JUMPS[f"C{test}"], _q_number(q)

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
