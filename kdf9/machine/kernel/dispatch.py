"""Joins the functions that obey orders into one switch.

An order is obeyed by a function `(s, n, x)` marked with `@obeys`:

    s  the `State`
    n  the nest: n[1] is N1 and n[2] is N2, while n[0] and n[-1] are the free cells above them
    x  the order, as `Decoded`

The nest has been checked beforehand, and its depth and the order counter are moved afterwards, all
as the order table says. So `+` leaves its sum in n[2], which then becomes N1.

The function returns nothing; or the microseconds that it took beyond the table's; or a `Halt`, if
it has changed nothing. A jump returns the new pc (or `ONWARD`, or a `Halt`) and its further time.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple, TypeAlias, TypeVar

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from kdf9.machine.kernel.bits import inline
from kdf9.machine.orders import Order
from kdf9.machine.state import NEST_CELLS, Halt, State

# Numba's views of the three arguments have no Python types.
Registers: TypeAlias = Any
Nest: TypeAlias = Any
Operands: TypeAlias = Any
Jump = tuple[int, int]
ONWARD = -100

_Function = TypeVar("_Function", bound=Callable[..., Any])
_I32, _I64 = ir.IntType(32), ir.IntType(64)
_NEST = types.CPointer(types.int64)

# Roughly how often the common orders are met in ALGOL and Usercode programs. Others count 1.
_COMMON = {
    1200: "FETCH",
    700: "DUP",
    400: "STORE SET ADD",
    200: "REV SUB NOT TO_M ERASE J_EQZ J_GTZ J_LEZ ADDF",
    120: "J JS EXIT J_CNZ MULF MULD CONT FETCH_STEP",
    60: "ZERO PERM AND NEV NEG SIGN DIVI SUBF DIVF SHL SHC VR FETCH_M TO_C DC FETCH_MM STORE_STEP "
    "STORE_MMQ J_LTZ J_CZ J_V DUMMY",
    15: "CAB FIX FLOAT SHA M_PLUS_I COPY_Q STORE_MM FETCH_MMQ J_NEZ J_GEZ J_CNZS",
}


class Case(NamedTuple):
    """One arm of the switch. Orders that differ only in their operands share one."""

    function: Any
    length: int
    pops: int
    pushes: int
    room: int


_cases: dict[Order, Case] = {}


def obeys(*orders: Order) -> Callable[[_Function], _Function]:
    """Make a function the one that obeys these orders."""

    def register(function: _Function) -> _Function:
        compiled = inline(function)
        for order in orders:
            _cases[order] = Case(compiled, order.length, order.pops, order.pushes, order.room)
        return compiled

    return register


@cache
def _weights() -> dict[Case, int]:
    """Every case, the most used first."""
    weights = dict.fromkeys(_cases.values(), 1)
    for weight, names in _COMMON.items():
        for name in names.split():
            weights[_cases[Order[name]]] += weight
    return dict(sorted(weights.items(), key=lambda item: -item[1]))


def case_number(order: Order) -> int:
    """The arm for an order, from 1. The arm after the last leaves the order to Python."""
    cases = list(_weights())
    return 1 + (cases.index(_cases[order]) if order in _cases else len(cases))


@intrinsic
def depth_of(typing: Any, s: Any, n: Any) -> Any:
    """The depth of the nest, which `s.depth` does not follow while the loop runs."""

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        offset = builder.sub(builder.ptrtoint(args[1], _I64), builder.ptrtoint(args[0], _I64))
        return builder.sub(_I64(State.nest.offset // 8 + NEST_CELLS), builder.ashr(offset, _I64(3)))

    return types.int64(s, n), lower


@intrinsic
def obey(typing: Any, s: Any, x: Any, case: Any, pc: Any, free: Any) -> Any:
    """Obey an order when the nest has `free` empty cells.

    Gives a `Halt` or 0, the next pc, the cells then free, and the time beyond the table's.
    """
    result = types.UniTuple(types.int64, 4)

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        switch = _Switch(builder, *args)
        for number, arm in enumerate(_weights(), 1):
            function = types.Dispatcher(arm.function)
            call = function.get_call_type(context.typing_context, (s, _NEST, x), {})
            switch.add(number, arm, context.get_function(function, call), call.return_type)
        return context.make_tuple(builder, result, switch.close())

    return result(s, x, types.uint8, types.int64, types.int64), lower


class _Switch:
    """Writes the LLVM code of `obey`."""

    def __init__(self, builder: Any, s: Any, x: Any, case: Any, pc: Any, free: Any) -> None:
        self.builder, self.s, self.x, self.pc, self.free = builder, s, x, pc, free
        self.done = builder.append_basic_block()
        with builder.goto_block(self.done):
            self.results = [builder.phi(_I64) for _ in range(4)]
        self.switch = builder.switch(case, builder.append_basic_block())

    def add(self, number: int, case: Case, call: Any, returns: Any) -> None:
        builder = self.builder
        self._open(number)
        if case.pops:
            self._halt_if(self._compare(self.free, ">", NEST_CELLS - case.pops), Halt.NEST)
        if case.room:
            self._halt_if(self._compare(self.free, "<", case.room), Halt.NEST)
        cells = builder.bitcast(self.s, _I64.as_pointer())
        nest = builder.gep(cells, [builder.add(self.free, _I64(State.nest.offset // 8))])
        outcome = call(builder, (self.s, nest, self.x))
        free = builder.add(self.free, _I64(case.pops - case.pushes))
        pc, us = builder.add(self.pc, _I64(case.length)), _I64(0)
        if isinstance(returns, types.BaseTuple):
            target, us = builder.extract_value(outcome, 0), builder.extract_value(outcome, 1)
            with builder.if_then(self._compare(target, "==", ONWARD)):
                self._finish(_I64(0), pc, free, us)
            self._halt_if(self._compare(target, "<", 0), target)
            pc = target
        elif returns != types.none:
            self._halt_if(self._compare(outcome, "<", 0), outcome)
            us = outcome
        self._finish(_I64(0), pc, free, us)

    def close(self) -> list[Any]:
        """Finish the switch, telling LLVM which arms deserve the registers and the short jumps."""
        builder = self.builder
        self._open(0)
        self._halt(Halt.UNDECODED)
        self._open(len(_weights()) + 1)
        self._halt(Halt.PERIPHERAL)
        builder.position_at_end(self.switch.default)
        builder.unreachable()
        weights = map(_I32, [0, *_weights().values(), 1, 1])
        self.switch.set_metadata("prof", builder.module.add_metadata(["branch_weights", *weights]))
        builder.position_at_end(self.done)
        return self.results

    def _open(self, number: int) -> None:
        self.builder.position_at_end(self.builder.append_basic_block())
        self.switch.add_case(ir.IntType(8)(number), self.builder.block)

    def _compare(self, value: Any, relation: str, constant: int) -> Any:
        return self.builder.icmp_signed(relation, value, _I64(constant))

    def _halt_if(self, condition: Any, halt: Any) -> None:
        with self.builder.if_then(condition, likely=False):
            self._halt(halt)

    def _halt(self, halt: Any) -> None:
        value = _I64(halt.value) if isinstance(halt, Halt) else halt
        self._finish(value, self.pc, self.free, _I64(0))

    def _finish(self, *values: Any) -> None:
        for phi, value in zip(self.results, values, strict=True):
            phi.add_incoming(value, self.builder.block)
        self.builder.branch(self.done)
