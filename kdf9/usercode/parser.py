"""Reads one item of Usercode.

Usercode buries its operands inside the mnemonic, as in J10C2NZ. An item is therefore split into
its *form*, JnCnNZ, and its numbers, 10 and 2. A program has thousands of different items but only
a few hundred forms, so each form is parsed once and the numbers are put back into its tree.
"""

import difflib
import re
from functools import cache, lru_cache
from typing import cast

from lark import Lark, Token, Tree, UnexpectedInput

from kdf9.machine.orders import SYNONYMS, Instruction, Order
from kdf9.usercode import syntax
from kdf9.usercode.meaning import Meaning, q_number
from kdf9.usercode.scanner import CHARACTER_CONSTANT
from kdf9.usercode.syntax import Mistake

MAX_DIGITS = 100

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
        form, numbers = _split(start[0])
        numbers.append(item[start.end() :])
    else:
        form, numbers = _split(item)
    if form in _table():
        return _table_order(form, numbers)
    if tree := _tree(form, "item"):
        return cast(syntax.Item, Meaning(numbers).of(tree))
    raise Mistake(_puzzle(item))


def parse_declaration(item: str) -> syntax.Declaration | None:
    """The meaning of an item of the heading sheet, if it is one."""
    form, numbers = _split(item)
    tree = _tree(form, "declaration")
    return cast(syntax.Declaration, Meaning(numbers).of(tree)) if tree else None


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
            q, k = q_number(given.get("q", 0)), q_number(given.get("k", 0))
            return Instruction(order, q=q, k=k, n=places, u=form.endswith("nU")).encode()
    choices = " and ".join(order.ascii for order, _ in _table()[form])
    raise Mistake(f"the KDF9 has no such order; it has only {choices}")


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
    return form in _table() or _tree(form, "item") is not None
