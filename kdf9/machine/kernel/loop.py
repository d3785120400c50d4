"""The run loop: obeys orders until its budget is spent or something needs Python's attention."""

from typing import Any

import numpy as np
from numba import cfunc, types

from kdf9.machine.kernel.bits import inline, record_reader
from kdf9.machine.kernel.decoding import decode
from kdf9.machine.kernel.dispatch import Registers, obey
from kdf9.machine.state import (
    ABSENT,
    GROUP_WORDS,
    LOCKED,
    NEST_CELLS,
    ODD_TABLE,
    Decoded,
    Halt,
    State,
)

BUDGET, BREAKPOINT = Halt.BUDGET.value, Halt.BREAKPOINT.value
GUARDED, UNDECODED = Halt.GUARDED.value, Halt.UNDECODED.value

state_at, decoded_at = record_reader(State), record_reader(Decoded)


@inline
def obey_decoded_orders(s: Registers, decoded: Any, budget: int) -> int:
    """The inner loop. Nearly all of the emulator's time is spent here."""
    pc, free, cpu_us, left = s.pc, NEST_CELLS - s.depth, s.cpu_us, budget
    while True:
        x = decoded_at(decoded, pc)
        case = s.cases[np.uint64(pc)]  # unsigned, or Numba would allow for a negative index
        halt, pc, free, us = obey(s, x, case, pc, free)
        if halt != 0:
            break
        cpu_us += x.us + us
        left -= 1
        if left == 0:
            halt = BUDGET
            break
    s.pc, s.depth, s.cpu_us = pc, NEST_CELLS - free, cpu_us
    s.orders += budget - left
    return halt


@inline
def await_group(s: Registers) -> None:
    """Idle until the group of the word `wanted` is free, and lift its lock-out (Manual 7.3.2).

    The order was interrupted and is then repeated, so it counts twice. To agree with ee9's counts,
    that is only so for the first order that each transfer holds up.
    """
    group = s.wanted // GROUP_WORDS
    now, free_at = s.cpu_us + s.idle_us, s.free_at[group]
    if free_at > now:
        if s.held_us == 0:
            s.held_from = now
        s.held_us += free_at - now
        s.idle_us += free_at - now
        s.held_until, s.held_by = free_at, s.locked_by[group]
        if s.interrupted[s.held_by] == 0:
            s.interrupted[s.held_by] = 1
            s.orders += 1
            s.repeat_at = s.orders
    for address in range(group * GROUP_WORDS, (group + 1) * GROUP_WORDS):
        s.guard[address] &= ~LOCKED


def run(state: Any, decoded: Any, profile: Any, profiling: int, budget: int) -> int:
    """Obey up to `budget` orders, and give the `Halt` that ended them."""
    s = state_at(state, 0)
    last = s.orders + budget
    while s.orders < last:
        pc, cpu_us = s.pc, s.cpu_us
        halt = obey_decoded_orders(s, decoded, 1 if profiling else last - s.orders)
        if profiling:
            profile[pc] += s.cpu_us - cpu_us
        if halt == UNDECODED:
            if s.breakpoints[s.pc % ODD_TABLE]:
                return BREAKPOINT
            case = decode(s, decoded_at(decoded, s.pc), s.pc)
            if case < 0:
                return case
            s.cases[s.pc] = case
        elif halt == GUARDED and not s.guard[s.wanted] & ABSENT:
            await_group(s)
        elif halt != BUDGET:
            return halt
    return BUDGET


def compile_run() -> Any:
    """`run` as a C function."""
    counts = types.CPointer(types.int64)
    signature = types.int64(types.voidptr, types.voidptr, counts, types.int64, types.int64)
    return cfunc(signature, error_model="numpy", forceinline=True, _nrt=False)(run)
