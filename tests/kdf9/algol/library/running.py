"""Small programs compiled and run in process, and words passed to and from them on tape."""

from functools import cache

from kdf9.algol import compile_algol
from kdf9.devices import Tape
from kdf9.machine import Machine

MOST_ORDERS = 500_000_000

TAPE = """
!integer deck;
!integer !procedure claim;
   !KDF9 3/1/0/0; V0 = COPERANDS; V0; SET 4; OUT;
      DUP; =C15; SET 1; =M15; PMAQ15; PARQ15; !EXIT; !ALGOL;
!procedure get(deck, a, n); !value deck, n; !integer deck, n; !array a;
   !KDF9 3/2/0/0; {a}; =Q14; C14; SETAY0; +; DUP; =I15; {n}; +; SET 1; -; =M15;
      {deck}; =C15; PIAQ15; PARQ15; !EXIT; !ALGOL;
!procedure put(deck, a, n); !value deck, n; !integer deck, n; !array a;
   !KDF9 3/2/0/0; {a}; =Q14; C14; SETAY0; +; DUP; =I15; {n}; +; SET 1; -; =M15;
      {deck}; =C15; POAQ15; PARQ15; !EXIT; !ALGOL;
"""


@cache
def compiled(statements):
    return compile_algol(f"!begin {statements} !end")


def run(statements, data="", tapes=()):
    """The machine after it has obeyed the body of a block."""
    machine = Machine(compiled(statements), data=data, tapes=tapes)
    machine.run(MOST_ORDERS)
    assert machine.finished
    return machine


def for_each(statement, words, data=""):
    """Obey a statement with the real `x` set to each word. Returns the machine and the new x's."""
    n = len(words)
    machine = run(
        f"""{TAPE} !array a[1:{n}]; !integer i; !real x;
        deck := claim; get(deck, a, {n}); open(20);
        !for i := 1 !step 1 !until {n} !do !begin x := a[i]; {statement}; a[i] := x !end;
        put(deck, a, {n})""",
        data=data,
        tapes=[Tape.labelled("OPERANDS", [words])],
    )
    return machine, [int(word) for word in machine.tape("OPERANDS").blocks[2].words]
