"""The English Electric KDF9: an emulator, a Usercode assembler and an ALGOL 60 compiler.

Compile or assemble a `Program`, give it to a `Machine`, run it, and read what it printed:

>>> import kdf9
>>> program = kdf9.compile_algol("begin write(30, format({ddd}), 6 * 7) end")
>>> machine = kdf9.Machine(program)
>>> _ = machine.run()
>>> machine.printer.strip()
'042'

Or look at the machine itself. The nest is given with N1 first:

>>> machine = kdf9.Machine(kdf9.assemble("PROGRAM; SET 6; SET 7; ZERO; OUT; FINISH;"))
>>> _ = machine.run()
>>> list(machine.nest)
[7, 6]

`load` reads a program of any kind from a file, and `Tape` is a reel of magnetic tape. Whatever
is refused, and a program that fails, raises a `KDF9Error` whose text is a complete message.
"""

from typing import TYPE_CHECKING

from kdf9.errors import Fault, InputError, KDF9Error, SourceError
from kdf9.lazy import on_demand

if TYPE_CHECKING:
    from kdf9.algol import compile_algol
    from kdf9.devices import Tape
    from kdf9.loading import load
    from kdf9.machine import Machine, Stop
    from kdf9.program import Program
    from kdf9.usercode import assemble, disassemble, read_binary, write_binary
else:
    __getattr__ = on_demand(
        __name__,
        {
            "algol": ["compile_algol"],
            "devices": ["Tape"],
            "loading": ["load"],
            "machine": ["Machine", "Stop"],
            "program": ["Program"],
            "usercode": ["assemble", "disassemble", "read_binary", "write_binary"],
        },
    )

__all__ = [
    "Fault",
    "InputError",
    "KDF9Error",
    "Machine",
    "Program",
    "SourceError",
    "Stop",
    "Tape",
    "assemble",
    "compile_algol",
    "disassemble",
    "load",
    "read_binary",
    "write_binary",
]


def __dir__() -> list[str]:
    return list(__all__)
