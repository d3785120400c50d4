"""Syntax errors in a student's terms.

The parser knows only which symbol it could not take and which it could have. The usual mistakes
are recognised here from that and from the symbols just before.
"""

from collections.abc import Sequence, Set

from kdf9.algol.scanner import Symbol
from kdf9.algol.source import Source
from kdf9.algol.spellings import RESERVED_WORDS
from kdf9.errors import SourceError

_ARITHMETIC = {"+", "-", "×", "/", "÷", "↑"}
_RELATIONS = {"<", "≤", "=", "≥", ">", "≠"}
_OPERATORS = _ARITHMETIC | _RELATIONS | {"and", "or", "imp", "eqv", "not"}
_DECLARATORS = {"integer", "real", "Boolean", "own", "array", "switch", "procedure", "library"}
_STATEMENT_STARTS = {"identifier", "begin", "if", "for", "goto"}
_SEPARATORS = (":=", "then", "step", "until", "while", "do", ")", "]", ",", ";", "else", "end")
_CLOSERS = {"(": ")", "[": "]", "begin": "end"}
NO_MOD = "ALGOL 60 has no 'mod': the remainder of i by n is i - i % n * n"
_DESCRIPTIONS = {"number": "a number", "quoted": "a string", "code": "a code body"}


def diagnose(
    source: Source, symbols: Sequence[Symbol], index: int, expected: Set[str]
) -> SourceError:
    """The error for a text whose symbol at `index` is none of the `expected` kinds."""
    if not symbols:
        return source.error(0, "there is no program here: a program runs from 'begin' to 'end'")
    unclosed = _unclosed(symbols[:index])
    if unclosed is None:
        return source.error(symbols[0].position, "a program must start with 'begin'")
    if index == len(symbols):
        closer = _CLOSERS[unclosed.kind]
        message = f"the text ends before the '{closer}' that would match this '{unclosed.kind}'"
        return source.error(unclosed.position, message)
    before, found = symbols[index - 1], symbols[index]
    known = _known_mistake(before, found, expected) or _foreign_habit(symbols, index, expected)
    if known:
        return source.error(found.position, known)
    if (
        unclosed.kind != "begin"
        and _CLOSERS[unclosed.kind] in expected
        and found.kind in _SEPARATORS
    ):
        message = f"this '{unclosed.kind}' needs a '{_CLOSERS[unclosed.kind]}' before the"
        where = f"'{found.kind}' in line {source.line(found.position)}"
        return source.error(unclosed.position, f"{message} {where}")
    starts_afresh = found.kind in _STATEMENT_STARTS | _DECLARATORS | {"value"}
    if ";" in expected and starts_afresh:
        return source.error(before.end, f"a semicolon is missing before {_describe(found)}")
    if ";" in expected and before.kind == "identifier":
        written = source.text[before.position : before.end]
        if "\n" in written:
            end = before.position + len(written[: written.index("\n")].rstrip())
            return source.error(end, "a semicolon seems to be missing at the end of this line")
    return source.error(
        found.position, f"expected {_wanted(expected)}, but found {_describe(found)}"
    )


def _unclosed(symbols: Sequence[Symbol]) -> Symbol | None:
    """The innermost bracket or `begin` that is still open."""
    opened: list[Symbol] = []
    for symbol in symbols:
        if symbol.kind in _CLOSERS:
            opened.append(symbol)
        elif symbol.kind in _CLOSERS.values():
            opened.pop()
    return opened[-1] if opened else None


def _known_mistake(before: Symbol, found: Symbol, expected: Set[str]) -> str | None:
    last, kind = before.kind, found.kind
    at_statement = "goto" in expected
    if kind == "=" and ":=" in expected:
        return "assignment is written ':=', and '=' only compares"
    if kind == ":=" and "then" in expected:
        return "':=' assigns; to compare two values write '='"
    if kind == "if" and last == "then":
        brackets = "'begin' and 'end'" if at_statement else "brackets"
        return f"'if' may not follow 'then' directly: put the inner one between {brackets}"
    if kind == "if" and last in _OPERATORS:
        return "a conditional expression must be in brackets to be an operand"
    if kind in ("+", "-") and last in _ARITHMETIC:
        return f"two operators may not stand together: use brackets, as in a {last} ({kind}b)"
    if kind in _RELATIONS and "and" in expected:
        return "relations cannot be chained: write a < b and b < c"
    if kind == "else" and last == ";":
        return "the semicolon before this 'else' ends the 'if' statement: remove it"
    if kind == "else" and "end" in expected:
        return (
            "this 'else' has no 'if' to belong to: after 'then', several statements or a 'for'"
            " statement must be put between 'begin' and 'end'"
        )
    if "else" in expected and not expected & {"end", ";", "number"} and kind in _SEPARATORS:
        return "a conditional expression needs an 'else' part, to give it a value either way"
    if kind in ("value", "label", "string") and at_statement:
        return f"'{kind}' belongs in a procedure heading, before the body begins"
    if kind in _DECLARATORS and at_statement:
        return "declarations must come first in their block, before any statement"
    if kind == "until" and "step" in expected:
        return "'until' needs a step before it, as in: for i := 1 step 1 until n do"
    if kind in ("]", ",") and ":" in expected and "+" in expected:
        return "an array needs a lower and an upper bound for each subscript, as in a[1:10]"
    if kind == "quoted" and "number" in expected:
        return "a string can only be a parameter of a procedure"
    if last != "(" and expected == {"identifier"} and kind in RESERVED_WORDS.values():
        return f"an identifier is needed here, and '{kind}' is one of ALGOL's own words"
    return None


def _foreign_habit(symbols: Sequence[Symbol], index: int, expected: Set[str]) -> str | None:
    """Things that are right in a later language."""
    before, found = symbols[index - 1], symbols[index]
    last, kind = before.kind, found.kind
    following = symbols[index + 1].kind if index + 1 < len(symbols) else ""
    if kind == "while" and "goto" in expected:
        return "ALGOL 60 has no 'while' statement: write for i := i + 1 while condition do"
    if "step" in expected and (found.text.lower().startswith("to") or before.text.endswith("to")):
        return "ALGOL 60 has no 'to': write for i := 1 step 1 until n do"
    if "+" in expected and (found.text.startswith("mod") or before.text.endswith("mod")):
        return NO_MOD
    if (kind, following) in (("/", "×"), ("/", "/"), ("(", "×")):
        return "a comment is written: comment ... ;"
    if kind == ")" and last == "(":
        return "empty brackets are not allowed: with no parameters, write the name alone"
    if kind == "[" and last == "]":
        return "subscripts share one pair of brackets, as in a[i, j]"
    if kind == ":=" and last == ")" and "end" in expected:
        return "only a variable can be assigned to, and its subscripts go in square brackets"
    if expected == {",", ";"} and kind in (":=", "="):
        return "a declaration cannot give a value: assign it after all the declarations"
    if expected == {",", ";"} and kind == "[":
        return "an array is declared as in: integer array a[1:10]; a formal one without bounds"
    if last == "(" and expected == {"identifier"} and kind in _DECLARATORS | {"value", "string"}:
        return "types of parameters go after the heading, as in: procedure p(x); real x;"
    return None


def _describe(symbol: Symbol) -> str:
    return _DESCRIPTIONS.get(symbol.kind, f"'{symbol.text[:40]}'")


def _wanted(expected: Set[str]) -> str:
    if "goto" in expected:
        return "a statement"
    if "(" in expected and "number" in expected:
        return "an expression"
    choices = [f"'{kind}'" for kind in _SEPARATORS if kind in expected]
    if "+" in expected:
        choices.insert(0, "an operator")
    elif "identifier" in expected:
        choices.insert(0, "an identifier")
    choices = choices or [f"'{kind}'" for kind in sorted(expected)]
    return " or ".join(filter(None, [", ".join(choices[:-1]), choices[-1]]))
