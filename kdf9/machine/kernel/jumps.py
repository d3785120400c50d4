"""Jumps and the subroutine jump nesting store (Manual 8.4, 10.6, 11 and 14.2).

A link is `syllable * 8192 + word`, and points at the JS that made it.
"""

from collections.abc import Callable

from numba import int64

from kdf9.machine.kernel.bits import inline
from kdf9.machine.kernel.dispatch import ONWARD, Jump, Nest, Operands, Registers, depth_of, obeys
from kdf9.machine.orders import Order
from kdf9.machine.state import CODE_WORDS, NEST_CELLS, ODD_TABLE, Halt

JUMP_NEST, BAD_LINK = Halt.JUMP_NEST.value, Halt.BAD_LINK.value
PC_MASK = (1 << 17) - 1  # changes nothing, but shows the compiler that a target is not a Halt
SHORT_LOOP_START_US = Order.J_CNZ.taken_us - Order.J_CNZS.taken_us


@inline
def landing(address: int) -> int:
    """The pc after a jump to a code address."""
    return address + (address // 6 & 1) * ODD_TABLE


@inline
def jump_if(condition: bool, x: Operands) -> Jump:
    return (x.operand & PC_MASK, int64(x.taken_us)) if condition else (ONWARD, 0)


@obeys(Order.J)
def jump(s: Registers, n: Nest, x: Operands) -> Jump:
    return jump_if(True, x)


@obeys(Order.JS)
def call(s: Registers, n: Nest, x: Operands) -> Jump:
    if s.link_count == NEST_CELLS:
        return JUMP_NEST, 0
    s.links[s.link_count] = x.link
    s.link_count += 1
    return jump_if(True, x)


@obeys(Order.EXIT)
def leave(s: Registers, n: Nest, x: Operands) -> Jump:
    if s.link_count == 0:
        return JUMP_NEST, 0
    syllable, word = divmod(s.links[s.link_count - 1], CODE_WORDS)
    if syllable > 5:
        return BAD_LINK, 0
    s.link_count -= 1
    address = 6 * word + syllable + 3 * x.operand
    if address >= 6 * CODE_WORDS:
        address -= 6 * CODE_WORDS
    return landing(address), x.operand & 1


@obeys(Order.LINK)
def fetch_link(s: Registers, n: Nest, x: Operands) -> int:
    if s.link_count == 0:
        return JUMP_NEST
    s.link_count -= 1
    n[0] = s.links[s.link_count]
    return 0


@obeys(Order.TO_LINK)
def to_link(s: Registers, n: Nest, x: Operands) -> int:
    if s.link_count == NEST_CELLS:
        return JUMP_NEST
    s.links[s.link_count] = n[1]
    s.link_count += 1
    return 0


def _conditional(when_true: Order, when_false: Order, test: Callable[..., bool]) -> None:
    """Define the two jumps that depend on one test."""
    holds = inline(test)
    obeys(when_true)(lambda s, n, x: jump_if(holds(s, n, x), x))
    obeys(when_false)(lambda s, n, x: jump_if(not holds(s, n, x), x))


def _take_overflow(s: Registers, n: Nest, x: Operands) -> bool:
    was_set, s.overflow = s.overflow != 0, 0
    return was_set


def _take_test(s: Registers, n: Nest, x: Operands) -> bool:
    was_set, s.test = s.test != 0, 0
    return was_set


_conditional(Order.J_EQ, Order.J_NE, lambda s, n, x: n[1] == n[2])
_conditional(Order.J_EQZ, Order.J_NEZ, lambda s, n, x: n[1] == 0)
_conditional(Order.J_GTZ, Order.J_LEZ, lambda s, n, x: n[1] > 0)
_conditional(Order.J_LTZ, Order.J_GEZ, lambda s, n, x: n[1] < 0)
_conditional(Order.J_V, Order.J_NV, _take_overflow)
_conditional(Order.J_TR, Order.J_NTR, _take_test)
_conditional(Order.J_EN, Order.J_NEN, lambda s, n, x: depth_of(s, n) == 0)
_conditional(Order.J_EJ, Order.J_NEJ, lambda s, n, x: s.link_count == 0)
_conditional(Order.J_CZ, Order.J_CNZ, lambda s, n, x: s.c[x.q] == 0)


@obeys(Order.J_CNZS)
def short_loop(s: Registers, n: Nest, x: Operands) -> Jump:
    """After its first jump a short loop runs from the instruction buffer, fetching nothing."""
    if s.c[x.q] == 0:
        s.in_short_loop = 0
        return jump_if(False, x)
    us = x.taken_us + (0 if s.in_short_loop else SHORT_LOOP_START_US)
    s.in_short_loop = 1
    return x.operand & PC_MASK, us
