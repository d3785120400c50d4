"""The syntax tree: a program as it was written, before its identifiers mean anything."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

from kdf9.algol.scanner import Symbol


class Type(Enum):
    """What an expression yields. Labels and strings are values too, each held in one word."""

    INTEGER = "integer"
    REAL = "real"
    BOOLEAN = "Boolean"
    LABEL = "label"
    STRING = "string"


class Form(Enum):
    """What an identifier stands for."""

    SIMPLE = "simple"
    ARRAY = "array"
    PROCEDURE = "procedure"


@dataclass(frozen=True)
class Kind:
    """What a specification says. A switch is a procedure that yields a label."""

    form: Form
    type: Type | None

    def __str__(self) -> str:
        if self == SWITCH:
            return "switch"
        words = [self.type.value] if self.type else []
        return " ".join(words if self.form is Form.SIMPLE else [*words, self.form.value])


SWITCH = Kind(Form.PROCEDURE, Type.LABEL)


@dataclass
class Node:
    """Anything that an error can point at."""

    position: int


@dataclass
class Name(Node):
    """An identifier, with subscripts or actual parameters if it has them."""

    symbol: Symbol
    subscripts: list[Expression] | None = None
    actuals: list[Expression] | None = None


@dataclass
class Literal(Node):
    """A number, a logical value or a string."""

    symbol: Symbol


@dataclass
class Unary(Node):
    """An operator before its operand. Brackets are the operator `(`."""

    operator: str
    operand: Expression


@dataclass
class Binary(Node):
    operator: str
    left: Expression
    right: Expression


@dataclass
class Choice(Node):
    """A conditional expression."""

    condition: Expression
    then: Expression
    otherwise: Expression


@dataclass
class Assignment(Node):
    targets: list[Name]
    value: Expression


@dataclass
class Jump(Node):
    destination: Expression


@dataclass
class Conditional(Node):
    condition: Expression
    then: Statement
    otherwise: Statement


@dataclass
class ForElement(Node):
    """`start`, or `start step step until limit`, or `start while condition`."""

    start: Expression
    step: Expression | None = None
    limit: Expression | None = None
    condition: Expression | None = None


@dataclass
class Loop(Node):
    variable: Name
    elements: list[ForElement]
    body: Statement


@dataclass
class Labelled(Node):
    label: Symbol
    statement: Statement


@dataclass
class Block(Node):
    """A block, or with no declarations a compound statement."""

    declarations: list[Declaration]
    statements: list[Statement]
    end: int


@dataclass
class Variables(Node):
    own: bool
    type: Type
    names: list[Symbol]


@dataclass
class Segment(Node):
    """Arrays that share a list of bound pairs."""

    names: list[Symbol]
    bounds: list[tuple[Expression, Expression]]


@dataclass
class Arrays(Node):
    own: bool
    type: Type
    segments: list[Segment]


@dataclass
class Switch(Node):
    name: Symbol
    entries: list[Expression]


@dataclass
class Specification(Node):
    """The kind of some formal parameters, or with no kind the value part."""

    kind: Kind | None
    names: list[Symbol]


@dataclass
class Code(Node):
    """A procedure body in Usercode."""

    text: str


@dataclass
class Procedure(Node):
    type: Type | None
    name: Symbol
    formals: list[Symbol]
    specifications: list[Specification]
    body: Statement | Code


Expression = Name | Literal | Unary | Binary | Choice
Statement = Name | Assignment | Jump | Conditional | Loop | Labelled | Block | None
"""A name is a procedure statement, and None the dummy statement."""
Declaration = Variables | Arrays | Switch | Procedure
