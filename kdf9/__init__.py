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

from importlib import import_module
from typing import TYPE_CHECKING

from kdf9.errors import Fault, InputError, KDF9Error, SourceError

if TYPE_CHECKING:
    from kdf9.algol import compile_algol
    from kdf9.devices import Tape
    from kdf9.loading import load
    from kdf9.machine import Machine, Stop
    from kdf9.program import Program
    from kdf9.usercode import assemble, disassemble, read_binary, write_binary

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

# Each name is imported when it is first used, so that the command starts quickly.
_HOMES = {
    "kdf9.algol": ("compile_algol",),
    "kdf9.devices": ("Tape",),
    "kdf9.loading": ("load",),
    "kdf9.machine": ("Machine", "Stop"),
    "kdf9.program": ("Program",),
    "kdf9.usercode": ("assemble", "disassemble", "read_binary", "write_binary"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(module), name)
        raise AttributeError(f"module 'kdf9' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
