"""Small pieces of English for messages."""

from kdf9.algol.syntax import Form, Kind, Type

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_VALUES = {
    Type.INTEGER: "an integer",
    Type.REAL: "a real number",
    Type.BOOLEAN: "a Boolean value",
    Type.LABEL: "a label",
    Type.STRING: "a string",
    None: "a procedure with no value",
}


def describe(type_: Type | None) -> str:
    """A value of some type, with its article."""
    return _VALUES[type_]


def a(kind: Kind) -> str:
    """What an identifier stands for, with its article."""
    variable = kind.form is Form.SIMPLE and kind.type not in (Type.LABEL, Type.STRING)
    return f"{'an' if kind.type is Type.INTEGER else 'a'} {kind}{' variable' if variable else ''}"


def count(number: int, noun: str) -> str:
    return f"{number or 'no'} {noun}{'' if number == 1 else 's'}"


def ordinal(index: int) -> str:
    """The word for a place in a list, counting from 0."""
    if index < len(_ORDINALS):
        return _ORDINALS[index]
    number = index + 1
    teen = number // 10 % 10 == 1
    return f"{number}{'th' if teen else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"
