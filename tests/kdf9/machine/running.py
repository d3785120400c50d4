"""Short ways to get a machine with a few orders in it."""

from kdf9.machine import Machine
from kdf9.machine.orders import Instruction
from kdf9.machine.words import to_signed
from kdf9.program import Program
from kdf9.usercode import assemble

CLAIM_SCRATCH = "ZERO; SET4; OUT; DUP; =C1; =C2; SET1; =M2; MFSKQ2;"


def program(orders, store=4096):
    """Some Usercode, with V, Y and YA stores declared, and an end."""
    return assemble(
        f"ST {store}; TL 60;\nV31; YA255; Y255;\nPROGRAM;\n{orders}\nZERO; OUT;\nFINISH;"
    )


def load(orders, **options):
    return Machine(program(orders), **options)


def run(orders, **options):
    machine = load(orders, **options)
    machine.run(10_000_000)
    assert machine.finished
    return machine


def integers(machine):
    """The nest in the order in which it was filled."""
    return [to_signed(word) for word in reversed(machine.nest)]


def area(first, last, q=1):
    return f"SETA{first}; =I{q}; SETA{last}; =M{q};"


def one_order(syllables, nest=()):
    """A machine about to obey one order, given as an Instruction or as bytes. N1 comes first."""
    if isinstance(syllables, Instruction):
        syllables = syllables.encode()
    machine = Machine(Program("ONE", [int.from_bytes(syllables.ljust(6, b"\0"), "big")]))
    for word in reversed(nest):
        machine.push(word)
    return machine
