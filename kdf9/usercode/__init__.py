"""Usercode, the KDF9's assembly language, and the paper tapes that programs were kept on.

text -> scanner -> items -> parser -> syntax -> assembler -> Program <-> binary
                                                                '-> disassembler -> text
"""

from kdf9.usercode.assembler import assemble
from kdf9.usercode.binary import read_binary, write_binary
from kdf9.usercode.disassembler import disassemble

__all__ = ["assemble", "disassemble", "read_binary", "write_binary"]
