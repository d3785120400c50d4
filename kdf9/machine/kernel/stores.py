"""Orders on the Q stores (Manual 6) and the main store (Manual 8).

The parts of a Q store are held as 16-bit integers, so they wrap and sign-extend by themselves.
"""

from collections.abc import Callable

from kdf9.machine.kernel.bits import WORD, inline, rarely, signed
from kdf9.machine.kernel.dispatch import Nest, Operands, Registers, obeys
from kdf9.machine.orders import Order
from kdf9.machine.state import ABSENT, CORE_WORDS, DECODED, LOCKED, ODD_TABLE, Halt

GUARDED = Halt.GUARDED.value
HALF = (1 << 24) - 1


@inline
def q_word(s: Registers, q: int) -> int:
    return s.c[q] << 32 | (s.i[q] & 0xFFFF) << 16 | s.m[q] & 0xFFFF


@inline
def set_q(s: Registers, x: Operands, counter: int, increment: int, modifier: int) -> None:
    q = x.to_q
    s.c[q], s.i[q], s.m[q] = counter, increment, modifier


@obeys(Order.FETCH_Q)
def fetch_q(s: Registers, n: Nest, x: Operands) -> None:
    n[0] = q_word(s, x.q)


@obeys(Order.FETCH_C)
def fetch_counter(s: Registers, n: Nest, x: Operands) -> None:
    n[0] = s.c[x.q]


@obeys(Order.FETCH_I)
def fetch_increment(s: Registers, n: Nest, x: Operands) -> None:
    n[0] = s.i[x.q]


@obeys(Order.FETCH_M)
def fetch_modifier(s: Registers, n: Nest, x: Operands) -> None:
    n[0] = s.m[x.q]


@obeys(Order.TO_Q, Order.RESET_Q)
def to_q(s: Registers, n: Nest, x: Operands) -> None:
    set_q(s, x, n[1] >> 32, n[1] >> 16, n[1])


@obeys(Order.TO_C)
def to_counter(s: Registers, n: Nest, x: Operands) -> None:
    s.c[x.to_q] = n[1]


@obeys(Order.TO_I)
def to_increment(s: Registers, n: Nest, x: Operands) -> None:
    s.i[x.to_q] = n[1]


@obeys(Order.TO_M)
def to_modifier(s: Registers, n: Nest, x: Operands) -> None:
    s.m[x.to_q] = n[1]


@obeys(Order.RESET_C)
def reset_counter(s: Registers, n: Nest, x: Operands) -> None:
    set_q(s, x, n[1], 1, 0)


@obeys(Order.RESET_I)
def reset_increment(s: Registers, n: Nest, x: Operands) -> None:
    set_q(s, x, 0, n[1], 0)


@obeys(Order.RESET_M)
def reset_modifier(s: Registers, n: Nest, x: Operands) -> None:
    set_q(s, x, 0, 1, n[1])


@obeys(Order.ADD_TO_Q)
def add_to_q(s: Registers, n: Nest, x: Operands) -> None:
    word = q_word(s, x.q) + n[1]
    set_q(s, x, word >> 32, word >> 16, word)


@obeys(Order.ADD_TO_C)
def add_to_counter(s: Registers, n: Nest, x: Operands) -> None:
    s.c[x.to_q] = s.c[x.q] + n[1]


@obeys(Order.ADD_TO_I)
def add_to_increment(s: Registers, n: Nest, x: Operands) -> None:
    s.i[x.to_q] = s.i[x.q] + n[1]


@obeys(Order.ADD_TO_M)
def add_to_modifier(s: Registers, n: Nest, x: Operands) -> None:
    s.m[x.to_q] = s.m[x.q] + n[1]


@obeys(Order.M_PLUS_I)
def advance_modifier(s: Registers, n: Nest, x: Operands) -> None:
    s.m[x.q] += s.i[x.q]


@obeys(Order.M_MINUS_I)
def retard_modifier(s: Registers, n: Nest, x: Operands) -> None:
    s.m[x.q] -= s.i[x.q]


@obeys(Order.NC)
def negate_counter(s: Registers, n: Nest, x: Operands) -> None:
    s.c[x.q] = -s.c[x.q]


@obeys(Order.DC)
def count_down(s: Registers, n: Nest, x: Operands) -> None:
    s.c[x.to_q] -= 1


@obeys(Order.I_PLUS_1, Order.I_MINUS_1, Order.I_PLUS_2, Order.I_MINUS_2)
def set_increment(s: Registers, n: Nest, x: Operands) -> None:
    s.i[x.to_q] = x.operand


@obeys(*(order for order in Order if order.name.startswith("COPY_")))
def copy_parts(s: Registers, n: Nest, x: Operands) -> None:
    """The operand has a bit for each part to be copied."""
    if x.operand & 4:
        s.c[x.to_q] = s.c[x.k]
    if x.operand & 2:
        s.i[x.to_q] = s.i[x.k]
    if x.operand & 1:
        s.m[x.to_q] = s.m[x.k]


@inline
def barred(s: Registers, address: int) -> bool:
    """Whether an access must wait for a transfer, or fail."""
    if s.guard[address] & (ABSENT | LOCKED) == 0:
        return False
    s.wanted = address
    return True


@inline
def write(s: Registers, address: int, word: int) -> None:
    """Change a word, and discard the decoding of any order that lies in it or runs into it."""
    s.core[address] = word & WORD
    if rarely(s.guard[address] & DECODED != 0):
        s.guard[address] ^= DECODED
        first = max(6 * address - 2, 0)
        for place in range(8):
            s.cases[first + place] = s.cases[first + place + ODD_TABLE] = 0


@inline
def step(s: Registers, x: Operands) -> None:
    """The Q suffix (Manual 8.3)."""
    q = x.to_q
    s.m[q] += s.i[q]
    s.c[q] -= 1


# Addresses have 15 bits. In an indirect order the operand is 1 for the N suffix, and otherwise 0.
ADDRESS = CORE_WORDS - 1


@inline
def half_address_of(s: Registers, x: Operands) -> int:
    return x.operand + s.m[x.k] + (s.m[x.q] >> 1) & ADDRESS


@inline
def fetch(s: Registers, n: Nest, address: int) -> int:
    if barred(s, address):
        return GUARDED
    n[0] = signed(s.core[address])
    return 0


@inline
def store(s: Registers, n: Nest, address: int) -> int:
    if barred(s, address):
        return GUARDED
    write(s, address, n[1])
    return 0


@obeys(Order.FETCH)
def fetch_direct(s: Registers, n: Nest, x: Operands) -> int:
    return fetch(s, n, x.operand + s.m[x.q] & ADDRESS)


@obeys(Order.STORE)
def store_direct(s: Registers, n: Nest, x: Operands) -> int:
    return store(s, n, x.operand + s.m[x.q] & ADDRESS)


@obeys(Order.FETCH_MM, Order.FETCH_MMN)
def fetch_indirect(s: Registers, n: Nest, x: Operands) -> int:
    return fetch(s, n, x.operand + s.m[x.k] + s.m[x.q] & ADDRESS)


@obeys(Order.STORE_MM, Order.STORE_MMN)
def store_indirect(s: Registers, n: Nest, x: Operands) -> int:
    return store(s, n, x.operand + s.m[x.k] + s.m[x.q] & ADDRESS)


@obeys(Order.FETCH_MMH, Order.FETCH_MMHN)
def fetch_half(s: Registers, n: Nest, x: Operands) -> int:
    address = half_address_of(s, x)
    if barred(s, address):
        return GUARDED
    n[0] = signed(s.core[address] << 24 * (s.m[x.q] & 1)) & ~HALF
    return 0


@obeys(Order.STORE_MMH, Order.STORE_MMHN)
def store_half(s: Registers, n: Nest, x: Operands) -> int:
    address = half_address_of(s, x)
    if barred(s, address):
        return GUARDED
    place = 0 if s.m[x.q] & 1 else 24
    write(s, address, s.core[address] & ~(HALF << place) | (n[1] >> 24 & HALF) << place)
    return 0


def _with_step(access: Callable[..., int], *orders: Order) -> None:
    @obeys(*orders)
    def access_and_step(s: Registers, n: Nest, x: Operands) -> int:
        outcome = access(s, n, x)
        if outcome != GUARDED:
            step(s, x)
        return outcome


_with_step(fetch_direct, Order.FETCH_STEP)
_with_step(store_direct, Order.STORE_STEP)
_with_step(fetch_indirect, Order.FETCH_MMQ, Order.FETCH_MMQN)
_with_step(store_indirect, Order.STORE_MMQ, Order.STORE_MMQN)
_with_step(fetch_half, Order.FETCH_MMQH, Order.FETCH_MMQHN)
_with_step(store_half, Order.STORE_MMQH, Order.STORE_MMQHN)
