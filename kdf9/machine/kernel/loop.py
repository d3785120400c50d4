"""The run loop: obeys orders until its budget is spent or something needs Python's attention."""

from typing import Any

import numpy as np
from numba import cfunc, types

from kdf9.machine.kernel import fixed, floating, jumps, logic, stores  # noqa: F401 (they obey)
from kdf9.machine.kernel.bits import inline, record_reader
from kdf9.machine.kernel.decoding import decode
from kdf9.machine.kernel.dispatch import Registers, obey
from kdf9.machine.state import (
    ABSENT,
    GROUP_WORDS,
    LOCKED,
    ODD_TABLE,
    Decoded,
    Halt,
    State,
)

BUDGET, BREAKPOINT = Halt.BUDGET.value, Halt.BREAKPOINT.value
GUARDED, NEST = Halt.GUARDED.value, Halt.NEST.value
NOT_READY = 0

state_at, decoded_at = record_reader(State), record_reader(Decoded)


@inline
def obey_ready_orders(
    s: Registers, decoded: Any, profile: Any, profiling: bool, budget: int
) -> int:
    """The inner loop. Nearly all of the emulator's time is spent here."""
    pc, depth, cpu_us, left = s.pc, s.depth, s.cpu_us, budget
    halt = BUDGET
    while left > 0:
        here = np.uint64(pc)  # unsigned, or Numba would allow for a negative index
        if s.ready[here] >> depth & 1 == 0:
            halt = NOT_READY
            break
        x = decoded_at(decoded, pc)
        next_pc, next_depth, us = obey(s, x, x.order, pc, depth, x.us)
        if us < 0:
            halt = us
            break
        if profiling:
            profile[here] += us
        pc, depth, cpu_us, left = next_pc, next_depth, cpu_us + us, left - 1
    s.pc, s.depth, s.cpu_us = pc, depth, cpu_us
    s.orders += budget - left
    return halt


@inline
def make_ready(s: Registers, decoded: Any) -> int:
    """Decode the next order. Gives a `Halt` if it cannot be obeyed."""
    if s.breakpoints[s.pc % ODD_TABLE]:
        return BREAKPOINT
    depths = decode(s, decoded_at(decoded, s.pc), s.pc)
    if depths < 0:
        return depths
    s.ready[s.pc] = depths
    return 0 if depths >> s.depth & 1 else NEST


@inline
def await_group(s: Registers) -> None:
    """Idle until the group of the word `wanted` is free, and lift its lock-out (Manual 7.3.2)."""
    group = s.wanted // GROUP_WORDS
    now, free_at = s.cpu_us + s.idle_us, s.free_at[group]
    if free_at > now:
        if s.held_us == 0:
            s.held_from = now
        s.held_us += free_at - now
        s.idle_us += free_at - now
        s.held_until, s.held_by = free_at, s.locked_by[group]
    for address in range(group * GROUP_WORDS, (group + 1) * GROUP_WORDS):
        s.guard[address] &= ~LOCKED


def run(state: Any, decoded: Any, profile: Any, profiling: int, budget: int) -> int:
    """Obey up to `budget` orders, and give the `Halt` that ended them."""
    s = state_at(state, 0)
    last = s.orders + budget
    while True:
        halt = obey_ready_orders(s, decoded, profile, profiling != 0, last - s.orders)
        if halt == NOT_READY:
            halt = make_ready(s, decoded)
            if halt < 0:
                return halt
        elif halt == GUARDED and not s.guard[s.wanted] & ABSENT:
            await_group(s)
        else:
            return halt


def compile_run() -> Any:
    """`run` as a C function."""
    counts = types.CPointer(types.int64)
    signature = types.int64(types.voidptr, types.voidptr, counts, types.int64, types.int64)
    return cfunc(signature, error_model="numpy", forceinline=True, _nrt=False)(run)
