"""Usercode, the KDF9's assembly language, and the paper tapes that programs were kept on.

The scanner cuts a text into items, the parser gives each its meaning, and the assembler makes a
Program of them. A Program can be punched as a binary, read back, and disassembled.
"""

from typing import TYPE_CHECKING

from kdf9.lazy import on_demand

if TYPE_CHECKING:
    from kdf9.usercode.assembler import assemble
    from kdf9.usercode.binary import read_binary, write_binary
    from kdf9.usercode.disassembler import disassemble
else:
    __getattr__ = on_demand(
        __name__,
        {
            "assembler": ["assemble"],
            "binary": ["read_binary", "write_binary"],
            "disassembler": ["disassemble"],
        },
    )

__all__ = ["assemble", "disassemble", "read_binary", "write_binary"]
