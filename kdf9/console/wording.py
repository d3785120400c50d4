"""Words, times and orders, put into text for people."""

import re

from kdf9.machine.orders import Instruction, Order
from kdf9.machine.words import MANTISSA_BITS, to_float, to_signed

_SERVICES = {
    0: "end the program",
    1: "go on to the program named in N2 and N3",
    2: "start the program that this one has left in the store",
    3: "give the processor time used",
    4: "claim the tape whose label is in N2",
    5: "claim a device of the type in N2",
    6: "give up the device in N2",
    7: "give up the tape deck in N2",
    8: "print, punch or type the words that N2 points to",
    9: "give the time of day",
    10: "claim the tape whose label is in N2 and N3",
    17: "give the processor time and the elapsed time",
}


def visible(text: str) -> str:
    """The same number of characters, none of which a terminal would take as a command."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text)


def looks_floating(word: int) -> bool:
    """Whether a word is a float in standard form, and of a size that people use."""
    return word >> 47 != word >> MANTISSA_BITS - 1 & 1 and 1e-30 < abs(to_float(word)) < 1e36


def integer_text(word: int, width: int = 16) -> str:
    text = str(to_signed(word))
    return text if len(text) <= width else _rounded(to_signed(word), width)


def float_text(word: int, width: int = 18) -> str:
    """Eleven figures are all that a word can be trusted for."""
    text = f"{to_float(word):.11g}"
    text += ".0" * text.lstrip("-").isdigit()
    return text if len(text) <= width else _rounded(to_float(word), width)


def _rounded(number: float, width: int) -> str:
    texts = (f"≈{number:.{figures}g}".replace("e+", "e") for figures in range(10, 0, -1))
    return next((text for text in texts if len(text) <= width), "…")


def clock_text(us: int) -> str:
    """To the microsecond for as long as that is of interest."""
    if us < 1_000_000:
        return f"{us:,} µs"
    if us < 60_000_000:
        return f"{us / 1e6:.6f} s"
    minutes, seconds = divmod(us // 1000 / 1000, 60)
    return f"{int(minutes)} min {seconds:06.3f} s"


def order_help(instruction: Instruction, n1: int | None) -> str:
    """The line of help in the order table, with this order's operands put in."""
    order, q = instruction.order, instruction.q
    if order is Order.OUT and n1 in _SERVICES:
        return f"Ask Director for service {n1}: {_SERVICES[n1]}"
    text = order.help.replace("word a + Mq", f"word {instruction.a}" + " + Mq" * bool(q))
    text = text.replace("n half words", "one half word" if instruction.n == 1 else "n half words")
    operands = {
        "q": q,
        "k": instruction.k,
        "n": instruction.n,
        "r": f"{instruction.r // 6}/{instruction.r % 6}",
    }
    if order > Order.OUT and "q" in order.pattern:
        text += " (the device is Cq)"
    return re.sub(r"(?:\b|(?<=\b[QCIM]))[qknr]\b", lambda letter: str(operands[letter[0]]), text)
