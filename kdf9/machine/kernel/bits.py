"""What the kernel needs beyond Numba's integers: bit counts, and a signed integer of 128 bits.

`wide(x)` makes one, and `narrow(w)` keeps its low 64 bits. The operators + - * << >> == and !=
work with a wide integer on the left; shifts must be of 0 to 127 places.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import from_dtype, njit, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

# For every function of the kernel: no reference counts, no exceptions, and no calls left behind.
inline = njit(
    forceinline=True,
    error_model="numpy",
    no_cpython_wrapper=True,
    no_cfunc_wrapper=True,
    _nrt=False,
)

WORD = (1 << 48) - 1
LOW_47 = (1 << 47) - 1
_I64, _I128 = ir.IntType(64), ir.IntType(128)


class _Wide(types.Type):
    pass


@register_model(_Wide)
class _WideModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _I128)


_WIDE = _Wide("wide")


def _operator(function: Callable[..., Any], result: Any, build: Callable[..., Any]) -> None:
    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        left, right = args
        if signature.args[1] != _WIDE:
            right = builder.sext(
                context.cast(builder, right, signature.args[1], types.int64), _I128
            )
        return build(builder, left, right)

    type_callable(function)(lambda context: lambda left, right: result if left == _WIDE else None)
    lower_builtin(function, _Wide, types.Any)(lower)


_operator(operator.add, _WIDE, ir.IRBuilder.add)
_operator(operator.sub, _WIDE, ir.IRBuilder.sub)
_operator(operator.mul, _WIDE, ir.IRBuilder.mul)
_operator(operator.lshift, _WIDE, ir.IRBuilder.shl)
_operator(operator.rshift, _WIDE, ir.IRBuilder.ashr)
_operator(operator.eq, types.boolean, lambda builder, a, b: builder.icmp_signed("==", a, b))
_operator(operator.ne, types.boolean, lambda builder, a, b: builder.icmp_signed("!=", a, b))


@intrinsic
def wide(typing: Any, value: Any) -> Any:
    """An integer, extended to 128 bits."""
    return _WIDE(types.int64), lambda context, builder, _, args: builder.sext(args[0], _I128)


@intrinsic
def narrow(typing: Any, value: Any) -> Any:
    """The low 64 bits of a wide integer."""
    return types.int64(_WIDE), lambda context, builder, _, args: builder.trunc(args[0], _I64)


@intrinsic
def rarely(typing: Any, condition: Any) -> Any:
    """A condition, with the hint that what depends on it should be kept out of the way."""

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bit = ir.IntType(1)
        hint = builder.module.declare_intrinsic(
            "llvm.expect", [bit], ir.FunctionType(bit, [bit] * 2)
        )
        return builder.call(hint, [args[0], bit(0)])

    return types.boolean(types.boolean), lower


@intrinsic
def count_ones(typing: Any, value: Any) -> Any:
    """The number of bits set."""
    return types.int64(types.int64), lambda context, builder, _, args: builder.ctpop(args[0])


@intrinsic
def spare_bits(typing: Any, value: Any) -> Any:
    """How far an integer, wide or not, can be shifted up without losing its sign."""

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        number = args[0]
        magnitude = builder.xor(number, builder.ashr(number, number.type(number.type.width - 1)))
        zeros = builder.ctlz(magnitude, ir.IntType(1)(0))
        return builder.sub(builder.trunc(zeros, _I64), _I64(1))

    return types.int64(value), lower


def record_reader(structure: type) -> Any:
    """A function `(address, index)` that gives one of an array of ctypes structures."""
    record = from_dtype(np.dtype(structure))

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.gep(builder.bitcast(args[0], context.get_value_type(record)), [args[1]])

    return intrinsic(lambda typing, address, index: (record(types.voidptr, types.int64), lower))


@inline
def signed(bits: int) -> int:
    """The low 48 bits, as they are held in the nest."""
    return bits << 16 >> 16


@inline
def shift_us(places: int) -> int:
    """The shifter moves a word 16 places, 8 places or 1 to 7 places in each microsecond."""
    places = abs(places)
    return (places + 8 >> 4) + ((places & 7) + 7 >> 3)
