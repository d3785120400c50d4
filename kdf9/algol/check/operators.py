"""The types of the operators' results, and conversions between types (sections 3.3 and 4.2.4)."""

import math
import operator as python
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from kdf9.algol.check.context import Unit
from kdf9.algol.syntax import Type
from kdf9.algol.tree import Call, Choice, Constant, Expression, Operation

INTEGER, REAL, BOOLEAN = Type.INTEGER, Type.REAL, Type.BOOLEAN
ARITHMETIC = (INTEGER, REAL)
MAX_INTEGER = 2**47 - 1
ZERO = Constant(INTEGER, 0)

_FOLDED = {"+": python.add, "-": python.sub, "×": python.mul}
_SMALL = 60
"""The size, in nodes, of an expression that is worth compiling in two ways."""


@dataclass(frozen=True)
class Either(Expression):
    """An expression whose type the Report leaves until it is evaluated.

    A power of integers is integer unless its exponent is negative (section 3.3.4.3), and so is any
    sum or product of such. Both readings are kept until `convert` learns which is wanted.
    """

    real: Expression
    whole: Expression
    exponents: tuple[Expression, ...] | None
    """It is integer if none of these is negative. None if they cannot be tested beforehand."""


def convert(unit: Unit, value: Expression, type_: Type | None) -> Expression:
    """An expression of the given type, which is its own or the other arithmetic one."""
    if isinstance(value, Either):
        return _settle(unit, value) if type_ is INTEGER else value.real
    if value.type is type_:
        return value
    if isinstance(value, Constant):
        number = value.value if type_ is REAL else math.floor(value.value + Fraction(1, 2))
        if -MAX_INTEGER <= number <= MAX_INTEGER:
            return Constant(type_, number)
    if type_ is REAL:
        return Operation(REAL, "float", operands=(value,))
    return _call(unit, "nearest integer", value.position, value)


def _settle(unit: Unit, value: Either) -> Expression:
    if value.exponents == ():
        return value.whole
    result = convert(unit, value.real, INTEGER)
    if value.exponents is None or value.whole.effect or value.whole.size > _SMALL:
        return result
    test, *others = (Operation(BOOLEAN, "≥", operands=(n, ZERO)) for n in value.exponents)
    for other in others:
        test = Operation(BOOLEAN, "and", operands=(test, other))
    return Choice(INTEGER, operands=(test, value.whole, result))


def as_integer(value: Expression) -> Expression | None:
    """The expression as an operand of `÷`, if it can be one."""
    return value.whole if isinstance(value, Either) else value if value.type is INTEGER else None


def _call(unit: Unit, name: str, position: int, *operands: Expression) -> Call:
    procedure = unit.routine(name)
    return Call(procedure.type, procedure, operands=operands, position=position)


def _exponents(operands: Sequence[Expression], *more: Expression) -> tuple[Expression, ...] | None:
    found = list(more)
    for operand in operands:
        if isinstance(operand, Either):
            if operand.exponents is None or len(operand.exponents) > _SMALL:
                return None
            found += operand.exponents
    return tuple(found)


def unary(operator: str, operand: Expression) -> Expression:
    """`neg` or `abs`, which keep the type of the operand."""
    if isinstance(operand, Either):
        real, whole = unary(operator, operand.real), unary(operator, operand.whole)
        return Either(REAL, real, whole, operand.exponents)
    if isinstance(operand, Constant):
        negate = operator == "neg" or operand.value < 0
        return Constant(operand.type, -operand.value if negate else operand.value)
    return Operation(operand.type, operator, operands=(operand,), position=operand.position)


def standard(unit: Unit, name: str, operand: Expression, position: int) -> Expression:
    """One of the inline functions."""
    if name == "sign":
        return Operation(INTEGER, "sign", operands=(convert(unit, operand, operand.type),))
    if name == "iabs":
        return unary("abs", convert(unit, operand, INTEGER))
    if name == "abs" and operand.type is INTEGER:
        whole = unary("abs", operand)
        return Either(REAL, convert(unit, whole, REAL), whole, ())
    if name == "abs":
        return unary("abs", operand)
    if operand.type is INTEGER:
        return operand
    return _call(unit, "floor of real", position, convert(unit, operand, REAL))


def common_type(left: Expression, right: Expression) -> Type | None:
    """The type that two operands are brought to."""
    return REAL if REAL in (left.type, right.type) else left.type


def relation(unit: Unit, operator: str, left: Expression, right: Expression) -> Expression:
    type_ = common_type(left, right)
    operands = convert(unit, left, type_), convert(unit, right, type_)
    return Operation(BOOLEAN, operator, operands=operands)


def arithmetic(
    unit: Unit, operator: str, left: Expression, right: Expression, position: int
) -> Expression:
    """`+`, `-`, `×` or `/`."""
    type_ = REAL if operator == "/" else common_type(left, right)
    if type_ is INTEGER and isinstance(left, Constant) and isinstance(right, Constant):
        number = _FOLDED[operator](left.value, right.value)
        if abs(number) <= MAX_INTEGER:
            return Constant(INTEGER, number)
    operands = convert(unit, left, type_), convert(unit, right, type_)
    result = Operation(type_, operator, operands=operands, position=position)
    first, second = as_integer(left), as_integer(right)
    if type_ is REAL and operator != "/" and first and second:
        whole = arithmetic(unit, operator, first, second, position)
        return Either(REAL, result, whole, _exponents([left, right]))
    return result


def quotient(unit: Unit, left: Expression, right: Expression, position: int) -> Expression:
    """`÷`, of two integers."""
    if isinstance(left, Constant) and isinstance(right, Constant) and right.value:
        return Constant(INTEGER, math.trunc(Fraction(left.value, right.value)))
    return _call(unit, "integer quotient", position, left, right)


def power(unit: Unit, base: Expression, exponent: Expression, position: int) -> Expression:
    """`↑`, by the table in section 3.3.4.3."""
    real_base, whole_base = convert(unit, base, REAL), as_integer(base)
    if isinstance(exponent, Either) and exponent.exponents == ():
        exponent = exponent.whole
    if exponent.type is REAL:
        return _call(unit, "general power", position, real_base, convert(unit, exponent, REAL))
    known = exponent.value if isinstance(exponent, Constant) else None
    if known is not None and known >= 0 and base.type is INTEGER and not _too_big(base, known):
        return _whole_power(unit, base, exponent, position)
    real: Expression
    if known == 2:
        real = Operation(REAL, "square", operands=(real_base,), position=position)
    else:
        real = _call(unit, "real power", position, real_base, exponent)
    if whole_base is None or (known is not None and known < 0):
        return real
    exponents = _exponents([base], exponent) if known is None else _exponents([base])
    return Either(REAL, real, _whole_power(unit, whole_base, exponent, position), exponents)


def _too_big(base: Expression, exponent: Fraction | int) -> bool:
    """Whether a power of constants, such as 10↑20, can be held only as a real."""
    return (
        isinstance(base, Constant) and abs(int(base.value)) ** min(int(exponent), 48) > MAX_INTEGER
    )


def _whole_power(unit: Unit, base: Expression, exponent: Expression, position: int) -> Expression:
    if isinstance(exponent, Constant):
        if isinstance(base, Constant) and 0 < exponent.value < 48:
            number = int(base.value) ** int(exponent.value)
            if abs(number) <= MAX_INTEGER:
                return Constant(INTEGER, number)
        if exponent.value == 2:
            return Operation(INTEGER, "square", operands=(base,), position=position)
    return _call(unit, "integer power", position, base, exponent)


def choice(result: Choice, then: Expression, otherwise: Expression) -> Expression:
    """A conditional expression, which may be integer if both of its alternatives may."""
    first, second = as_integer(then), as_integer(otherwise)
    if result.type is REAL and first and second:
        whole = Choice(INTEGER, operands=(result.operands[0], first, second))
        return Either(REAL, result, whole, () if _exponents([then, otherwise]) == () else None)
    return result
