"""Joins the functions that obey orders into one jump table.

An order is obeyed by a function `(s, n, x)` marked with `@obeys`:

    s  the `State`
    n  the nest: n[1] is N1 and n[2] is N2, while n[0] and n[-1] are the free cells above them
    x  the order, as `Decoded`

The nest has been checked beforehand, and its depth and the order counter are moved afterwards, all
as the order table says. So `+` leaves its sum in n[2], which then becomes N1.

The function returns nothing; or the microseconds that it took beyond the table's; or a `Halt`, if
it has changed nothing. A jump returns a pair: the new pc or `ONWARD`, and its whole time or a `Halt`.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from kdf9.machine.kernel.bits import inline
from kdf9.machine.orders import Order
from kdf9.machine.state import NEST_CELLS, Halt, State

# Numba's views of the three arguments have no Python types.
Registers = Nest = Operands = Any
Jump = tuple[int, int]
ONWARD = -1

_Function = TypeVar("_Function", bound=Callable[..., Any])
_I64 = ir.IntType(64)
_NEST = types.CPointer(types.int64)
_EMPTY = State.nest.offset // 8 + NEST_CELLS  # where n points in the state when the nest is empty
_handlers: dict[Order, Any] = {}


def obeys(*orders: Order) -> Callable[[_Function], _Function]:
    """Make a function the one that obeys these orders."""

    def register(function: _Function) -> _Function:
        compiled = inline(function)
        _handlers.update(dict.fromkeys(orders, compiled))
        return compiled

    return register


@intrinsic
def depth_of(typing: Any, s: Any, n: Any) -> Any:
    """The depth of the nest, which `s.depth` does not follow while the loop runs."""

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        offset = builder.sub(builder.ptrtoint(args[1], _I64), builder.ptrtoint(args[0], _I64))
        return builder.sub(_I64(_EMPTY), builder.ashr(offset, _I64(3)))

    return types.int64(s, n), lower


@intrinsic
def obey(typing: Any, s: Any, x: Any, order: Any, pc: Any, depth: Any, us: Any) -> Any:
    """Obey an order of basic time `us`. Gives the next pc and depth, and the time or a `Halt`."""
    result = types.UniTuple(types.int64, 3)

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        state, operands, order, pc, depth, us = args
        cells = builder.bitcast(state, _I64.as_pointer())
        nest = builder.gep(cells, [builder.sub(_I64(_EMPTY), depth)])
        other, done = builder.append_basic_block(), builder.append_basic_block()
        switch = builder.switch(order, other)
        with builder.goto_block(done):
            results = [builder.phi(_I64) for _ in range(3)]

        def finish(*values: Any) -> None:
            for phi, value in zip(results, values, strict=True):
                phi.add_incoming(value, builder.block)
            builder.branch(done)

        for kind, handler in _handlers.items():
            builder.position_at_end(builder.append_basic_block(kind.name))
            switch.add_case(order.type(kind.value), builder.block)
            function = types.Dispatcher(handler)
            call = function.get_call_type(context.typing_context, (s, _NEST, x), {})
            outcome = context.get_function(function, call)(builder, (state, nest, operands))
            next_pc, time = _sequel(builder, outcome, call.return_type, pc, kind.length, us)
            finish(next_pc, builder.add(depth, _I64(kind.pushes - kind.pops)), time)
        builder.position_at_end(other)
        finish(pc, depth, _I64(Halt.PERIPHERAL.value))
        builder.position_at_end(done)
        return context.make_tuple(builder, result, results)

    return result(s, x, types.uint8, types.int64, types.int64, types.int64), lower


def _sequel(builder: Any, outcome: Any, kind: Any, pc: Any, length: int, us: Any) -> Any:
    """The next pc and the time, from whichever kind of result a function gave."""
    onward = builder.add(pc, _I64(length))
    if kind == types.none:
        return onward, us
    if isinstance(kind, types.BaseTuple):
        target, time = builder.extract_value(outcome, 0), builder.extract_value(outcome, 1)
        return builder.select(builder.icmp_signed("==", target, _I64(ONWARD)), onward, target), time
    halted = builder.icmp_signed("<", outcome, _I64(0))
    return onward, builder.select(halted, outcome, builder.add(us, outcome))
